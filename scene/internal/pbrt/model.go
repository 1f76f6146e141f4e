package pbrt

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/models"
	"github.com/metrolight/metrolight/scene/internal/source"
	"github.com/metrolight/metrolight/scene/internal/studio"
)

// anyMaterial stands for all the materials of a model that are not replaced by name.
const anyMaterial = "*"

// modelFile is a model in another format. The shapes that place it share it, so nothing changes it.
type modelFile struct {
	*model.Scene
	warnings  []source.Warning
	materials []string // their names, sorted
	extent    geom.Box // measured from its Origin
}

func (a *assets) model(path string) (*modelFile, error) {
	return a.models.Get(path, func() (*modelFile, error) {
		s, warnings, err := models.ReadPart(a.files, path)
		if err != nil {
			return nil, err
		}
		names := map[string]bool{}
		for shape := range models.Shapes(s) {
			if shape.MaterialName != "" {
				names[norm.NFC.String(shape.MaterialName)] = true
			}
		}
		return &modelFile{s, warnings, keys(names), studio.Bounds(s)}, nil
	})
}

// namesModel is like namesMesh, for a model in any format.
func (s *statement) namesModel(p *param) bool {
	return p.isOneString() && p.name == "filename" && s.kind() == "model" && s.directive.name == "Shape"
}

// placeModel builds a Shape "model" that is in no object.
func (e *element) placeModel() {
	o := &object{bounds: geom.EmptyBox()}
	e.addModel(o)
	e.scene.Shapes = append(append(e.scene.Shapes, o.shared.Shapes...), o.emitters...)
	e.scene.Lights, e.moving = append(e.scene.Lights, o.lights...), append(e.moving, o.moving...)
	for _, n := range o.nested {
		e.scene.Instances = append(e.scene.Instances, n.Instance)
	}
}

// addModel adds the shapes, instances and lights of a Shape "model" to an object.
func (e *element) addModel(o *object) {
	defer e.finish()
	name := e.text("filename")
	if !e.require(name, "string filename") {
		return
	}
	file := load(e, name, e.assets.model)
	if file == nil {
		return
	}
	e.passOn(file.warnings)
	e.scene.Revision = max(e.scene.Revision, file.Revision)
	e.measureFrom(file.Origin, e.outer)
	d, hasLights := e.newDresser(file, name), e.boolean("lights", true)
	if e.isFlattened() {
		e.warn(e.pos, "the transform of this model is singular; it is left out")
		e.ignoreRest()
		return
	}
	start, motion := e.startTransform(), e.motionBetween(e.ctm)
	e.checkRange("model", start.Box(file.extent))
	place := model.Instance{ToWorld: start}
	if motion != nil {
		place = movingInstance(nil, motion)
		e.checkRange("model", motion.Box(file.extent))
	}
	place.Name = e.label("name")
	group := e.label("lightgroup")
	if e.err != nil {
		return
	}

	for _, s := range file.Shapes {
		e.addModelShape(o, d.dress(s), start, motion)
	}
	for _, in := range file.Instances {
		part := d.dressObject(in.Object)
		if e.copied += 1 + len(part.emitters); e.copied > maxRepeats {
			e.fail(e.pos, "instances place more than %d lights, moving shapes and parts of models", maxRepeats)
			return
		}
		for _, s := range part.emitters {
			s.ToWorld, s.Name = in.ToWorld.Mul(s.ToWorld), cmp.Or(place.Name, in.Name, s.Name)
			e.addModelShape(o, s, start, motion)
		}
		if in.Object = &part.shared; len(part.shared.Shapes) > 0 {
			o.nested = append(o.nested, nestedInstance{e.nest(&place, nestedInstance{in, part.bounds}), part.bounds})
		}
	}
	for i := 0; hasLights && i < len(file.Lights); i++ {
		l := e.movedLight(file.Lights[i], start)
		l.Group = group
		if _, l.Medium = e.mediaAround(); motion != nil {
			e.warnOfMovingLight()
		}
		o.lights = append(o.lights, l)
	}
}

