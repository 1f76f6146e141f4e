package manifold

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/quadratic"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/render/internal/hashgrid"
	"github.com/metrolight/metrolight/render/internal/lobes"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pencil"
)

const (
	// maxAngularRadius is that of the largest source that has pencils. The camera's subpaths can run into a larger one.
	maxAngularRadius = 0.1

	// leastChain is the least probability of a chain that has a pencil.
	leastChain = 0.02

	// A pencil is kept if it misses one of its checks by less than so many tolerances, for it then holds nearer to its axis.
	keepMiss = 3

	// maxCellPencils is the most that a cell has.
	maxCellPencils = 4

	// edgeProbes is how many more rays look for glass in a cell whose central ray meets none.
	edgeProbes = 3
)

// cellFit is the light pencils of one cell of a source's chart.
type cellFit struct {
	pencils []pencil.Light
	balls   []hashgrid.Ball

	// misfit is the part of the cell's rays that they miss, and for the rest the square of their error over their tolerance.
	// It is zero if smaller cells would do no better.
	misfit float32
}

// fitter fits those of one cell.
type fitter struct {
	tracer *path.Tracer
	walker *path.SpecularWalker
	cellFit
	precision float32
	plane     pencil.Light // all that the cell's pencils have in common
	step      geom.Vec2    // of the stencil

	// Three points of the source, and their tilts. The first is the axial ray's.
	points [3]light.Uniforms
	tilts  [3]geom.Vec2

	ray     light.Ray
	numbers [lobes.MaxBounces]float32 // that choose the lobes of the chain in hand
}

// fitCell returns the pencils of a cell. Each may err by a part of a pixel, which is the precision. Where its
// patch is larger than a pixel, it may err by that part of the patch, since the light on that is then right to about that part.
func fitCell(t *path.Tracer, source *light.Source, cell pencil.ChartCell, precision float32, sequence uint64) cellFit {
	f := fitter{tracer: t, walker: t.Specular(sequence), precision: precision, plane: pencil.Light{Source: source, Cell: cell, Boost: 1}}
	if f.findGlass(0.5, 0.5) {
		if f.placePlane() && f.choosePoints() {
			f.follow(&f.plane, 1)
		}
		return f.cellFit
	}
	for probe := range uint64(edgeProbes) {
		var u sobol.Block
		if sobol.At(sequence, probe).Block(&u, 1); f.findGlass(u[0], u[1]) {
			f.misfit += 1.0 / (edgeProbes + 1)
		}
	}
	return f.cellFit
}

// findGlass traces the central ray at a place in the cell. It reports whether that meets a specular lobe, and starts the plane there.
func (f *fitter) findGlass(x, y float32) bool {
	source := f.plane.Source
	origin, dir := source.CentralRay(f.plane.Cell.At(x, y))
	v := f.walker.Probe(origin, dir)
	if v == nil {
		return false
	}
	_, n := lobes.SpecularOf(&v.BSDF)
	f.plane.Start, f.plane.Across.Z = v.P, dir
	return n > 0 && source.AngularRadius(v.P) < maxAngularRadius
}

// corner returns where the central ray at a place in the cell crosses the plane.
func (f *fitter) corner(x, y float32) geom.Vec2 {
	return f.plane.Crossing(f.plane.Source.CentralRay(f.plane.Cell.At(x, y)))
}

// placePlane turns the plane's axes to follow the cell's, and measures the cell in it.
func (f *fitter) placePlane() bool {
	p := &f.plane
	p.Across = geom.NewFrame(p.Across.Z)
	p.Across = geom.FrameAlong(p.Across.Z, p.PointAt(f.corner(1, 0.5)).Sub(p.PointAt(f.corner(0, 0.5))))
	const inset = 0.4 // of the cell's side, from its middle to the stencil
	f.step = geom.Vec2{X: inset * f.corner(1, 0.5).Sub(f.corner(0, 0.5)).Len(), Y: inset * geom.Abs(f.corner(0.5, 1).Y-f.corner(0.5, 0).Y)}
	for i := range 4 {
		p.Reach = max(p.Reach, f.corner(float32(i&1), float32(i>>1)).Len())
	}
	p.TiltedCells = 2 * p.Source.AngularRadius(p.Start) // a surface at a slant lies about so many cells off the plane
	return min(f.step.X, f.step.Y) > 0 && p.Reach < geom.Far
}

// choosePoints finds three points of the source that shine on the plane's start, and are well apart. It reports whether there is any.
func (f *fitter) choosePoints() bool {
	const tries = 8
	var found int
	for i := range uint64(tries) {
		var b sobol.Block
		sobol.At(0, i).Block(&b, 0)
		u := light.Uniforms{Position: geom.Vec2{X: b[0], Y: b[1]}, Choice: b[2]}
		if f.plane.Source.Sample(&f.ray, f.plane.Start, f.walker.Wavelengths(), &u) == 0 {
			continue
		}
		tilt := f.plane.Tilt(f.plane.Start, f.ray.Dir)
		span := func(third geom.Vec2) float32 {
			return geom.Abs(f.tilts[1].Sub(f.tilts[0]).Cross(third.Sub(f.tilts[0])))
		}
		if slot := min(found, 2); found < 3 || span(tilt) > span(f.tilts[2]) {
			f.points[slot], f.tilts[slot] = u, tilt
		}
		if found++; f.plane.TiltedCells == 0 {
			return true
		}
	}
	return found >= 3
}

