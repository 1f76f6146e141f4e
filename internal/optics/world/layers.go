package world

import (
	"cmp"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/shape"
)

// Surfaces coincide if they are parallel, and so near that a ray which leaves one would start beyond the
// other. They are then the layers of one surface. A ray meets them in an order that rounding has no part in, and leaves them all at once.

const (
	maxLayers = 8

	// layerGap is how far apart layers may be, in units of the larger Offset.
	layerGap = 1.5

	// leastLayerCosine is that between the normals of two layers.
	leastLayerCosine = 0.999
)

// layer is one of the surfaces at a point.
type layer struct {
	geom.Surface
	prim     *Primitive
	triangle int
	instance *instance
	solid    *solid // nil unless the primitive nests
	rank     rank
}

// rank puts layers in order: a ray meets the higher first.
type rank uint8

const (
	dividing   rank = iota // it has no material
	glazing                // a thin pane
	refracting             // the boundary of glass or of a liquid
	reverse                // the back of a surface that has only a front
	scattering
	perforated // it scatters, and has holes through which lower layers show
	emitting   // towards the ray
)

// rankOf returns the rank of a primitive for a ray that meets its front, or its back.
func rankOf(p *Primitive, fromFront bool) rank {
	switch {
	case p.Material == nil:
		return dividing
	case p.firstLight >= 0 && (fromFront || p.emitsBehind):
		return emitting
	case p.Material.IsPane():
		return glazing
	case p.index > 0:
		return refracting
	case !fromFront && (p.culled || p.firstLight >= 0):
		return reverse
	case p.Alpha != nil:
		return perforated
	}
	return scattering
}

func (l *layer) size() float32 {
	if l.instance == nil {
		return l.prim.size
	}
	return l.prim.size * l.instance.scale
}

// sortLayers puts c.layers in the order in which a ray along dir meets them. Within a rank, solids go by their precedence.
// Of other surfaces the smaller is first, as a picture is on its wall, then one that faces the ray, and then the later in the scene.
func (c *Intersector) sortLayers(dir geom.Vec) {
	for i := range c.layers {
		l := c.layers[i]
		l.rank = rankOf(l.prim, l.Ng.Dot(dir) < 0)
	}
	facing := func(l *layer) float32 {
		if l.rank <= refracting { // light that passes must meet the same layer from both sides
			return 0
		}
		return geom.CopySign(1, l.Ng.Dot(dir))
	}
	placed := func(l *layer) int {
		if l.instance == nil {
			return -1
		}
		return int(l.instance.number)
	}
	slices.SortFunc(c.layers, func(a, b *layer) int {
		if a.rank == b.rank && a.solid != nil && b.solid != nil && a.solid != b.solid {
			return precedence(a.solid, b.solid)
		}
		return cmp.Or(cmp.Compare(b.rank, a.rank), cmp.Compare(a.size(), b.size()), cmp.Compare(facing(a), facing(b)),
			cmp.Compare(b.prim.number, a.prim.number), cmp.Compare(placed(b), placed(a)), cmp.Compare(b.triangle, a.triangle))
	})
}

// addLayer adds a layer to c.layers, for the caller to give it its Surface.
func (c *Intersector) addLayer(at *candidate) *layer {
	l := &c.layerStore[len(c.layers)]
	l.prim, l.triangle = c.identify(at)
	if l.instance, l.solid = at.instance, nil; l.prim.nests {
		l.solid = c.world.solidAt(l.prim, l.triangle, l.instance)
	}
	c.layers = append(c.layers, l)
	return l
}

// addCoincident adds to c.layers the other surfaces that coincide with s. It gives them all an Offset that clears the rest.
func (c *Intersector) addCoincident(s *geom.Surface) {
	known := len(c.layers)
	reach := 2 * layerGap * max(s.Offset, shape.OffsetRatio*c.world.extent)
	c.eachCrossing(s.P.AddScaled(s.Ng, -reach), s.Ng, 2*reach, func(at *candidate) {
		if len(c.layers) == maxLayers {
			return
		}
		l := c.addLayer(at)
		c.describe(&l.Surface, at)
		if geom.Abs(l.P.Sub(s.P).Dot(s.Ng)) > layerGap*max(l.Offset, s.Offset) || geom.Abs(l.Ng.Dot(s.Ng)) < leastLayerCosine ||
			known > 0 && l.repeats(c.layers[0]) {
			c.layers = c.layers[:len(c.layers)-1]
		}
	})

	var offsets [maxLayers]float32
	for i, l := range c.layers {
		for _, other := range c.layers {
			offsets[i] = max(offsets[i], geom.Abs(other.P.Sub(l.P).Dot(s.Ng))+other.Offset)
		}
	}
	for i, l := range c.layers {
		l.Offset = offsets[i]
	}
}

// repeats reports whether l is another layer found again, or the next triangle of its surface.
func (l *layer) repeats(other *layer) bool {
	return l.prim == other.prim && l.instance == other.instance && l.solid == other.solid && l.Ng.Dot(other.Ng) > 0
}
