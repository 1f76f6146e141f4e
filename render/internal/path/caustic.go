package path

import (
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/render/internal/lobes"
	"github.com/metrolight/metrolight/render/internal/pencil"
)

// sampleCaustics is S = 1 through specular chains: the tip of the camera subpath samples the source of each light pencil whose patch it is on.
func (c *connector) sampleCaustics() {
	s, x := &c.Plan.LightPencils, c.fromCamera.Tip()
	if len(s.List) == 0 || !x.TakesCaustics() {
		return
	}
	var tested int
	c.nearby, tested = s.Index.Holding(c.nearby[:0], x.P)
	c.Work += connectionWork + Work((tested+4*len(c.nearby))/testsPerWork)
	for _, i := range c.nearby {
		if p := &s.List[i]; p.Lobes.Bounces+c.fromCamera.Last <= c.Plan.MaxDepth && p.Holds(x.landingFrom(p.ToLight)) {
			c.sampleThroughPencil(p)
		}
	}
}

// aimedRay is a ray of a pencil's source that is expected to land at some vertex. The ray itself is the connection's Light.
type aimedRay struct {
	pdf    float32 // per unit solid angle, where it crosses the pencil's plane
	spread float32 // as pencil.Light.Miss has it
}

// aim solves for the ray through a pencil that lands at the tip of the camera subpath, from the point of the source that the tip's numbers choose.
func (c *connector) aim(p *pencil.Light) (aimed aimedRay, ok bool) {
	x, ray := c.fromCamera.Tip(), &c.connection.Light
	target := p.Tangent.InPlane(x.P.Sub(p.P))
	u := light.Uniforms{Position: c.numbers.get2D(x, laneLight), Choice: c.numbers.get1D(x, laneSourcePart)}
	var tilt geom.Vec2
	if p.TiltedCells > 0 {
		if p.Source.Sample(ray, p.Start, c.wavelengths, &u) == 0 {
			return aimed, false
		}
		tilt = p.Tilt(p.Start, ray.Dir)
	}
	at, ok := p.Map.Invert(target.Sub(p.Shift(tilt)), p.Reach)
	through := p.PointAt(at)
	if !ok || !p.Cell.Holds(p.Source.Chart(through), p.TiltedCells) {
		return aimed, false
	}
	c.Work += connectionWork
	aimed.pdf = p.Source.Sample(ray, through, c.wavelengths, &u)
	aimed.spread = p.Spread(at, ray.Dir, x.Landing())
	return aimed, aimed.pdf > 0 && aimed.spread > 0
}

// sampleThroughPencil traces that ray, and adds its light if it arrives where the pencil expects.
func (c *connector) sampleThroughPencil(p *pencil.Light) {
	aimed, ok := c.aim(p)
	if !ok {
		return
	}
	s, x, k := &c.Plan.LightPencils, c.fromCamera.Tip(), &c.connection
	area := aimed.pdf / k.Light.EmissionPDF * aimed.spread // over which a light subpath's throughput is spread

	tested := float32(1)
	if c.Plan.ShadowRoulette > 0 && c.beginCausticSample(p, p.ToLight, p.Transmittance/(area*k.Light.EmissionPDF), area, 1) {
		k.Value.Mul(&k.Value, &k.Light.Radiance)
		c.weigh(1)
		tested = geom.Clamp(k.Level/c.Plan.ShadowRoulette, minConfirmed, 1)
	}
	if !c.numbers.survive(tested) {
		return
	}

	y, lobesPDF := c.confirmLight(p, &k.Light, c.numbers.get1D(x, laneCaustic))
	if y == nil {
		return
	}
	first, toLight := c.specular.fromLight.Vertices[1], y.Incoming.Neg()
	covering, spread := s.Covering(int(first.launch.source), c.specular.fromLight.Chain())
	if covering != p || geom.Abs(y.P.Sub(x.P).Dot(p.Normal)) > p.Tolerance { // or it has met another surface, above or below
		return
	}
	if c.beginCausticSample(p, toLight, 1/(area*lobesPDF), first.launch.area*spread, tested) {
		k.include(y, c.world.Chromatic)
		k.Value.Mul(&k.Value, &y.Throughput)
		c.weigh(1)
		c.add()
	}
}

// confirmLight follows a ray through the lobes of a pencil, which one uniform number chooses among. It returns
// where the ray lands, or nil, and the density of the numbers that it has chosen by.
func (c *connector) confirmLight(p *pencil.Light, ray *light.Ray, u float32) (end *Vertex, pdf float32) {
	random := rng.Stream(math.Float32bits(u))
	var numbers [lobes.MaxBounces]float32
	pdf = 1
	for i, window := range p.Lobes.Windows[:p.Lobes.Bounces] {
		var density float32
		numbers[i], density = window.Sample(u)
		pdf, u = pdf*density, min(float32(random.Float64()), geom.BelowOne)
	}
	c.specular.adopt(sobol.At(random.Uint64(), 0))
	return c.specular.Shine(ray, numbers[:p.Lobes.Bounces]), pdf
}

// beginCausticSample starts on a path whose light comes through a pencil, and reaches the tip of the camera subpath from
// some direction with a factor. A light subpath's would be spread over some area. It reports whether the tip scatters that light.
func (c *connector) beginCausticSample(p *pencil.Light, dir geom.Vec, factor, area, tested float32) bool {
	x, k := c.fromCamera.Tip(), &c.connection
	var at densities
	if at.pdf, at.reverse = x.eval(&k.Value, dir); at.pdf == 0 {
		return false
	}
	k.begin(Strategy{1, c.fromCamera.Last + 1}, c.position, c.splits*tested)
	k.Bounces, k.Confirmed, k.Caustic = int16(p.Lobes.Bounces), true, true
	k.Exclusive = x.sharpOnly && c.fromCamera.Last > 1
	k.include(x, c.world.Chromatic)
	k.Value.MulScale(&k.Value, &x.Throughput, factor/(x.mis.along(dir)*x.opacity()))
	k.mis.forCausticSample(x, dir, at, area*p.Boost)
	k.leaveTail(x, at.pdf)
	return true
}