// shine traces the ray from one of those points through a place on the plane, along a pencil's chain.
func (f *fitter) shine(p *pencil.Light, point int, at geom.Vec2) *path.Vertex {
	if p.Source.Sample(&f.ray, p.PointAt(at), f.walker.Wavelengths(), &f.points[point]) == 0 {
		return nil
	}
	return f.walker.Shine(&f.ray, f.numbers[:p.Lobes.Bounces])
}

// follow fits the pencils of a chain that has some probability, and of all that go on from it.
func (f *fitter) follow(chain *pencil.Light, probability float32) {
	v := f.shine(chain, 0, geom.Vec2{})
	if v == nil || !f.walker.ShadeShone() {
		return
	}
	specular, n := lobes.SpecularOf(&v.BSDF)
	if chain.Lobes.Bounces > 0 && v.TakesCaustics() && len(f.pencils) < maxCellPencils {
		f.misfit += probability * f.fit(*chain, v, probability)
	}
	for _, lobe := range specular[:n] {
		if longer := *chain; chain.Lobes.Bounces < min(lobes.MaxBounces, f.tracer.Plan.MaxDepth-1) && probability*lobe.Probability >= leastChain {
			f.numbers[chain.Lobes.Bounces] = lobe.Number
			longer.Lobes, longer.Boost = chain.Lobes.With(lobe.Window), chain.Boost/lobe.Window.Width()
			f.follow(&longer, probability*lobe.Probability)
		}
	}
}

// fit completes a pencil whose axial ray has landed at v, and keeps it if it is of any use. It returns its part of the misfit.
func (f *fitter) fit(p pencil.Light, v *path.Vertex, probability float32) (misfit float32) {
	p.Patch, p.ToLight = pencil.Patch{Landing: v.Landing(), Thickness: geom.Far}, v.Incoming.Neg()
	p.Tangent = geom.NewFrame(p.Normal)
	p.Transmittance = probability * v.Throughput.Mean() * f.ray.EmissionPDF / f.ray.Radiance.Mean()
	pixel := f.tracer.FootprintAt(p.P)
	penumbra, ok := f.fitMaps(&p)
	// Cells that are far smaller than a pixel or than the penumbra would only be many.
	worthDividing := p.Reach > max(pixel/4, penumbra)
	if !ok {
		return boolToFloat(worthDividing)
	}

	var patch float32
	for i := range 9 {
		patch = max(patch, p.Map.At(f.corner(float32(i%3)/2, float32(i/3)/2)).Len())
	}
	p.Tolerance = min(f.precision*max(pixel, patch/2, penumbra), max(pixel, penumbra/2)/2)
	radius := patch + penumbra + p.Offset.Len() + p.Tolerance
	p.Thickness = 0.35 * radius

	checks, covered := [...]geom.Vec2{{X: -f.step.X, Y: -f.step.Y}, {X: f.step.X, Y: -f.step.Y}}, false
	for _, at := range checks {
		err := float32(1)
		if f.shine(&p, 0, at) != nil {
			if miss, spread := p.Miss(f.walker.Shone()); spread > 0 {
				err, covered = min(miss/p.Tolerance, 1), covered || miss < keepMiss*p.Tolerance
			}
		}
		misfit += err * err / float32(len(checks))
	}
	if covered && radius < geom.Far {
		f.pencils, f.balls = append(f.pencils, p), append(f.balls, hashgrid.Ball{Centre: p.P, Radius: 1.07 * radius})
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
func (f *fitter) fitMaps(p *pencil.Light) (penumbra float32, ok bool) {
	ok = true
	landing := func(point int, at geom.Vec2) geom.Vec2 {
		if ok {
			if v := f.shine(p, point, at); v != nil && p.Holds(v.Landing()) {
				return p.Tangent.InPlane(v.P.Sub(p.P))
			}
		}
		ok = false
		return geom.Vec2{}
	}
	if p.TiltedCells > 0 {
		first, second := landing(1, geom.Vec2{}), landing(2, geom.Vec2{})
		shift := func(tilt geom.Vec2) geom.Vec2 {
			u := geom.Solve2(f.tilts[1].Sub(f.tilts[0]), f.tilts[2].Sub(f.tilts[0]), tilt)
			return first.Scale(u.X).AddScaled(second, u.Y)
		}
		p.TiltX, p.TiltY, p.Offset = shift(geom.Vec2{X: 1}), shift(geom.Vec2{Y: 1}), shift(f.tilts[0].Scale(-1))
		if penumbra = p.Source.AngularRadius(p.Start) * max(p.TiltX.Len(), p.TiltY.Len()); !(penumbra < geom.Far) {
			return 0, false
		}
	}
	var values [len(quadratic.Stencil)]geom.Vec2
	for i, at := range quadratic.Stencil {
		values[i] = landing(0, geom.Vec2{X: at.X * f.step.X, Y: at.Y * f.step.Y})
	}
	p.Map = quadratic.Fit(&values, f.step)
	return penumbra, ok
}
