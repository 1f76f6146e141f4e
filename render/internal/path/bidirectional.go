package path

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/camera"
)

// maxConnections is about the most that a sample's two subpaths make for the paths of one depth. The many strategies
// of a longer path are much alike, and to try them all would take time and memory as the square of the depth.
const maxConnections = 16

// connectionStride returns how many connections of some depth there are for each that is tried.
func connectionStride(depth int) int { return (depth + maxConnections - 2) / maxConnections }

// connectSubpaths is S, T > 1: the i-th vertex of the camera subpath is connected to the tip of the light subpath.
func (c *connector) connectSubpaths(i int) {
	c.Work += connectionWork
	x, y, k := c.fromCamera.Vertices[i], c.fromLight.Tip(), &c.connection
	span := y.P.Sub(x.P)
	falloff := 1 / span.Len2()
	if !(falloff < geom.Far) {
		return
	}
	dir := span.Scale(geom.Sqrt(falloff))
	var atX, atY densities
	if atX.pdf, atX.reverse = x.eval(&k.Value, dir); atX.pdf == 0 {
		return
	}
	var f spectrum.Sampled
	if atY.pdf, atY.reverse = y.eval(&f, dir.Neg()); atY.pdf == 0 {
		return
	}
	strategy := Strategy{c.fromLight.Last + 1, i + 1}
	k.begin(strategy, c.position, c.Plan.Connections/float32(connectionStride(strategy.Depth())))
	k.include(x, c.world.Chromatic)
	k.include(y, c.world.Chromatic)
	k.LightSideRate = y.Survival * y.GuidedPDF
	k.Value.Mul(&k.Value, &x.Throughput)
	f.Mul(&f, &y.Throughput)
	k.Value.MulScale(&k.Value, &f, falloff)
	k.mis.forConnection(c.Plan, i, x, y, atX, atY, dir, falloff)
	if k.leaveTail(x, atX.pdf); c.world.Smoothed {
		k.noteGrazing(x)
	}
	if c.shadowRoulette() {
		c.traceShadowSegment(x.RayOrigin(dir), y.RayOrigin(dir.Neg()), x.MediumTowards(dir))
	}
}

// connectToCamera is T = 1, or light tracing: the tip of the light subpath is connected to the camera.
func (c *connector) connectToCamera() {
	c.Work += connectionWork
	v, k := c.fromLight.Tip(), &c.connection
	var sight camera.Projection
	if !c.camera.Project(&sight, v.P, c.lens) {
		return
	}
	dir := sight.Origin.Sub(v.P).Unit()
	pdf, reverse := v.eval(&k.Value, dir)
	if pdf == 0 || !v.showsTo(dir) {
		return
	}
	k.begin(Strategy{c.fromLight.Last + 1, 1}, sight.Position, c.Plan.LightSubpaths)
	k.include(v, c.world.Chromatic)
	k.Value.MulScale(&k.Value, &v.Throughput, sight.PDF*sight.Weight)
	k.mis.forLightTracing(c.Plan, &c.fromLight, dir, sight.PDF, reverse)
	if c.shadowRoulette() {
		c.traceFromCamera(sight.Origin, v.RayOrigin(dir))
	}
}
