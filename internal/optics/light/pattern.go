package light

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/piecewise"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// pattern is the picture that multiplies a goniometric or a projection light's
// intensity, by direction. Directions are sampled in proportion to it.
type pattern struct {
	picture *model.SkyMap
	chart   geom.Chart
	pixels  *piecewise.Square // their means, times the solid angle in the world per unit area
}

func newPattern(picture *model.SkyMap, o *orientation) *pattern {
	p := &pattern{picture: picture, chart: picture.Layout.Chart()}
	p.pixels = piecewise.NewSquare(picture.Width, picture.Height, func(x, y int) float32 {
		local := p.chart.Direction((float32(x)+0.5)/float32(picture.Width), (float32(y)+0.5)/float32(picture.Height))
		_, stretch := o.local(o.world(local))
		return picture.Pixels[y*picture.Width+x].Mean() * p.chart.Stretch(local) / stretch
	})
	return p
}

// sample returns a direction in the light's space.
func (p *pattern) sample(u geom.Vec2) geom.Vec {
	at, _, _ := p.pixels.Sample(u)
	return p.chart.Direction(at.X, at.Y)
}

// setRadiance is [point.setRadiance], given the direction in the light's space and the solid angle there per unit in the world.
func (p *pattern) setRadiance(r *Ray, w spectrum.Wavelengths, local geom.Vec, stretch float32) bool {
	u, v := p.chart.Position(local)
	if p.chart == geom.Perspective && !(local.Z > 0 && u >= 0 && u <= 1 && v >= 0 && v <= 1) {
		return false
	}
	x, y := p.pixels.Cell(geom.Vec2{X: u, Y: v})
	colour := p.picture.Pixels[y*p.picture.Width+x]
	var filter spectrum.Sampled
	spectrum.FromRGB(&filter, colour, spectrum.Unbounded, w)
	r.setRadiance(w, 1)
	r.Radiance.Mul(&r.Radiance, &filter)
	r.EmissionPDF = p.pixels.Density(x, y) * stretch / p.chart.Stretch(local)
	return colour != spectrum.RGB{}
}
