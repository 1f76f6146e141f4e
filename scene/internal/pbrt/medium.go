package pbrt

import (
	"cmp"
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

func (r *reader) makeNamedMedium(s *statement) {
	r.later(r.media.define(r.element(s), (*element).medium).check)
}

// mediaAround returns the media of the MediumInterface that holds at e.
func (e *element) mediaAround() (inside, outside *model.Medium) {
	named := func(name string) *model.Medium {
		if name == "" {
			return nil
		}
		m := e.media.use(e, e.boundary.pos, name)
		if e.noMedia {
			e.warn(e.boundary.pos, `as in pbrt, media are left out under this file's integrator; use Integrator "volpath" to see them`)
			e.markChangedLook()
			return nil
		}
		return m
	}
	if e.boundary == nil {
		return nil, nil
	}
	return named(e.boundary.names[0]), named(e.boundary.kind())
}

var mediumTypes = map[string]func(*element) *model.Medium{
	"homogeneous":   (*element).homogeneousMedium,
	"uniformgrid":   (*element).gridMedium,
	"heterogeneous": (*element).gridMedium,
	"rgbgrid":       (*element).rgbGridMedium,
	"cloud":         (*element).cloudMedium,
	"nanovdb":       (*element).nanoVDBMedium,
}

// declaredType returns the "string type" of a named material or medium.
func (e *element) declaredType() string {
	if p := e.findN("type", typeString, 1); e.require(p, "string type") {
		return p.strings[0]
	}
	return ""
}

func (e *element) medium() *model.Medium {
	m := dispatch(e, "medium type", e.declaredType(), mediumTypes)
	if m == nil {
		return nil
	}
	scale := e.float("scale", 1, notNegative)
	m.SigmaA, m.SigmaS = m.SigmaA.Scaled(scale), m.SigmaS.Scaled(scale)
	e.requireFinite(m.SigmaA.Max()+m.SigmaS.Max(), "density")
	m.G = e.float("g", 0, asymmetry)
	return m
}

// asymmetry is the range of the parameter of Henyey and Greenstein's phase function.
var asymmetry = limits{math.Nextafter32(-1, 0), math.Nextafter32(1, 0), "between -1 and 1"}

func (e *element) homogeneousMedium() *model.Medium {
	m := e.coefficients()
	m.Glow = e.uniformGlow(e.float("Lescale", 1, notNegative))
	return m
}

// coefficients reads those of a medium. In pbrt-v4 a preset overrides them; in pbrt-v3 it is their default.
func (e *element) coefficients() *model.Medium {
	defaults := byVersion(e.reader, [2][3]float32{{1, 1, 1}, {1, 1, 1}}, mediumPresets["Wholemilk"])
	var fixed bool
	if p := e.text("preset"); p != nil {
		if preset, ok := mediumPresets[p.strings[0]]; ok {
			defaults, fixed = preset, true
		} else {
			e.warn(p.pos, "unknown medium preset %q is ignored%s", p.strings[0], suggest(p.strings[0], keys(mediumPresets)))
		}
	}
	banded := e.v3 || e.boolean("banded", false) && !fixed
	coefficient := func(name string, fallback [3]float32) *spectrum.Table {
		p := e.find(name, typeColor)
		if banded {
			return e.bandedCoefficient(p, rgb(fallback[:]))
		}
		if p != nil && !fixed {
			return e.table(p, spectrum.Unbounded)
		}
		if p != nil {
			e.warn(p.pos, "%q is unused; the preset takes its place", p)
		}
		return e.rgbTable(spectrum.SRGB, rgb(fallback[:]), spectrum.Unbounded)
	}
	return &model.Medium{SigmaA: coefficient("sigma_a", defaults[0]), SigmaS: coefficient("sigma_s", defaults[1])}
}

// bandedCoefficient returns the spectrum of p, or of fallback if p is nil, for
// pbrt-v3 and Cycles, in which each of red, green and blue fades on its own.
func (e *element) bandedCoefficient(p *param, fallback spectrum.RGB) *spectrum.Table {
	if p == nil {
		return spectrum.Banded(fallback)
	}
	t := e.table(p, spectrum.Unbounded)
	if p.typ != typeRGB || e.err != nil {
		return t
	}
	return spectrum.Banded(rgb(p.floats))
}

func (e *element) gridMedium() *model.Medium {
	m := e.coefficients()
	m.Grid = e.grid()
	if p := e.find("density", typeFloat); e.require(p, "float density") && e.fillsGrid(p, m.Grid, 1) {
		m.Grid.Density, m.Glow = p.floats, e.gridGlow(m.Grid)
	}
	return m
}

// grid reads the size and place of a grid.
func (e *element) grid() *model.Grid {
	const most = 1 << 16
	e.centreOn("p0")
	return &model.Grid{
		ToWorld: e.within(cubeTo(e.gridBox())),
		NX:      e.integer("nx", 1, 1, most), NY: e.integer("ny", 1, 1, most), NZ: e.integer("nz", 1, 1, most),
	}
}

func (e *element) gridBox() geom.Box {
	return geom.EmptyBox().Grow(e.point("p0", geom.Vec{})).Grow(e.point("p1", geom.V(1, 1, 1)))
}

// cubeTo returns the transform that takes the unit cube to a box.
func cubeTo(box geom.Box) geom.Transform {
	size := box.Size()
	return geom.FromColumns(geom.Vec{X: size.X}, geom.Vec{Y: size.Y}, geom.Vec{Z: size.Z}, box.Min)
}

func (e *element) fillsGrid(p *param, g *model.Grid, perCell int) bool {
	return e.hasCount(p, perCell*g.NX*g.NY*g.NZ) && e.inRange(p, slices.Min(p.floats), notNegative)
}

// rgbGridMedium reads a grid that has colours in place of densities.
func (e *element) rgbGridMedium() *model.Medium {
	e.markChangedLook()
	grid := e.grid()
	grid.Absorption, grid.Scattering = e.gridColours("sigma_a", grid), e.gridColours("sigma_s", grid)
	if grid.Absorption == nil {
		e.require(e.find("sigma_s", typeRGB), "rgb sigma_s")
	}
	if e.err != nil {
		return nil
	}
	return &model.Medium{SigmaA: e.constant(1), SigmaS: e.constant(1), Grid: grid, Glow: e.colourGlow(grid)}
}

// gridColours returns a colour for each cell of a grid, in sRGB, or nil if there are none.
func (e *element) gridColours(name string, g *model.Grid) []spectrum.RGB {
	p := e.find(name, typeRGB)
	if p == nil || !e.fillsGrid(p, g, 3) || !e.inRange(p, slices.Max(p.floats), limits{0, 1e15, "at most 10¹⁵"}) {
		return nil
	}
	colours, space := vectors[spectrum.RGB](e, p), cmp.Or(p.space, e.space)
	if space != spectrum.SRGB {
		colours = slices.Clone(colours)
		toSRGB := space.ToSRGB()
		for i, c := range colours {
			colours[i] = toSRGB.Apply(c).Clamp(anyNumber.hi)
		}
	}
	return colours
}
