package light

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/piecewise"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// sky is light from infinitely far away: from one direction, from a sun's disc, evenly
// from all directions, or as a picture says.
type sky struct {
	orientation
	picture *model.SkyMap
	chart   geom.Chart
	pixels  *piecewise.Square
	portal  *portal // or nil
	sun     *sun    // or nil
}

func newSky(m *model.Light) *sky {
	s := &sky{orientation: newOrientation(m.ToWorld), picture: m.Map, portal: newPortal(m.Portal)}
	if m.Map == nil {
		return s
	}
	s.chart = m.Map.Layout.Chart()
	stretches := make([]float32, m.Map.Height)
	for y := range stretches {
		stretches[y] = s.chart.Stretch(s.chart.Direction(0, (float32(y)+0.5)/float32(m.Map.Height)))
	}
	s.pixels = piecewise.NewSquare(m.Map.Width, m.Map.Height, func(x, y int) float32 {
		return meanOverPixel(m.Map, x, y) * stretches[y]
	})
	return s
}

// preprocess works out the power that an infinite light sends to a scene of some radius.
func (l *Light) preprocess(radius float32) {
	s := l.sky
	l.power = l.scale * geom.Pi * radius * radius
	switch {
	case s.picture != nil:
		l.power *= s.pixels.Mean()
	case l.kind == skyKind:
		l.power *= 4 * geom.Pi * l.colour.MeanLuminance()
	default:
		l.power *= l.colour.MeanLuminance()
	}
}

// sampleDirection gives a ray a direction, and completes it but for its start.
func (s *sky) sampleDirection(r *Ray, w spectrum.Wavelengths, u geom.Vec2) bool {
	switch {
	case r.Light.kind == distantKind:
		r.Dir = s.world(geom.Vec{Z: -1})
	case s.sun != nil:
		r.Dir = s.sun.sample(u)
		s.setSunRadiance(r, w)
		return true
	case s.picture == nil:
		r.Dir = geom.SampleSphere(u.X, u.Y)
	default:
		p, x, y := s.pixels.Sample(u)
		r.Dir = s.world(s.chart.Direction(p.X, p.Y)).Neg()
		local, jacobian := s.local(r.Dir.Neg())
		return s.setPixelRadiance(r, w, p, x, y, jacobian/s.chart.Stretch(local))
	}
	return s.setRadiance(r, w)
}

// setRadiance completes a ray that has its direction, and reports whether any light comes that way.
func (s *sky) setRadiance(r *Ray, w spectrum.Wavelengths) bool {
	if s.picture != nil {
		local, jacobian := s.local(r.Dir.Neg())
		u, v := s.chart.Position(local)
		p := geom.Vec2{X: u, Y: v}
		x, y := s.pixels.Cell(p)
		return s.setPixelRadiance(r, w, p, x, y, jacobian/s.chart.Stretch(local))
	}
	if s.sun != nil {
		if !s.sun.holds(r.Dir) {
			return false
		}
		s.setSunRadiance(r, w)
		return true
	}
	r.setRadiance(w, 1)
	if r.Light.kind == distantKind {
		s.setPDFs(r, 1)
	} else {
		s.setPDFs(r, 1/(4*geom.Pi))
	}
	return true
}

func (s *sky) setSunRadiance(r *Ray, w spectrum.Wavelengths) {
	r.setRadiance(w, s.sun.radiance)
	s.setPDFs(r, s.sun.density)
}

// setPixelRadiance takes a point of the picture, its pixel, and the area of the picture per unit solid angle.
func (s *sky) setPixelRadiance(r *Ray, w spectrum.Wavelengths, p geom.Vec2, x, y int, jacobian float32) bool {
	colour := s.picture.Pixels[y*s.picture.Width+x]
	if s.picture.Bilinear {
		colour = interpolate(s.picture, p, x, y)
	}
	if colour == (spectrum.RGB{}) {
		return false
	}
	spectrum.FromRGB(&r.Radiance, colour.Scale(r.Light.scale), spectrum.Illuminant, w)
	s.setPDFs(r, s.pixels.Density(x, y)*jacobian)
	return true
}

// setPDFs leaves the density of the ray's start out of its EmissionPDF, for the Set to put in.
func (s *sky) setPDFs(r *Ray, density float32) {
	r.Distance, r.DirectPDF, r.EmissionPDF = geom.Far, density, density
}
