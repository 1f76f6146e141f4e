package render

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/render/internal/lightgroups"
	"github.com/metrolight/metrolight/render/internal/picture"
	"github.com/metrolight/metrolight/scene"
)

// LightGroup is the part of a picture that some of the lights give.
type LightGroup struct {
	Name string    // with no full stop and no control character
	Pix  []float32 // as an Image's

	raw []float32 // its part of the layer Raw, if the Image has that
}

// Channels returns the names of the group's values in an OpenEXR file.
func (g *LightGroup) Channels() []string { return Layer("light." + g.Name).Channels() }

// LightNames returns the names of the light groups that a picture of s would have.
func (o *Options) LightNames(s *scene.Scene) ([]string, error) {
	w := (*world.Handle)(s).World()
	settings, err := o.settings(w)
	if err != nil {
		return nil, err
	}
	return settings.ChooseLights(w).Names, nil
}

var errNoLights = errors.New("light groups are kept only if they are asked for from the first sample on, and in every shard")

// developLights gives m the light groups of its picture. It has its Pix and its other layers already.
func (m *Image) developLights(p *picture.Picture) (err error) {
	if !p.KeepsLights() {
		return errNoLights
	}
	var groups, raw [][]float32
	if !m.Denoised || m.Layers[Raw] != nil {
		raw = p.DevelopLights()
	}
	if groups = raw; m.Denoised {
		if groups, err = p.DenoisedLights(m.Pix); err != nil {
			return err
		}
	}
	for i, name := range p.LightNames() {
		m.Lights = append(m.Lights, LightGroup{Name: name, Pix: groups[i]})
		if m.Layers[Raw] != nil {
			m.Lights[i].raw = raw[i]
		}
	}
	return nil
}

// Gains has the factors on the red, green and blue of some light groups, by their names.
// A name may be given as the scene has it, with its full stops.
type Gains map[string][3]float64

// maxGain keeps a relit picture far from overflowing.
const maxGain = 1e9

// Check reports a gain that is out of range, or that is not for one of some light groups. If those are nil, any name will do.
func (g Gains) Check(groups []string) error {
	if groups == nil {
		for name := range g {
			groups = append(groups, lightgroups.LayerName(name))
		}
	}
	_, err := g.of(groups)
	return err
}

// of returns the gain of each of some groups.
func (g Gains) of(groups []string) ([][3]float32, error) {
	gains, given := slices.Repeat([][3]float32{{1, 1, 1}}, len(groups)), make([]bool, len(groups))
	for _, name := range slices.Sorted(maps.Keys(g)) {
		i, gain := slices.Index(groups, lightgroups.LayerName(name)), g[name]
		switch {
		case i < 0:
			return nil, fmt.Errorf("there is no light group %q: choose from %s", name, quoteAll(groups))
		case given[i]:
			return nil, fmt.Errorf("the light group %q has two gains", groups[i])
		case slices.ContainsFunc(gain[:], func(x float64) bool { return math.IsNaN(x) || x < 0 || x > maxGain }):
			return nil, fmt.Errorf("the gain of the light group %q is not between 0 and %g", name, maxGain)
		}
		gains[i], given[i] = [3]float32{float32(gain[0]), float32(gain[1]), float32(gain[2])}, true
	}
	return gains, nil
}

func quoteAll(names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = strconv.Quote(name)
	}
	return strings.Join(quoted, ", ")
}

// Relit returns the picture as it is with some of its Lights multiplied by gains. The result may share memory with m, which stays as it is.
//
// A gain that is grey gives just what a brighter or dimmer light would. One that has a colour filters the
// group's red, green and blue, which is near to what a light of that colour would give, and not the same.
// The layer Raw is relit too. Variance and Chains cannot be, and are left out with a warning.
func (m *Image) Relit(gains Gains) (*Image, error) {
	relit := *m
	if len(gains) == 0 {
		return &relit, nil
	}
	if m.Lights == nil {
		return nil, fmt.Errorf("the picture cannot be relit: %w", errNoLights)
	}
	var names []string
	for _, g := range m.Lights {
		names = append(names, g.Name)
	}
	factors, err := gains.of(names)
	if err != nil {
		return nil, err
	}
	relit.Lights, relit.Layers, relit.Warnings = slices.Clone(m.Lights), maps.Clone(m.Layers), slices.Clone(m.Warnings)
	relit.Pix = relight(relit.Lights, factors, func(g *LightGroup) *[]float32 { return &g.Pix })
	if m.Layers[Raw] != nil && m.Lights[0].raw != nil {
		relit.Layers[Raw] = relight(relit.Lights, factors, func(g *LightGroup) *[]float32 { return &g.raw })
	}
	for _, l := range []Layer{Variance, Chains} {
		if relit.Layers[l] != nil {
			delete(relit.Layers, l)
			relit.warnLeftOut(l, errors.New("it cannot be relit"))
		}
	}
	return &relit, nil
}

// relight replaces some values of each group with those times its factor, and returns their sum.
func relight(groups []LightGroup, factors [][3]float32, valuesOf func(*LightGroup) *[]float32) []float32 {
	sum := make([]float32, len(*valuesOf(&groups[0])))
	for i, factor := range factors {
		values := valuesOf(&groups[i])
		if factor != [3]float32{1, 1, 1} {
			*values = slices.Clone(*values)
			for c := range slices.Chunk(*values, 3) {
				c[0], c[1], c[2] = c[0]*factor[0], c[1]*factor[1], c[2]*factor[2]
			}
		}
		for k, x := range *values {
			sum[k] += x
		}
	}
	return sum
}
