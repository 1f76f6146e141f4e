package render

import (
	"errors"
	"fmt"
	"image"
	"slices"
	"time"

	"github.com/metrolight/metrolight/internal/imaging/denoise"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/world"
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

// AllLayers returns every Layer.
func AllLayers() []Layer { return []Layer{Albedo, Normal, Depth, Alpha, Variance, Raw, Chains} }

// Channels returns the names of a layer's values in an OpenEXR file, in order. The command
// gives Alpha its name only in a picture that is Transparent, since viewers apply it to the colours.
func (l Layer) Channels() []string {
	switch l {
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
		if !slices.Contains(AllLayers(), l) {
			return fmt.Errorf("there is no layer %q: choose from albedo, normal, depth, alpha, variance, raw and chains", l)
		}
	}
	return nil
}

// finish says what is made of a film besides its raw picture.
type finish struct {
	denoise     bool
	layers      []Layer // each once
	transparent bool
}

// newFinish completes what was asked for. If the layers are nil, they are the film's.
func newFinish(denoise bool, layers []Layer, transparent bool, film *model.Film) finish {
	if layers == nil && film.GBuffer {
		layers = []Layer{Albedo, Normal, Depth, Variance}
	}
	unwanted := func(l Layer) bool { return !slices.Contains(layers, l) && (l != Alpha || !transparent) }
	return finish{denoise, slices.DeleteFunc(AllLayers(), unwanted), transparent}
}

func (o *Options) finish(film *model.Film) finish {
	return newFinish(o.Denoise, o.Layers, o.Transparent, film)
}

// LayersOf returns the layers that Render would give a picture of s.
func (o *Options) LayersOf(s *scene.Scene) []Layer {
	return o.finish(&(*world.Handle)(s).World().Film).layers
}

// keep returns what a render must keep for the finish.
func (f finish) keep() picture.Keep {
	return picture.Keep{
		Halves:   f.denoise || slices.Contains(f.layers, Variance),
		Features: f.denoise || slices.ContainsFunc(f.layers, Layer.isFeature),
		Chains:   slices.Contains(f.layers, Chains),
	}
}

// keep adds what a later run or a merge may need, which has no scene to trace the features from.
func (o *Options) keep(film *model.Film) picture.Keep {
	k := o.finish(film).keep()
	k.Halves = k.Halves || o.MayDenoise || o.Checkpoint.Path != ""
	k.Features = k.Features || o.Shard.Index == 1
	return k
}

// bytes returns about the memory that apply takes.
func (f finish) bytes(film *model.Film) (bytes int64) {
	size := film.Bounds().Size()
	if f.denoise {
		bytes = denoise.Bytes(size.X, size.Y)
	}
	for _, l := range f.layers {
		bytes += int64(4*len(l.Channels())) * int64(size.X*size.Y)
	}
	return bytes
}

// forecast returns about how long apply takes, beyond developing the raw picture.
func (f finish) forecast(p *picture.Picture) time.Duration {
	duration := time.Duration(int64(len(f.layers))*p.Pixels()) * developTime
	if f.denoise {
		duration += denoise.Forecast(p.Size().X, p.Size().Y, p.Threads)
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
		values, err := developLayer(l, p)
		if err != nil {
			m.Warnings = append(m.Warnings, fmt.Sprintf("the layer %s is left out: %v", l, err))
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
	m.Transparent = f.transparent && m.Layers[Alpha] != nil
	return m
}

func (m *Image) warnNotDenoised(why error) {
	m.Warnings = append(m.Warnings, fmt.Sprintf("the picture is not denoised: %v", why))
}

var errNoFeatures = errors.New("the render has not traced albedo, normals and depth, which a run with the scene and the same checkpoint does")

func developLayer(l Layer, p *picture.Picture) ([]float32, error) {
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
