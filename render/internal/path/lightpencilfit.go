package path

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/render/internal/hashgrid"
)

const (
	// maxAngularRadius is that of the largest source that has pencils. The camera's subpaths can run into a larger one.
	maxAngularRadius = 0.1

	// leastChain is the least probability of a chain that has a pencil.
	leastChain = 0.02

	// A pencil is kept if it misses one of its checks by less than so many tolerances, for it then holds nearer to its axis.
	keepMiss = 3

	// edgeProbes is how many more rays look for glass in a cell whose central ray meets none.
	edgeProbes = 3
)

// CellFit is the light pencils of one cell of a source's chart.
type CellFit struct {
	Pencils []LightPencil
	Balls   []hashgrid.Ball

	// Misfit is the part of the cell's rays that they miss, and for the rest the square of their error over their tolerance.
	// It is zero if smaller cells would do no better.
	Misfit float32
}

// lightPencilFitter fits those of one cell.
type lightPencilFitter struct {
	*Tracer
	CellFit
	precision float32
	plane     LightPencil // all that the cell's pencils have in common
	step      geom.Vec2   // of the stencil

	// Three points of the source, and their tilts. The first is the axial ray's.
	points [3]light.Uniforms
	tilts  [3]geom.Vec2

	ray   light.Ray
	lobes [maxChainBounces]float32 // of the chain in hand
}

// FitLightPencils returns those of a cell. Each may err by a part of a pixel, which is the precision. Where its
// patch is larger than a pixel, it may err by that part of the patch, since the light on that is then right to about that part.
func (t *Tracer) FitLightPencils(source *light.Source, cell ChartCell, precision float32, sequence uint64) CellFit {
	t.startSample(&SampleID{Camera: sobol.At(sequence, 0)}, nil)
	t.specular.adopt(sobol.At(^sequence, 0))
	f := lightPencilFitter{Tracer: t, precision: precision, plane: LightPencil{source: source, cell: cell, boost: 1}}
	if f.findGlass(0.5, 0.5) {
		if f.placePlane() && f.choosePoints() {
			f.follow(&f.plane, 1)
		}
		return f.CellFit
	}
	for probe := range uint64(edgeProbes) {
		var u sobol.Block
		if sobol.At(sequence, probe).Block(&u, 1); f.findGlass(u[0], u[1]) {
			f.Misfit += 1.0 / (edgeProbes + 1)
		}
	}
	return f.CellFit
}

// findGlass traces the central ray at a place in the cell. It reports whether that meets a specular lobe, and starts the plane there.
func (f *lightPencilFitter) findGlass(x, y float32) bool {
	source := f.plane.source
	origin, dir := source.CentralRay(f.plane.cell.at(x, y))
	if !f.specular.probe(origin, dir) {
		return false
	}
	v := f.specular.fromLight.Tip()
	_, lobes := specularLobes(&v.BSDF)
	f.plane.start, f.plane.across.Z = v.P, dir
	return lobes > 0 && source.AngularRadius(v.P) < maxAngularRadius
}

// corner returns where the central ray at a place in the cell crosses the plane.
func (f *lightPencilFitter) corner(x, y float32) geom.Vec2 {
	return f.plane.crossing(f.plane.source.CentralRay(f.plane.cell.at(x, y)))
}

// placePlane turns the plane's axes to follow the cell's, and measures the cell in it.
func (f *lightPencilFitter) placePlane() bool {
	p := &f.plane
	p.across = geom.NewFrame(p.across.Z)
	p.across = geom.FrameAlong(p.across.Z, p.pointAt(f.corner(1, 0.5)).Sub(p.pointAt(f.corner(0, 0.5))))
	const inset = 0.4 // of the cell's side, from its middle to the stencil
	f.step = geom.Vec2{X: inset * f.corner(1, 0.5).Sub(f.corner(0, 0.5)).Len(), Y: inset * geom.Abs(f.corner(0.5, 1).Y-f.corner(0.5, 0).Y)}
	for i := range 4 {
		p.reach = max(p.reach, f.corner(float32(i&1), float32(i>>1)).Len())
	}
	p.tiltedCells = 2 * p.source.AngularRadius(p.start) // a surface at a slant lies about so many cells off the plane
	return min(f.step.X, f.step.Y) > 0 && p.reach < geom.Far
}

// choosePoints finds three points of the source that shine on the plane's start, and are well apart. It reports whether there is any.
func (f *lightPencilFitter) choosePoints() bool {
	const tries = 8
	var found int
	for i := range uint64(tries) {
		var b sobol.Block
		sobol.At(0, i).Block(&b, 0)
		u := light.Uniforms{Position: geom.Vec2{X: b[0], Y: b[1]}, Choice: b[2]}
		if f.plane.source.Sample(&f.ray, f.plane.start, f.wavelengths, &u) == 0 {
			continue
		}
		tilt := f.plane.tilt(f.plane.start, f.ray.Dir)
		span := func(third geom.Vec2) float32 {
			return geom.Abs(f.tilts[1].Sub(f.tilts[0]).Cross(third.Sub(f.tilts[0])))
		}
		if slot := min(found, 2); found < 3 || span(tilt) > span(f.tilts[2]) {
			f.points[slot], f.tilts[slot] = u, tilt
		}
		if found++; f.plane.tiltedCells == 0 {
			return true
		}
	}
	return found >= 3
}

