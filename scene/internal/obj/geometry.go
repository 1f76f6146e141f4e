package obj

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/polygon"
	"github.com/metrolight/metrolight/scene/internal/source"
	"github.com/metrolight/metrolight/scene/internal/studio"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

// geometry gathers the faces of a file into meshes. OBJ indexes positions,
// texture coordinates and normals apart, where a mesh has one index for all.
type geometry struct {
	origin   *survey.Point            // what is taken off the positions; nil until the first
	unlisted [len(indexed)]source.Pos // the first face that names each attribute where there is none

	positions []geom.Vec
	uvs       []geom.Vec2
	normals   []geom.Vec
	colours   []geom.RGBA // of the positions, as far as the last that has one; an alpha of zero stands for none
	brightest float32     // the largest number in a colour
	painted   bool        // some colours are ZBrush's

	object, group string // the faces that follow are named after the first, or else the second

	material string     // for the faces that follow
	named    source.Pos // where it was chosen
	parts    []*part
	byKey    map[partKey]*part
	current  *part

	// Most positions make only one vertex, which a slice finds faster than a map.
	firstUse  []use
	laterUses map[vertexKey]uint32

	corners []corner
	face    []uint32
	cutter  polygon.Cutter
}

// part is the mesh of all faces that have the same material and attributes.
type part struct {
	partKey
	named source.Pos
	mesh  model.Mesh
}

type partKey struct {
	material                       string
	hasUVs, hasNormals, hasColours bool
}

// corner holds indices that count from one, or zero for none.
type corner struct{ position, uv, normal uint32 }

type vertexKey struct {
	part *part
	corner
}

type use struct {
	vertexKey
	index uint32
}

// usualSize is how large a model is guessed to be from its first vertex. A wrong guess costs only a second reading.
const usualSize = 1000

// betterOrigin returns the origin that suits all the faces, and whether the one that was guessed cannot stand for it.
func (g *geometry) betterOrigin() (origin survey.Point, changed bool) {
	box := geom.EmptyBox()
	for _, p := range g.parts {
		for _, position := range p.mesh.Positions {
			box = box.Grow(position)
		}
	}
	if box.IsEmpty() {
		return origin, false
	}
	guess := *g.origin
	origin = survey.Origin(survey.PointOf(box.Min).Add(guess), survey.PointOf(box.Max).Add(guess))
	if origin == (survey.Point{}) {
		return origin, guess != origin
	}
	return origin, guess.Sub(origin).MaxAbs() > float64(box.Size().MaxAbs())+1
}

// addPosition reads a position, and the colour that may follow it.
func (g *geometry) addPosition(s *statement) error {
	var x [6]float64
	n, err := s.numbers(x[:], 3)
	exact := survey.Point(x[:3])
	if g.origin == nil {
		g.origin = new(survey.Point)
		if survey.Far(exact.MaxAbs(), usualSize) {
			*g.origin = survey.Origin(exact, exact)
		}
	}
	p := exact.Sub(*g.origin).Rounded()
	if err == nil && !p.IsFinite() {
		err = s.pos.Errorf("the position is not finite")
	}
	if n == len(x) {
		c := geom.RGBA{source.FiniteOrZero(x[3]), source.FiniteOrZero(x[4]), source.FiniteOrZero(x[5]), 1}
		g.colours = append(append(g.colours, make([]geom.RGBA, len(g.positions)-len(g.colours))...), c)
		g.brightest = max(g.brightest, c[0], c[1], c[2])
	}
	g.positions, g.firstUse = append(g.positions, p), append(g.firstUse, use{})
	return err
}

// addPolypaint gives colours to the next positions that have none. Each is a mask, red, green and blue, in hexadecimal.
func (g *geometry) addPolypaint(digits []byte) {
	values, _ := hex.AppendDecode(nil, digits) // it is a comment to other programs, so what is not understood is no error
	for ; len(values) >= 4 && len(g.colours) < len(g.positions); values = values[4:] {
		g.colours, g.painted = append(g.colours, geom.RGBA{float32(values[1]) / 255, float32(values[2]) / 255, float32(values[3]) / 255, 1}), true
	}
}

func (g *geometry) hasColour(position uint32) bool {
	return int(position) <= len(g.colours) && g.colours[position-1][3] != 0
}

// decodeColours makes the colours of the meshes linear. Files have them in sRGB, up to either 1 or 255.
func (g *geometry) decodeColours() {
	white := float32(1)
	if g.brightest >= 2 {
		white = math.MaxUint8
	}
	for _, p := range g.parts {
		for i := range p.mesh.Colors {
			rgb := p.mesh.Colors[i][:3]
			for k, x := range rgb {
				rgb[k] = geom.Clamp(x/white, 0, 1)
			}
		}
		studio.DecodeColours(p.mesh.Colors)
	}
}

