package render

import (
	"errors"
	"fmt"
	"image"
	"slices"
	"time"

	"github.com/metrolight/metrolight/internal/imaging/cryptomatte"
	"github.com/metrolight/metrolight/internal/imaging/denoise"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/render/internal/features"
	"github.com/metrolight/metrolight/render/internal/lightgroups"
	"github.com/metrolight/metrolight/render/internal/picture"
	"github.com/metrolight/metrolight/scene"
)

// Layer names something that is known of each pixel besides its colour: what compositors call an AOV.
type Layer string

// The layers. Albedo and Normal are those of the first rough surface, behind any mirrors and glass.
const (
	Albedo   Layer = "albedo"   // red, green and blue, from zero to one
	Normal   Layer = "normal"   // x, y and z of the shading normal on the side that is seen, in the world or as a gbuffer film says
	Depth    Layer = "depth"    // of the nearest surface at the pixel's centre, along the camera's axis, or zero for none
	Alpha    Layer = "alpha"    // how much of the sky is hidden
	Variance Layer = "variance" // of the raw red, green and blue
	Raw      Layer = "raw"      // the picture before denoising
	Chains   Layer = "chains"   // the part of the raw picture that Metropolis chains carried
)

// These layers take much memory, and are there only for those who name them.
const (
	Lights    Layer = "lights"    // the light groups, which are in Image.Lights and not in Image.Layers
	Objects   Layer = "objects"   // Cryptomatte: the IDs of the six objects that cover most of the pixel, each followed by its coverage
	Materials Layer = "materials" // the same, for materials
)

// KnownLayers returns AllLayers, and then Lights, Objects and Materials.
func KnownLayers() []Layer { return append(AllLayers(), Lights, Objects, Materials) }

// AllLayers returns every Layer but for the light groups and the masks.
func AllLayers() []Layer { return []Layer{Albedo, Normal, Depth, Alpha, Variance, Raw, Chains} }

// Channels returns the names of a layer's values in an OpenEXR file, in order. The command
// gives Alpha its name only in a picture that is Transparent, since viewers apply it to the colours.
// Lights has none of its own: see [LightGroup.Channels].
func (l Layer) Channels() []string {
	if kind, ok := l.mask(); ok {
		return cryptomatte.ChannelNames(maskTypes[kind])
	}
	switch l {
	case Lights:
		return nil
	case Alpha:
		return []string{"A"}
	case Depth:
		return []string{"depth.Z"}
	case Normal:
		return []string{"normal.X", "normal.Y", "normal.Z"}
	}
	return []string{string(l) + ".R", string(l) + ".G", string(l) + ".B"}
}

func (l Layer) isFeature() bool { return l == Albedo || l == Normal || l == Depth || l == Alpha }

func checkLayers(layers []Layer) error {
	for _, l := range layers {
		if !slices.Contains(KnownLayers(), l) {
			return fmt.Errorf("there is no layer %q: choose from albedo, normal, depth, alpha, variance, raw, chains, lights, objects and materials", l)
		}
	}
	return nil
}

// finish says what is made of a film besides its raw picture.
type finish struct {
	denoise     bool
	layers      []Layer // each once
	transparent bool
	lights      bool // the light groups, whether they are among the layers or not
}

// newFinish completes what was asked for. If the layers are nil, they are the film's.
func newFinish(denoise bool, layers []Layer, transparent bool, film *model.Film) finish {
	if layers == nil && film.GBuffer {
		layers = []Layer{Albedo, Normal, Depth, Variance}
	}
	unwanted := func(l Layer) bool { return !slices.Contains(layers, l) && (l != Alpha || !transparent) }
	return finish{denoise, slices.DeleteFunc(KnownLayers(), unwanted), transparent, slices.Contains(layers, Lights)}
}

func (o *Options) finish(film *model.Film) finish {
	f := newFinish(o.Denoise, o.Layers, o.Transparent, film)
	f.lights = f.lights || o.MayRelight
	return f
}

// LayersOf returns the layers that Render would give a picture of s.
func (o *Options) LayersOf(s *scene.Scene) []Layer {
	return o.finish(&(*world.Handle)(s).World().Film).layers
}

// keep returns what a render must keep for the finish, if it has so many light groups.
func (f finish) keep(lightGroups int) picture.Keep {
	k := picture.Keep{
		Halves:   f.denoise || slices.Contains(f.layers, Variance),
		Features: f.denoise || slices.ContainsFunc(f.layers, Layer.isFeature),
		Chains:   slices.Contains(f.layers, Chains),
	}
	if f.lights {
		k.Lights = lightGroups
	}
	for kind, l := range maskLayers {
		k.Masks[kind] = slices.Contains(f.layers, l)
	}
	return k
}

