package pbrt

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/source"
)

const (
	maxLensSurfaces = 128
	millimetre      = 1e-3 // the unit of lenses, in that of the scene
)

// The ranges of a lens's lengths, in millimetres.
var (
	lensWidth     = limits{1e-3, 1e5, "from 0.001 to 100,000"}
	lensThickness = limits{0, 1e5, "from 0 to 100,000"}
	lensRadius    = limits{1e-3, 1e12, "zero, or from 0.001 to 10¹² in size"}
	lensIndex     = limits{0.1, 10, "zero, or from 0.1 to 10"}
)

func (e *element) realisticCamera() model.Camera {
	e.markChangedLook()
	c, p := plainCamera(model.Realistic), e.text("lensfile")
	c.FocalDistance = e.float("focusdistance", 10, positive)
	diameter := e.float("aperturediameter", 1, lensWidth)
	if !e.require(p, "string lensfile") {
		return c
	}
	c.Lens = load(e, p, func(path string) (*model.LensSystem, error) {
		text, err := e.assets.files.ReadText(path)
		if err != nil {
			return nil, err
		}
		return parseLenses(path, text)
	})
	if c.Lens == nil {
		return c
	}
	c.Lens.Diagonal, c.Lens.Aperture = 35*millimetre, e.aperture()
	if film := e.options["Film"]; film != nil {
		c.Lens.Diagonal = film.float("diagonal", 35, lensWidth) * millimetre
	}
	for i := range c.Lens.Surfaces {
		switch s, opening := &c.Lens.Surfaces[i], diameter*millimetre/2; {
		case s.Radius != 0:
		case opening > s.Opening:
			e.warn(e.pos, `the stop of these lenses opens only to %.4g mm, which takes the place of "aperturediameter"`, 2*s.Opening/millimetre)
		default:
			s.Opening = opening
		}
	}
	if err := camera.CheckLenses(c.Lens, c.FocalDistance); err != nil {
		e.fail(p.pos, "%s: %w", p.strings[0], err)
	}
	if e.v3 {
		e.ignore("simpleweighting")
		e.warn(e.pos, "a picture through lenses has the brightness that pbrt-v4 gives it, which is not pbrt-v3's")
	}
	return c
}

// parseLenses reads a lens file, with comments as in a scene. Each surface, from the scene to the film, has its
// radius of curvature, its thickness, the index behind it and its diameter. A radius of zero is a stop, and an index of zero is air.
func parseLenses(path string, text []byte) (*model.LensSystem, error) {
	columns := [...]struct {
		name string
		limits
	}{{"a radius of curvature", lensRadius}, {"a thickness", lensThickness}, {"an index of refraction", lensIndex}, {"a diameter", lensWidth}}

	system := new(model.LensSystem)
	for l := newLexer(path, text); l.kind != endOfFile; {
		if len(system.Surfaces) == maxLensSurfaces {
			return nil, l.pos().Errorf("the lenses have more than %d surfaces", maxLensSurfaces)
		}
		var row [len(columns)]float32
		for i, column := range columns {
			x, ok := parseFloat(l.text)
			if !ok || l.kind != word {
				return nil, l.expected(column.name)
			}
			size := x
			if i == 0 {
				size = geom.Abs(x)
			}
			if mayBeZero := i < 3; !(size >= column.lo && size <= column.hi || x == 0 && mayBeZero) {
				return nil, l.pos().Errorf("%s must be %s, not %v", column.name, column.words, x)
			}
			row[i] = x
			l.advance()
		}
		if row[2] == 0 {
			row[2] = 1
		}
		system.Surfaces = append(system.Surfaces, model.LensSurface{
			Radius: row[0] * millimetre, Thickness: row[1] * millimetre, Index: row[2], Opening: row[3] * millimetre / 2,
		})
	}
	if len(system.Surfaces) == 0 {
		return nil, source.Pos{File: path}.Errorf("the lens file has no surfaces")
	}
	return system, nil
}
