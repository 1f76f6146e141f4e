package obj

import (
	"errors"
	"io/fs"
	"regexp"
	"slices"
	"strings"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/source"
	"github.com/metrolight/metrolight/scene/internal/studio"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

type reader struct {
	geometry
	files *source.Files
	log   source.Log

	materials map[string]*material
	libraries map[string]bool // by path, those that have been read
	missing   bool            // some library was not found
	smoothing source.Pos      // the first smoothing group
}

// Read returns the scene in an OBJ file, and what it left out or supplied.
func Read(files *source.Files, path string) (*model.Scene, []source.Warning, error) {
	text, err := files.ReadText(path)
	if err != nil {
		return nil, nil, err
	}
	// Faces are cut as they come, so the first vertex stands in for the origin until all are known.
	r, err := parse(files, path, text, nil)
	if err != nil {
		return nil, nil, err
	}
	if origin, changed := r.betterOrigin(); changed {
		if r, err = parse(files, path, text, &origin); err != nil {
			return nil, nil, err
		}
	}
	scene := studio.NewScene()
	if scene.Shapes, err = r.shapes(); err != nil {
		return nil, nil, err
	}
	if r.origin != nil {
		scene.Origin = *r.origin
	}
	if writerWithZUp.Match(text[:min(len(text), 256)]) {
		scene.Up = geom.Vec{Z: 1}
	}
	isSolid := func(s model.Shape) bool { return s.Solid }
	if scene.Origin != (survey.Point{}) || scene.Up != (geom.Vec{}) || r.painted || slices.ContainsFunc(scene.Shapes, isSolid) {
		scene.Revision = 2
	}
	return scene, r.log.Warnings, nil
}

// writerWithZUp matches the first comment of programs whose OBJ files have z as their vertical.
var writerWithZUp = regexp.MustCompile(`(?i)^\s*#.*\b(freecad|openscad)\b`)

// parse takes an origin off all positions. If that is nil, it guesses one.
func parse(files *source.Files, path string, text []byte, origin *survey.Point) (*reader, error) {
	r := newReader(files)
	r.origin = origin
	for keyword, s := range statements(path, text) {
		if err := r.statement(keyword, s); err != nil {
			return nil, err
		}
	}
	return r, nil
}

func newReader(files *source.Files) *reader {
	return &reader{
		geometry:  geometry{byKey: map[partKey]*part{}, laterUses: map[vertexKey]uint32{}},
		files:     files,
		materials: map[string]*material{},
		libraries: map[string]bool{},
	}
}

func (r *reader) statement(keyword []byte, s *statement) error {
	switch string(keyword) {
	case "v":
		return r.addPosition(s)
	case polypaint:
		r.addPolypaint(s.word())
	case "vt":
		return r.addUV(s)
	case "vn":
		return r.addNormal(s)
	case "f":
		return r.addFace(s)
	case "usemtl":
		r.material, r.named = s.name(), s.pos
	case "mtllib":
		return r.readLibraries(s.name(), s.pos)
	case "s":
		if group := s.name(); group != "off" && group != "0" && r.smoothing.Line == 0 {
			r.smoothing = s.pos
		}
	case "o":
		r.object = s.name()
	case "g":
		r.group = s.name()
	case "l", "p":
		r.log.Warnf(s.pos, "lines and points have no area, and are left out")
	default:
		r.unsupported(keyword, s.pos)
	}
	return nil
}

func (r *reader) unsupported(word []byte, pos source.Pos) {
	r.log.Warnf(pos, "%.40q is not supported, and is left out", word)
}

// libraryName ends at the extension, since both names and lists of them have spaces.
var libraryName = regexp.MustCompile(`(?i)[^\s"].*?(\.mtl"?(\s|$)|$)`)

func (r *reader) readLibraries(names string, pos source.Pos) error {
	for _, name := range libraryName.FindAllString(names, -1) {
		path, err := r.files.ResolveOrBeside(pos, strings.Trim(name, `" `), &r.log)
		if errors.Is(err, fs.ErrNotExist) {
			r.missing = true
			r.log.Warnf(pos, "material library %v, so its materials are grey", err)
			continue
		}
		if err != nil {
			return pos.Errorf("material library %w", err)
		}
		if r.libraries[path] {
			continue
		}
		r.libraries[path] = true
		text, err := r.files.ReadText(path)
		if err != nil {
			return err
		}
		if err := r.parseLibrary(path, text); err != nil {
			return err
		}
	}
	return nil
}

// shapes gives each part its material.
func (r *reader) shapes() ([]model.Shape, error) {
	if r.smoothing.Line > 0 && len(r.normals) == 0 {
		r.log.Warnf(r.smoothing, "smoothing groups are not supported, and there are no normals, so faces are flat")
	}
	for i, pos := range r.unlisted {
		if pos.Line > 0 {
			r.log.Warnf(pos, "faces name a %s where there is none, so they do without", indexed[i])
		}
	}
	var used []*material
	for _, p := range r.parts {
		used = append(used, r.materialOf(p))
	}
	if err := r.loadImages(used); err != nil {
		return nil, err
	}
	r.decodeColours()
	type key struct {
		*material
		hasColours bool
	}
	shapes, appearances := make([]model.Shape, len(used)), map[key]model.Shape{}
	for i, p := range r.parts {
		k := key{used[i], p.hasColours}
		if _, ok := appearances[k]; !ok {
			appearances[k] = k.appearance(k.hasColours)
		}
		shapes[i] = appearances[k]
		shapes[i].Mesh, shapes[i].ToWorld, shapes[i].MaterialName = &p.mesh, geom.Identity(), p.material
		if slices.Contains(noMaterial, p.material) {
			shapes[i].MaterialName = ""
		}
		if e := shapes[i].Emission; e != nil {
			e.Name = p.material
		}
	}
	return shapes, nil
}

// noMaterial has the names by which Blender says that there is none.
var noMaterial = []string{"", "(null)", "None"}

func (r *reader) materialOf(p *part) *material {
	m := r.materials[p.material]
	if m == nil {
		if !r.missing && !slices.Contains(noMaterial, p.material) {
			r.log.Warnf(p.named, "the material %.80q is not defined, so it is grey", p.material)
		}
		m = &material{}
		r.materials[p.material] = m
	}
	if m.isInvisible() && !m.fromBlender {
		r.log.Warnf(p.named, "the material %.80q would be invisible, so its d or Tr is taken to be reversed, and it is opaque", p.material)
		m.d = optional[float32]{1, true}
	}
	if !p.hasUVs && m.maps != [slots]*imageMap{} {
		r.log.Warnf(p.named, "the material %.80q has textures, but some of its faces have no texture coordinates", p.material)
	}
	return m
}