// keep adds what a later run or a merge may need, which has no scene to trace the features from.
func (o *Options) keep(w *world.World) picture.Keep {
	f, lightGroups := o.finish(&w.Film), 0
	if f.lights {
		lightGroups = lightgroups.Count(w)
	}
	k := f.keep(lightGroups)
	k.Halves = k.Halves || o.MayDenoise || o.Checkpoint.Path != ""
	k.Features = k.Features || o.Shard.Index == 1
	return k
}

// bytes returns about the memory that apply takes.
func (f finish) bytes(s *picture.Settings) (bytes int64) {
	if size := s.Film.Bounds().Size(); f.denoise || s.Keep.Features { // tracing the features filters their direct light
		bytes = denoise.Bytes(size.X, size.Y)
	}
	channels := 3 * f.lightGroups(s)
	if f.denoise && channels > 0 {
		bytes += s.Area() * features.Bytes // those of the group in hand
		if slices.Contains(f.layers, Raw) {
			channels *= 2
		}
	}
	for _, l := range f.layers {
		channels += len(l.Channels())
	}
	return bytes + 4*int64(channels)*s.Area()
}

// lightGroups returns how many apply develops.
func (f finish) lightGroups(s *picture.Settings) int {
	if !f.lights {
		return 0
	}
	return s.Keep.Lights
}

// forecast returns about how long apply takes, beyond developing the raw picture.
func (f finish) forecast(p *picture.Picture) time.Duration {
	groups := f.lightGroups(&p.Settings)
	duration := time.Duration(int64(len(f.layers)+2*groups)*p.Pixels()) * developTime // a group reads two films
	if f.denoise {
		duration += time.Duration(1+groups) * denoise.Forecast(p.Size().X, p.Size().Y, p.Threads)
	}
	return duration
}

// apply returns the Image of a picture, with its pixels and its layers. What cannot be had is left out, with a warning.
func (f finish) apply(p *picture.Picture) *Image {
	m := &Image{Width: p.Size().X, Height: p.Size().Y, Origin: p.Film.Bounds().Min, FilmSize: image.Pt(p.Film.Width, p.Film.Height)}
	if f.denoise {
		var err error
		m.Pix, err = p.Denoised()
		if m.Denoised = err == nil; err != nil {
			m.warnNotDenoised(err)
		} else if p.Features() == nil {
			m.Warnings = append(m.Warnings, fmt.Sprintf("the picture is denoised by its colours alone, and so less well: %v", errNoFeatures))
		}
	}
	if !m.Denoised {
		m.Pix = p.Develop()
	}
	for _, l := range f.layers {
		if l == Lights {
			continue
		}
		values, err := m.developLayer(l, p)
		if err != nil {
			m.warnLeftOut(l, err)
			continue
		}
		if l == Depth && p.Depths() == nil {
			m.Warnings = append(m.Warnings, "an earlier release traced the layer depth, and blended it at edges; a run with the scene and the same checkpoint traces it again")
		}
		if m.Layers == nil {
			m.Layers = map[Layer][]float32{}
		}
		m.Layers[l] = values
	}
	if f.lights {
		if err := m.developLights(p); err != nil {
			m.warnLeftOut(Lights, err)
		}
	}
	m.Transparent = f.transparent && m.Layers[Alpha] != nil
	return m
}

func (m *Image) warnLeftOut(l Layer, why error) {
	m.Warnings = append(m.Warnings, fmt.Sprintf("the layer %s is left out: %v", l, why))
}

func (m *Image) warnNotDenoised(why error) {
	m.Warnings = append(m.Warnings, fmt.Sprintf("the picture is not denoised: %v", why))
}

var errNoFeatures = errors.New("the render has not traced albedo, normals and depth, which a run with the scene and the same checkpoint does")

func (m *Image) developLayer(l Layer, p *picture.Picture) ([]float32, error) {
	if kind, ok := l.mask(); ok {
		return m.developMask(kind, p)
	}
	switch l {
	case Raw:
		return p.Develop(), nil
	case Variance:
		return p.Variance()
	case Depth:
		if depths := p.Depths(); depths != nil {
			return slices.Clone(depths), nil
		}
	case Chains:
		if light := p.ChainLight(); light != nil {
			return light, nil
		}
		return nil, errors.New("it is kept only if it is asked for while samples are taken")
	}
	features := p.Features()
	if features == nil {
		return nil, errNoFeatures
	}
	values := make([]float32, 0, len(l.Channels())*len(features))
	for i := range features {
		switch f := &features[i]; l {
		case Albedo:
			albedo := f.Albedo.Clamp(1)
			values = append(values, albedo.R, albedo.G, albedo.B)
		case Normal:
			normal := f.Normal.Scale(1 / max(f.Normal.Len(), 1)) // a filter's negative lobes may lengthen it
			values = append(values, normal.X, normal.Y, normal.Z)
		case Depth:
			values = append(values, f.Depth)
		case Alpha:
			values = append(values, f.Alpha)
		}
	}
	return values, nil
}
