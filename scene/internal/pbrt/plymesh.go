package pbrt

import (
	"slices"
	"sync"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/ply"
	"github.com/metrolight/metrolight/scene/internal/studio"
	"github.com/metrolight/metrolight/scene/internal/subdiv"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

// plyFile is a PLY file, with what is made of it only if some shape asks.
type plyFile struct {
	*ply.File
	decodedColors func() []geom.RGBA
	extent        func() geom.Box   // of its faces
	centred       func() []geom.Vec // the positions, less the originOf that
}

func newPLYFile(content *ply.File) *plyFile {
	f := &plyFile{File: content}
	f.decodedColors = sync.OnceValue(func() []geom.RGBA {
		colors := slices.Clone(f.Mesh.Colors)
		studio.DecodeColours(colors)
		return colors
	})
	f.extent = sync.OnceValue(f.Mesh.Bounds)
	f.centred = sync.OnceValue(func() []geom.Vec { return f.Remainders.Shift(f.Mesh.Positions, originOf(f.extent())) })
	return f
}

func (e *element) plyMesh(s *model.Shape) {
	if p := e.text("filename"); e.require(p, "string filename") {
		if f := load(e, p, e.assets.mesh); f != nil {
			e.passOn(f.Warnings)
			s.Mesh = e.chosenAttributes(f, p)
		}
	}
	e.ignore("discarddegenerateUVs")
	height, edgeLength := e.floatOrNil("displacement"), e.float("edgelength", 1, positive)
	switch {
	case height == nil || e.err != nil:
	case s.Mesh.UVs == nil:
		e.fail(e.pos, "a displaced mesh needs texture coordinates, and this PLY file has none")
	case s.Mesh.Colors != nil || s.Mesh.SecondUVs != nil || s.Mesh.Tangents != nil:
		e.fail(e.pos, `a displaced mesh cannot have "colors", "seconduv" or "tangents"`)
	default:
		e.markChangedLook()
		mesh, err := subdiv.Displace(s.Mesh, s.ToWorld, edgeLength, height)
		e.setGenerated(s, mesh, err)
	}
}

// chosenAttributes returns what pbrt takes from the file that p names, and whatever else e asks for.
func (e *element) chosenAttributes(f *plyFile, p *param) *model.Mesh {
	all := &f.Mesh
	m := &model.Mesh{Positions: all.Positions, Normals: all.Normals, UVs: all.UVs, Indices: all.Indices}
	if e.inner != (survey.Point{}) {
		m.Positions = f.centred()
	}
	need := func(present bool, parameter, properties string) {
		if !present {
			e.fail(p.pos, "%q needs the properties %s, which the vertices of %s do not have", parameter, properties, p.strings[0])
		}
	}
	if e.text("colors") != nil {
		need(all.Colors != nil, "colors", "red, green and blue")
		if m.Colors = all.Colors; choice(e, "colors", "linear", map[string]bool{"linear": false, "sRGB": true}) {
			m.Colors = f.decodedColors()
		}
	}
	if e.boolean("seconduv", false) {
		need(all.SecondUVs != nil, "seconduv", "u2 and v2")
		m.SecondUVs = all.SecondUVs
	}
	if e.boolean("tangents", false) {
		need(all.Tangents != nil, "tangents", "tx, ty and tz")
		m.Tangents, m.TangentSigns = all.Tangents, all.TangentSigns
	}
	return m
}