func (g *geometry) addUV(s *statement) error {
	var x [2]float64
	_, err := s.numbers(x[:], 1)
	g.uvs = append(g.uvs, geom.Vec2{X: source.FiniteOrZero(x[0]), Y: source.FiniteOrZero(x[1])})
	return err
}

func (g *geometry) addNormal(s *statement) error {
	var x [3]float64
	_, err := s.numbers(x[:], 3)
	g.normals = append(g.normals, geom.V(source.FiniteOrZero(x[0]), source.FiniteOrZero(x[1]), source.FiniteOrZero(x[2])))
	return err
}

func (g *geometry) addFace(s *statement) error {
	key := partKey{g.material, true, true, true}
	g.corners = g.corners[:0]
	for word := s.word(); word != nil; word = s.word() {
		c, err := g.parseCorner(word, s.pos)
		if err != nil {
			return err
		}
		if g.positions[c.position-1].MaxAbs() > model.MaxCoordinate {
			return s.pos.Errorf("vertex %d is more than %g units from the origin, too far to trace in single precision", c.position, model.MaxCoordinate)
		}
		key.hasUVs, key.hasNormals = key.hasUVs && c.uv != 0, key.hasNormals && c.normal != 0
		key.hasColours = key.hasColours && g.hasColour(c.position)
		g.corners = append(g.corners, c)
	}
	if n := len(g.corners); n < 3 || n > polygon.MaxCorners {
		return s.pos.Errorf("a face needs from 3 to %d corners, and this has %d", polygon.MaxCorners, n)
	}
	g.choosePart(key)
	g.face = g.face[:0]
	for _, c := range g.corners {
		g.face = append(g.face, g.vertex(c))
	}
	m := &g.current.mesh
	g.nameFaces(m)
	m.Indices = g.cutter.Append(m.Indices, g.face, m.Positions)
	return nil
}

// nameFaces gives the current name to the triangles that a mesh gets from now on.
func (g *geometry) nameFaces(m *model.Mesh) {
	var last string
	if n := len(m.Objects); n > 0 {
		last = m.Objects[n-1].Name
	}
	if name := cmp.Or(g.object, g.group); name != last {
		m.Objects = append(m.Objects, model.ObjectRun{First: len(m.Indices) / 3, Name: name})
	}
}

// indexed names what the indices of a corner stand for.
var indexed = [3]string{"vertex", "texture coordinate", "normal"}

// parseCorner reads v, v/vt, v//vn or v/vt/vn.
func (g *geometry) parseCorner(word []byte, pos source.Pos) (corner, error) {
	var indices [3]uint32
	counts := [3]int{len(g.positions), len(g.uvs), len(g.normals)}
	rest := word
	for i, count := range counts {
		field := rest
		if i < 2 {
			field, rest, _ = bytes.Cut(rest, []byte("/"))
		}
		if i > 0 && len(field) == 0 {
			continue
		}
		x, ok := source.ParseNumber(field)
		if !ok || x != math.Trunc(x) {
			return corner{}, pos.Errorf("%.40q is not a corner: write v, v/vt, v//vn or v/vt/vn", word)
		}
		if i > 0 && count == 0 { // many programs write these indices whether or not they write the list
			g.unlisted[i] = cmp.Or(g.unlisted[i], pos)
			continue
		}
		if x < 0 {
			x += float64(count + 1)
		}
		if x < 1 || x > float64(count) {
			return corner{}, pos.Errorf("%s index %.40s is out of range: there are %d so far, counted from 1", indexed[i], field, count)
		}
		indices[i] = uint32(x)
	}
	return corner{indices[0], indices[1], indices[2]}, nil
}

func (g *geometry) choosePart(key partKey) {
	if g.current != nil && g.current.partKey == key {
		return
	}
	if g.byKey[key] == nil {
		g.byKey[key] = &part{partKey: key, named: g.named}
		g.parts = append(g.parts, g.byKey[key])
	}
	g.current = g.byKey[key]
}

// vertex returns the index of a corner in the current part, adding it if it is new.
func (g *geometry) vertex(c corner) uint32 {
	key, m := vertexKey{g.current, c}, &g.current.mesh
	index := uint32(len(m.Positions))
	switch first := &g.firstUse[c.position-1]; {
	case first.vertexKey == key:
		return first.index
	case first.part == nil:
		*first = use{key, index}
	default:
		if known, ok := g.laterUses[key]; ok {
			return known
		}
		g.laterUses[key] = index
	}
	m.Positions = append(m.Positions, g.positions[c.position-1])
	if g.current.hasUVs {
		m.UVs = append(m.UVs, g.uvs[c.uv-1])
	}
	if g.current.hasColours {
		m.Colors = append(m.Colors, g.colours[c.position-1])
	}
	if g.current.hasNormals {
		m.Normals = append(m.Normals, g.normals[c.normal-1])
	}
	return index
}
