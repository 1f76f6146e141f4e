package world

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bvh"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/shape"
)

// emitter is a primitive that emits, and has yet to get its lights.
type emitter struct {
	prim      *Primitive
	triangles bvh.Mesh
	emission  *model.Emission
	group     light.Group
	invisible bool
}

func (e *emitter) triangle(i int) shape.Triangle {
	t := shape.Triangle{Vertices: e.triangles.Vertices(i)}
	t.A, t.B, t.C = e.triangles.Corners(i)
	return t
}

// addAreaLights makes the lights of the emitters, once rays can be cast.
func (b *builder) addAreaLights() {
	c := NewIntersector(b.world)
	for i := range b.emitters {
		e, prim := &b.emitters[i], b.emitters[i].prim
		e.keepClear(c)
		source := light.Emitter{Emission: e.emission, Alpha: prim.Alpha, Invisible: e.invisible, Hidden: prim.hidden, Inside: prim.Inside, Outside: prim.Outside}
		if prim.firstLight = len(b.lights); prim.quadric != nil {
			b.addLight(source.Quadric(prim.quadric), e.group)
		}
		for j := range len(e.triangles.Indices) / 3 {
			b.addLight(source.Triangle(&prim.mesh, e.triangle(j)), e.group)
		}
	}
}

func (b *builder) addLight(l light.Light, group light.Group) {
	l.Group = group
	b.lights = append(b.lights, l)
}

// keepClear makes the emitter's rays start beyond any surface that it is flush with. A large ceiling is rounded more coarsely than its lamp.
func (e *emitter) keepClear(c *Intersector) {
	const probes = 8
	var s geom.Surface
	clearance := func() (most float32) {
		c.layers = c.layerOrder[:0]
		if c.addCoincident(&s); len(c.layers) > 1 || e.invisible {
			for _, l := range c.layers {
				most = max(most, l.Offset)
			}
		}
		return most
	}
	if q := e.prim.quadric; q != nil {
		q.Sample(&s, 0.4, 0.4, shape.Normals)
		q.KeepClear(clearance())
	}
	count, mesh := len(e.triangles.Indices)/3, &e.prim.mesh
	var most float32
	for i := 0; i < count; i += (count + probes - 1) / probes {
		if t := e.triangle(i); bvh.HasArea(t.A, t.B, t.C) {
			mesh.Surface(&s, &t, 0.3, 0.35, shape.Normals)
			most = max(most, clearance())
		}
	}
	mesh.Clearance = most
}
