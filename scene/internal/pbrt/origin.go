package pbrt

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

// Most scenes are built as pbrt builds them, in single precision. One at survey coordinates would lose its detail, and
// so would one that brings such coordinates back to the origin. The first walk finds that out, and a second makes the
// scene precise: the transform of each element is then composed in double precision, between an origin among its own
// points and that of the scene or of its object, and only then rounded.

// reach is what the walk has seen of the transforms.
type reach struct {
	far     bool // some translation is large, in the units of either side
	drifted bool // large ones have cancelled, and left their rounding errors
}

func (r *reach) note(rounded *geom.Transform, exact *survey.Transform) {
	distance := exact.Origin.MaxAbs()
	r.far = r.far || survey.Far(distance, 0) || survey.Far(distance/exact.Stretch(), 0)
	drift := survey.PointOf(rounded.Origin()).Sub(exact.Origin).MaxAbs()
	r.drifted = r.drifted || drift > max(1e-3, 0x1p-14*distance)
}

// chooseOrigin returns the origin of a scene that has been walked, and whether it has to be precise.
func (r *reader) chooseOrigin() (origin survey.Point, precise bool) {
	hasCamera := r.options["Camera"] != nil
	if r.err != nil || !r.reach.far && hasCamera {
		return origin, false
	}
	var places []survey.Point
	whole, objects := geom.EmptyBox(), map[*[]*element]geom.Box{}
	for _, e := range r.placed {
		box := e.extent(objects)
		if box.IsEmpty() {
			continue
		}
		centre, t := survey.PointOf(box.Centre()), &e.exact[0]
		if e.members == nil {
			places, whole = append(places, t.Point(centre)), whole.Union(e.ctm[0].Box(box))
		}
		isBroughtBack := originOf(box) != survey.Point{} && survey.Far(centre.MaxAbs(), t.Point(centre).MaxAbs()/t.Stretch())
		precise = precise || isBroughtBack
	}
	if origin = originOf(whole); hasCamera {
		origin = survey.OriginSeenFrom(r.cameraPosition(), places)
	}
	return origin, precise || r.reach.drifted || origin != survey.Point{}
}

// placeCamera sets the camera, whose transform starts from the world.
func (r *reader) placeCamera(s *statement) {
	r.setCamera(s)
	r.exactSpaces["camera"] = &exactTransforms{r.state.exact[0].Inverse(), r.state.exact[1].Inverse()}
	if r.precise {
		r.options["Camera"].measureFrom(r.scene.Origin, survey.Point{})
	}
}

// cameraPosition returns where the camera is halfway between its keyframes, in the coordinates of the file.
func (r *reader) cameraPosition() survey.Point {
	camera := r.options["Camera"]
	if camera == nil {
		return survey.Point{}
	}
	return camera.exact[0].Inverse().Origin.Add(camera.exact[1].Inverse().Origin).Scale(0.5)
}

// extent returns a rough box around a shape or an instance, in its own coordinates. It is empty
// if there is a fault, which building reports. Those of objects are remembered by their members.
func (e *element) extent(objects map[*[]*element]geom.Box) geom.Box {
	box := geom.EmptyBox()
	if e.directive.name == "ObjectInstance" {
		d := e.objects.lookup(e, e.kind())
		if d == nil {
			return box
		}
		if _, ok := objects[d.members]; !ok {
			objects[d.members] = extentOfMembers(*d.members)
		}
		return objects[d.members]
	}
	switch e.kind() {
	case "plymesh":
		if f := peekFile(e, e.assets.mesh); f != nil {
			box = f.extent()
		}
	case "model":
		if f := peekFile(e, e.assets.model); f != nil {
			shift := geom.Translation(survey.Point(f.Origin).Rounded())
			box = shift.Box(f.extent)
		}
	case "sphere", "cylinder", "disk":
		radius := float32(1)
		if p := e.peek("radius", typeFloat); p != nil && len(p.floats) > 0 {
			radius = p.floats[0]
		}
		box = box.Grow(geom.V(radius, radius, radius)).Grow(geom.V(-radius, -radius, -radius))
	default:
		p := e.peek("P", typeTriple)
		for i := 0; p != nil && i+3 <= len(p.floats); i += 3 {
			box = box.Grow(vec(p.floats[i:]))
		}
	}
	return box
}

// peekFile returns what read makes of the file that e names, or nil if it cannot.
func peekFile[T any](e *element, read func(path string) (*T, error)) *T {
	p := e.peek("filename", typeString)
	if p == nil || !p.isOneString() {
		return nil
	}
	path, err := e.assets.resolve(p.pos, p.strings[0])
	if err != nil {
		return nil
	}
	asset, _ := read(path)
	return asset
}

func extentOfMembers(members []*element) geom.Box {
	box := geom.EmptyBox()
	for _, e := range members {
		t := e.exact[0].Rounded()
		box = box.Union(t.Box(e.extent(nil)))
	}
	return box
}

// originOf returns what to take off the coordinates of something that fills a box.
func originOf(box geom.Box) survey.Point {
	if box.IsEmpty() {
		return survey.Point{}
	}
	return survey.Origin(survey.PointOf(box.Min), survey.PointOf(box.Max))
}

// between is survey.Transform.Between for both transforms, rounded.
func (t *exactTransforms) between(inner, outer survey.Point) transforms {
	return transforms{t[0].Between(inner, outer).Rounded(), t[1].Between(inner, outer).Rounded()}
}

// measureFrom sets the origins on both sides of the element's transform.
func (e *element) measureFrom(inner, outer survey.Point) {
	e.inner, e.outer, e.ctm = inner, outer, e.exact.between(inner, outer)
}

// centreOnShape gives a shape of a precise scene an origin among its points. It may not have one
// if it turns, since it does so about its origin, nor if a texture of its coordinates displaces it.
func (e *element) centreOnShape() {
	if !e.precise || e.has("displacement") {
		return
	}
	if a, b := &e.exact[0], &e.exact[1]; a.X == b.X && a.Y == b.Y && a.Z == b.Z {
		e.measureFrom(originOf(e.extent(nil)), e.outer)
	}
}

// centreOn gives a light or a medium of a precise scene its origin at the point that a parameter has.
func (e *element) centreOn(name string) {
	p := e.peek(name, typeTriple)
	if !e.precise || p == nil || len(p.floats) != 3 {
		return
	}
	e.measureFrom(p.remainders.Restore(0, vec(p.floats)), e.scene.Origin)
	if e.v3 && e.kind() == "point" { // it moves the light after the current transform
		e.ctm = e.exact.between(survey.Point{}, e.outer.Sub(e.inner))
	}
}

// point is like vector, for a point that the element's transform applies to.
func (e *element) point(name string, fallback geom.Vec) geom.Vec {
	if p := e.findN(name, typeTriple, 3); p != nil {
		return e.points(p)[0]
	}
	return survey.PointOf(fallback).Sub(e.inner).Rounded()
}

// points returns the values of p, which may be nil, as points that the element's transform applies to.
func (e *element) points(p *param) []geom.Vec { return e.pointsFrom(e.inner, p) }

// pointsFrom returns the values of p, which may be nil, as points that are measured from an origin.
func (e *element) pointsFrom(origin survey.Point, p *param) []geom.Vec {
	points := vectors[geom.Vec](e, p)
	if points == nil || origin == (survey.Point{}) {
		return points
	}
	return p.remainders.Shift(points, origin)
}