// shine traces the ray from one of those points through a place on the plane, along a pencil's chain.
func (f *lightPencilFitter) shine(p *LightPencil, point int, at geom.Vec2) *Vertex {
	if p.source.Sample(&f.ray, p.pointAt(at), f.wavelengths, &f.points[point]) == 0 {
		return nil
	}
	return f.specular.shine(&f.ray, f.lobes[:p.bounces])
}

// follow fits the pencils of a chain that has some probability, and of all that go on from it.
func (f *lightPencilFitter) follow(chain *LightPencil, probability float32) {
	v := f.shine(chain, 0, geom.Vec2{})
	if v == nil || !f.specular.shadeTip(&f.specular.fromLight) {
		return
	}
	lobes, n := specularLobes(&v.BSDF)
	if chain.bounces > 0 && v.takesCaustics() && len(f.Pencils) < maxCellPencils {
		f.Misfit += probability * f.fit(*chain, v, probability)
	}
	for _, lobe := range lobes[:n] {
		if longer := *chain; chain.bounces < min(maxChainBounces, f.Plan.MaxDepth-1) && probability*lobe.probability >= leastChain {
			f.lobes[chain.bounces] = lobe.number
			longer.chainWindows, longer.boost = chain.with(lobe.window), chain.boost/lobe.window.width()
			f.follow(&longer, probability*lobe.probability)
		}
	}
}

// fit completes a pencil whose axial ray has landed at v, and keeps it if it is of any use. It returns its part of the Misfit.
func (f *lightPencilFitter) fit(p LightPencil, v *Vertex, probability float32) (misfit float32) {
	p.centre, p.toLight = v.P, v.Incoming.Neg()
	p.tangent, p.thickness = geom.NewFrame(v.Ng.Facing(p.toLight)), geom.Far
	p.transmittance = probability * v.Throughput.Mean() * f.ray.EmissionPDF / f.ray.Radiance.Mean()
	pixel := f.FootprintAt(p.centre)
	penumbra, ok := f.fitMaps(&p)
	// Cells that are far smaller than a pixel or than the penumbra would only be many.
	worthDividing := p.reach > max(pixel/4, penumbra)
	if !ok {
		return boolToFloat(worthDividing)
	}

	var patch float32
	for i := range 9 {
		patch = max(patch, p.landing.at(f.corner(float32(i%3)/2, float32(i/3)/2)).Len())
	}
	p.tolerance = min(f.precision*max(pixel, patch/2, penumbra), max(pixel, penumbra/2)/2)
	radius := patch + penumbra + p.offset.Len() + p.tolerance
	p.thickness = 0.35 * radius

	checks, covered := [...]geom.Vec2{{X: -f.step.X, Y: -f.step.Y}, {X: f.step.X, Y: -f.step.Y}}, false
	for _, at := range checks {
		err := float32(1)
		if end := f.shine(&p, 0, at); end != nil {
			first := f.specular.fromLight.Vertices[1]
			if miss, spread := p.miss(&specularChain{first.P, first.Incoming, p.bounces, end, end.Incoming.Neg()}); spread > 0 {
				err, covered = min(miss/p.tolerance, 1), covered || miss < keepMiss*p.tolerance
			}
		}
		misfit += err * err / float32(len(checks))
	}
	if covered && radius < geom.Far {
		f.Pencils, f.Balls = append(f.Pencils, p), append(f.Balls, hashgrid.Ball{Centre: p.centre, Radius: 1.07 * radius})
	}
	return misfit * boolToFloat(worthDividing)
}

func boolToFloat(b bool) float32 {
	if b {
		return 1
	}
	return 0
}

// fitMaps fits where a pencil's rays land. It returns the radius of the penumbra there, and reports whether all the rays of the stencil have arrived.
func (f *lightPencilFitter) fitMaps(p *LightPencil) (penumbra float32, ok bool) {
	ok = true
	landing := func(point int, at geom.Vec2) geom.Vec2 {
		if ok {
			if v := f.shine(p, point, at); v != nil && p.holds(v, v.Incoming.Neg()) {
				return inPlane(&p.tangent, v.P.Sub(p.centre))
			}
		}
		ok = false
		return geom.Vec2{}
	}
	if p.tiltedCells > 0 {
		first, second := landing(1, geom.Vec2{}), landing(2, geom.Vec2{})
		shift := func(tilt geom.Vec2) geom.Vec2 {
			u := solve(f.tilts[1].Sub(f.tilts[0]), f.tilts[2].Sub(f.tilts[0]), tilt)
			return first.Scale(u.X).AddScaled(second, u.Y)
		}
		p.tiltX, p.tiltY, p.offset = shift(geom.Vec2{X: 1}), shift(geom.Vec2{Y: 1}), shift(f.tilts[0].Scale(-1))
		if penumbra = p.source.AngularRadius(p.start) * max(p.tiltX.Len(), p.tiltY.Len()); !(penumbra < geom.Far) {
			return 0, false
		}
	}
	var values [len(quadraticStencil)]geom.Vec2
	for i, at := range quadraticStencil {
		values[i] = landing(0, geom.Vec2{X: at.X * f.step.X, Y: at.Y * f.step.Y})
	}
	p.landing = fitQuadratic(&values, f.step)
	return penumbra, ok
}
