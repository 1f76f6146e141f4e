package main

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/quantity"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

// lightFlag is NAME=GAIN. It may be repeated, and the last gain of a name holds.
type lightFlag struct{ outputs *outputs }

func (f *lightFlag) Type() string   { return "NAME=GAIN" }
func (f *lightFlag) String() string { return strings.Join(f.outputs.lightWords(), " ") }

func (f *lightFlag) Set(text string) error {
	cut := strings.LastIndexByte(text, '=')
	gain, err := quantity.Colour(text[cut+1:])
	if cut < 1 || err != nil {
		return errors.New("want the name of a light group and a factor or a colour, such as sun=2, sky=0, lamp=orange or lamp=2,1.5,1")
	}
	o := f.outputs
	if o.gains == nil {
		o.gains = render.Gains{}
	}
	o.gains[text[:cut]], o.finish.MayRelight = gain, true
	return o.gains.Check(nil)
}

// lightWords returns the flags that give the gains.
func (o *outputs) lightWords() (words []string) {
	for _, name := range slices.Sorted(maps.Keys(o.gains)) {
		gain := o.gains[name]
		words = append(words, fmt.Sprintf("--light=%s=%v,%v,%v", name, gain[0], gain[1], gain[2]))
	}
	return words
}

// wantsLights reports whether the render must keep its light groups.
func (o *outputs) wantsLights() bool {
	return o.finish.MayRelight || slices.Contains(o.finish.Layers, render.Lights)
}

// layersOf returns the layers that an EXR of a scene gets, with one for each light group.
func (r *renderFlags) layersOf(s *scene.Scene) []render.Layer {
	layers := r.options.LayersOf(s)
	if slices.Contains(layers, render.Lights) {
		names, _ := r.options.LightNames(s) // options that are wrong are reported by those who use them
		for _, name := range names {
			layers = append(layers, render.Layer("light."+name))
		}
	}
	return layers
}

// relitBytes returns the memory that relit takes for so many pixels: their sum and each group that changes, perhaps for the layer raw too.
func (o *outputs) relitBytes(pixels int) int64 {
	if len(o.gains) == 0 {
		return 0
	}
	const colourBytes = 12
	return 2 * colourBytes * int64(1+len(o.gains)) * int64(pixels)
}

// checkLights reports, before any rendering, a --light for a group that the scene does not have.
func (r *renderFlags) checkLights(s *scene.Scene) error {
	if len(r.outputs.gains) == 0 {
		return nil
	}
	names, err := r.options.LightNames(s)
	if err != nil {
		return err
	}
	return r.outputs.gains.Check(names)
}

// relit returns a picture as the files are to have it: under the gains, and with its light groups only if those are to be layers.
func (o *outputs) relit(m *render.Image) (*render.Image, error) {
	relit, err := m.Relit(o.gains)
	if err == nil && !slices.Contains(o.finish.Layers, render.Lights) {
		relit.Lights = nil
	}
	return relit, err
}
