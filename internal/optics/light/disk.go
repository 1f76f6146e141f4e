package light

import (
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

// disk is where the rays of infinite lights start. It faces along each ray, and covers the scene.
//
// An even disk wastes nearly all its rays on a scene whose ground reaches the horizon.
// A focused one has the density 1/(a² + ρ²) at the distance ρ from its centre. That gives
// the core ρ < a, and every doubling of the distance beyond it, about the same share.
type disk struct {
	centre geom.Vec
	radius float32

	core2    float32 // a², or zero for an even disk
	logRatio float32 // ln(1 + radius²/a²)
}

func newDisk(scene geom.Box) disk {
	if scene.IsEmpty() {
		return disk{radius: 1}
	}
	return disk{centre: scene.Centre(), radius: max(scene.Size().Len()*0.501, 1e-9)}
}

// focused returns a disk that covers all that d does, with its core on a ball.
func (d *disk) focused(centre geom.Vec, core float32) disk {
	radius := d.radius + centre.Sub(d.centre).Len()
	core = geom.Clamp(core, 1e-6*radius, radius)
	return disk{centre, radius, core * core, float32(math.Log1p(float64(radius / core * radius / core)))}
}

// sample returns the start of a ray along dir, and its density per unit area.
func (d *disk) sample(dir geom.Vec, u geom.Vec2) (origin geom.Vec, pdf float32) {
	x, y := geom.SampleDisk(u.X, u.Y)
	share, scale := x*x+y*y+1e-20, d.radius
	if d.core2 > 0 {
		scale = geom.Sqrt(d.core2 * float32(math.Expm1(float64(share*d.logRatio))) / share)
	}
	frame := geom.NewFrame(dir)
	return d.centre.Add(frame.World(geom.V(x*scale, y*scale, -d.radius))), d.pdfAt(share * scale * scale)
}

// invert returns the numbers for which sample puts a ray in line with p.
func (d *disk) invert(p, dir geom.Vec) (u geom.Vec2) {
	frame := geom.NewFrame(dir)
	local, scale := frame.Local(p.Sub(d.centre)), 1/d.radius
	if distance2 := local.X*local.X + local.Y*local.Y; d.core2 > 0 && distance2 > 0 {
		scale = geom.Sqrt(float32(math.Log1p(float64(distance2/d.core2))) / d.logRatio / distance2)
	}
	u.X, u.Y = geom.InvertDisk(local.X*scale, local.Y*scale)
	return u
}

// pdf returns the density per unit area of the ray along dir that passes through p.
func (d *disk) pdf(p, dir geom.Vec) float32 { return d.pdfAt(p.Sub(d.centre).Cross(dir).Len2()) }

func (d *disk) pdfAt(distance2 float32) float32 {
	if d.core2 == 0 {
		return 1 / (geom.Pi * d.radius * d.radius)
	}
	return 1 / (geom.Pi * d.logRatio * (d.core2 + distance2))
}
