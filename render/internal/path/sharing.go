package path

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
)

// Package reuse shares the tail of a camera subpath, which is all from its vertex of rank two on. Light that
// may be shared has a higher ceiling. Both passes must agree on that, so it is worked out as a path is made.

// MaxSharedDepth is the most times that shared light has scattered before it reaches a receiver. It bounds the memory of a batch.
const MaxSharedDepth = 12

// A tail is worth at most maxWorth samples, and half as many at halfSharpness.
const maxWorth, halfSharpness = 8, 8

// unshared is the sharpness of a path whose tail is not shared.
const unshared = geom.Far

// TailWorth returns about how many samples a bright tail counts as, once it is shared. That
// falls with its sharpness: the sum of the densities of the bounces at ranks one and two.
func TailWorth(sharpness float32) float32 {
	return geom.Clamp(maxWorth*halfSharpness/(halfSharpness+sharpness), 1, maxWorth)
}

// receiverWorth is how many samples a tail is worth for each receiver that it is offered to. Some do not see it, and some have little use for it.
const receiverWorth = 0.25

// Worth returns how many samples a contribution counts as, once it has been shared.
func (p *Plan) Worth(c *Contribution) float32 {
	return geom.Clamp(receiverWorth*p.Spread*c.Level, 1, c.Reuse)
}

// Reflects reports whether a material, as it has been shaded, can be a receiver or the start of a tail.
func Reflects(m *bsdf.Material, f *bsdf.BSDF) bool {
	return f.HasDiffuseLobe() || f.IsDiffuseSheet() || !f.IsSpecular() && m.OnlyReflects()
}

// MayShare reports whether v could be either end of the segment that a shared tail hangs on.
func (v *Vertex) MayShare() bool {
	return v.InVacuum && v.Primitive != nil && !v.Fibre && Reflects(v.Primitive.Material, &v.BSDF)
}

// sharpnessWith returns the sharpness of a path that leaves v with some density.
func (v *Vertex) sharpnessWith(pdf float32) float32 {
	switch {
	case v.Rank > 2:
		return v.sharpness
	case v.sharpness == unshared || !v.MayShare():
		return unshared
	}
	return v.sharpness + pdf
}

// follow gives v its rank and its sharpness, given the bounce that leads to it from another.
func (v *Vertex) follow(from *Vertex, scatter *bsdf.Scatter) {
	v.Rank, v.sharpness = from.Rank+1, from.sharpnessWith(scatter.PDF)
	switch {
	case from.Rank == 1 && !from.Connectable && from.InVacuum && !from.dispersed && !from.Primitive.Material.NeedsChoice():
		v.Rank, v.sharpness = 1, from.sharpness
	case from.Rank <= 2 && scatter.Specular:
		v.sharpness = unshared
	case from.Rank == 1 && v.sharpness != unshared: // a tail is worth as much to the other receivers, however dark this one is
		v.RouletteScale = 1 / (v.Throughput.Max() + 1e-20)
	}
}

// TailDepth returns how often the light of a contribution scatters before it reaches the receiver, given the camera subpath's last vertex in it.
func (c *Contribution) TailDepth(last *Vertex) int {
	return int(last.Rank) + c.Strategy.S - 2 + int(c.Bounces)
}