// addModelShape adds a shape that is in the space of its model.
func (e *element) addModelShape(o *object, s model.Shape, start geom.Transform, motion *geom.Motion) {
	if motion != nil && s.Emission != nil {
		e.warnOfMovingLight()
		motion = nil
	}
	if motion == nil {
		s.ToWorld = start.Mul(s.ToWorld)
		e.invert(s.ToWorld)
	}
	o.add(&s, motion)
}

// movedLight returns a model's light under one more transform. It grows with that, and keeps its intensity.
func (e *element) movedLight(l model.Light, t geom.Transform) model.Light {
	l.ToWorld, l.Radius = t.Mul(l.ToWorld), l.Radius*float32(math.Cbrt(math.Abs(t.Determinant())))
	e.invert(l.ToWorld)
	return l
}

// dresser gives the shapes of a model what a Shape directive and its graphics state say of them.
type dresser struct {
	*element
	replacements map[string]replacement // by the model's name for them
	objects      map[*model.Object]*object
}

// replacement is a material of the scene that takes the place of a model's. Its name may be empty.
type replacement struct {
	material
	name string
}

// newDresser reads "materials", which has pairs of a name in the model that file names and a named material.
func (e *element) newDresser(m *modelFile, file *param) *dresser {
	d := &dresser{e, map[string]replacement{}, map[*model.Object]*object{}}
	p := e.find("materials", typeString)
	if p == nil {
		return d
	}
	if len(p.strings)%2 != 0 {
		e.fail(p.pos, "%q needs pairs: the name of a material of the model, and then the named material that takes its place", p)
		return d
	}
	for pair := range slices.Chunk(p.strings, 2) {
		name := norm.NFC.String(pair[0])
		switch _, repeated := d.replacements[name]; {
		case repeated:
			e.fail(p.pos, "the material %q is replaced twice", name)
		case name != anyMaterial && !slices.Contains(m.materials, name):
			e.fail(p.pos, "%s has no material %q: %s%s", file.strings[0], name, listMaterials(m.materials), suggest(name, m.materials))
		}
		d.replacements[name] = replacement{e.materials.use(e, p.pos, pair[1]), norm.NFC.String(pair[1])}
	}
	return d
}

func listMaterials(names []string) string {
	const most = 40
	if len(names) == 0 {
		return fmt.Sprintf("it names none, and %q stands for all", anyMaterial)
	}
	var words []string
	for _, name := range names[:min(len(names), most)] {
		words = append(words, strconv.Quote(name))
	}
	if len(names) > most {
		words = append(words, fmt.Sprint("and ", len(names)-most, " more"))
	}
	return "it has " + strings.Join(words, ", ")
}

// replacement returns the material that takes the place of a shape's, if one does. Where the
// model has neither a material nor colours that is the current material, once the file has set one.
func (d *dresser) replacement(s *model.Shape) (m replacement, ok bool) {
	for _, name := range [2]string{norm.NFC.String(s.MaterialName), anyMaterial} {
		if m, ok = d.replacements[name]; ok {
			return m, true
		}
	}
	if isImplicit := d.material.directive.name == ""; isImplicit || s.MaterialName != "" || s.Mesh.Colors != nil {
		return m, false
	}
	return replacement{d.material.get(), d.ownMaterialName()}, true
}

func (d *dresser) dress(s model.Shape) model.Shape {
	inside, outside := d.mediaAround()
	if m, ok := d.replacement(&s); ok {
		s.Material, s.Alpha, s.Emission, s.Inside, s.CullBackFaces = m.Material, m.opacity, nil, nil, false
		s.Solid, s.MaterialName = m.Material == nil || m.Index() != nil, m.name
	}
	if s.Outside = outside; s.Inside == nil {
		s.Inside = inside
	}
	if d.emission != nil && s.Material != nil {
		s.Emission = d.emission.get()
	}
	s.Reversed = s.Reversed != d.reversed
	d.setFlags(&s)
	d.setNames(&s)
	return s
}

// dressObject returns the shapes of one of the model's objects, some of which may emit now.
func (d *dresser) dressObject(original *model.Object) *object {
	if d.objects[original] == nil {
		o := &object{bounds: geom.EmptyBox()}
		for _, s := range original.Shapes {
			o.add(new(d.dress(s)), nil)
		}
		d.objects[original] = o
	}
	return d.objects[original]
}
