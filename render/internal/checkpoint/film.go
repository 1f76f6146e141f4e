package checkpoint

import (
	"github.com/metrolight/metrolight/internal/optics/model"
)

// Film is a model.Film as the format has it: all that it takes to develop a picture.
type Film struct {
	Width, Height int
	Crop          *Window
	Filter        Filter
	Response      [9]float32
	MaxComponent  float32
	GBuffer       bool `json:",omitzero"`
}

// Window is a crop window.
type Window struct{ X0, X1, Y0, Y1 float64 }

// Filter is a pixel filter.
type Filter struct {
	Kind             uint8 // box, triangle, Gaussian, Mitchell or sinc, from zero
	XRadius, YRadius float32
	Sigma, B, C, Tau float32
}

// FilmOf returns a film as the format has it.
func FilmOf(m *model.Film) Film {
	filter := &m.Filter
	f := Film{
		Width: m.Width, Height: m.Height, Response: m.Response, MaxComponent: m.MaxComponent, GBuffer: m.GBuffer,
		Filter: Filter{uint8(filter.Kind), filter.XRadius, filter.YRadius, filter.Sigma, filter.B, filter.C, filter.Tau},
	}
	if c := m.Crop; c != nil {
		f.Crop = &Window{c.X0, c.X1, c.Y0, c.Y1}
	}
	return f
}

// Model returns the film that f describes.
func (f *Film) Model() *model.Film {
	filter := &f.Filter
	m := &model.Film{
		Width: f.Width, Height: f.Height, Response: f.Response, MaxComponent: f.MaxComponent, GBuffer: f.GBuffer,
		Filter: model.Filter{
			Kind: model.FilterKind(filter.Kind), XRadius: filter.XRadius, YRadius: filter.YRadius,
			Sigma: filter.Sigma, B: filter.B, C: filter.C, Tau: filter.Tau,
		},
	}
	if c := f.Crop; c != nil {
		m.Crop = &model.Window{X0: c.X0, X1: c.X1, Y0: c.Y0, Y1: c.Y1}
	}
	return m
}
