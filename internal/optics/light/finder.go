package light

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bvh"
)

// lamps are the lights that have a size but no surface: balls and panels. They are not among
// the scene's shapes, so they cast no shadows, and a ray that takes their light goes on through them.
type lamps struct {
	lights []*Light
	boxes  *bvh.Tree // nil if there are none
}

func newLamps(finite []*Light) (all lamps) {
	var boxes []geom.Box
	for _, l := range finite {
		if l.isLamp() {
			all.lights, boxes = append(all.lights, l), append(boxes, l.bound().box)
		}
	}
	if len(boxes) > 0 {
		all.boxes = bvh.Build(nil, boxes)
	}
	return all
}

// HasLamps reports whether there is anything for a Finder to find.
func (s *Set) HasLamps() bool { return s.lamps.boxes != nil }

// Finder finds the lamps that a ray passes through, for one goroutine. It is large, so keep it and use it again.
type Finder struct {
	query  bvh.Query
	set    *Set
	p, dir geom.Vec
	far    float32
	direct bool // the ray comes straight from the camera
}

// Start aims the finder from p along a unit vector, as far as a distance, in a Set that HasLamps.
// A ray that comes straight from the camera misses the lamps that are hidden from it.
func (f *Finder) Start(s *Set, p, dir geom.Vec, far float32, fromCamera bool) {
	const slack = 1 + 1e-5 // for a lamp that is flush with the surface at far
	f.set, f.p, f.dir, f.far, f.direct = s, p, dir, far*slack, fromCamera
	f.query.Start(s.lamps.boxes, p, dir, f.far)
}

// Next sets r to the light from another lamp on the ray, as Set.Le does, or reports false. They come in no order.
func (f *Finder) Next(r *Ray, w spectrum.Wavelengths) bool {
	for i := f.query.AnyHit(); i != bvh.Done; i = f.query.AnyHit() {
		if l := f.set.lamps.lights[i]; (!f.direct || !l.hidden) && f.set.Le(r, l, nil, f.p, f.dir, w) && r.Distance < f.far {
			return true
		}
	}
	return false
}
