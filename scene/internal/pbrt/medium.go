package pbrt

import (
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
	m.G = e.float("g", 0, limits{math.Nextafter32(-1, 0), math.Nextafter32(1, 0), "between -1 and 1"})

	glow := e.find("Le", typeColor)
	if e.has("temperature") || glow != nil && (glow.typ != typeRGB || slices.ContainsFunc(glow.floats, isPositive)) {
		e.warnOfEmission()
	}
	e.ignore("Lescale", "temperature", "temperatureoffset", "temperaturecutoff", "temperaturescale")
	return m
}

func (e *element) warnOfEmission() {
	e.warn(e.pos, "media that emit light are not supported; this one only absorbs and scatters")
}

func isPositive(x float32) bool { return x > 0 }

// homogeneousMedium reads the coefficients. In pbrt-v4 a preset overrides them; in pbrt-v3 it is their default.
func (e *element) homogeneousMedium() *model.Medium {
	defaults := byVersion(e.reader, [2][3]float32{{1, 1, 1}, {1, 1, 1}}, mediumPresets["Wholemilk"])
	var fixed bool
	if p := e.text("preset"); p != nil {
		if preset, ok := mediumPresets[p.strings[0]]; ok {
			defaults, fixed = preset, true
		} else {
			e.warn(p.pos, "unknown medium preset %q is ignored%s", p.strings[0], suggest(p.strings[0], keys(mediumPresets)))
		}
	}
	coefficient := func(name string, fallback [3]float32) *spectrum.Table {
		p := e.find(name, typeColor)
		if e.v3 {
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
// pbrt-v3, in which each of red, green and blue fades on its own.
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
	m := e.homogeneousMedium()
	m.Grid = e.grid()
	if p := e.find("density", typeFloat); e.require(p, "float density") && e.fillsGrid(p, m.Grid, 1) {
		m.Grid.Density = p.floats
	}
	return m
}

// grid reads the size and place of a grid.
func (e *element) grid() *model.Grid {
	const most = 1 << 16
	return &model.Grid{
		ToWorld: e.within(cubeTo(e.gridBox())),
		NX:      e.integer("nx", 1, 1, most), NY: e.integer("ny", 1, 1, most), NZ: e.integer("nz", 1, 1, most),
	}
}

func (e *element) gridBox() geom.Box {
	return geom.EmptyBox().Grow(e.vector("p0", geom.Vec{})).Grow(e.vector("p1", geom.V(1, 1, 1)))
}

// cubeTo returns the transform that takes the unit cube to a box.
func cubeTo(box geom.Box) geom.Transform {
	size := box.Size()
	return geom.FromColumns(geom.Vec{X: size.X}, geom.Vec{Y: size.Y}, geom.Vec{Z: size.Z}, box.Min)
}

func (e *element) fillsGrid(p *param, g *model.Grid, perCell int) bool {
	return e.hasCount(p, perCell*g.NX*g.NY*g.NZ) && e.inRange(p, slices.Min(p.floats), notNegative)
}

// rgbGridMedium keeps each cell's mean extinction, and gives all cells the same colours.
func (e *element) rgbGridMedium() *model.Medium {
	e.warn(e.pos, `medium type "rgbgrid" is not supported; using a grid of its density with its mean colour`)
	grid := e.grid()
	given := [2]*param{e.find("sigma_a", typeRGB), e.find("sigma_s", typeRGB)}
	if given[0] == nil {
		e.require(given[1], "rgb sigma_s")
	}
	for _, p := range given {
		if e.err != nil || p != nil && !e.fillsGrid(p, grid, 3) {
			return nil
		}
	}
	grid.Density = make([]float32, grid.NX*grid.NY*grid.NZ)
	var sums [2]spectrum.RGB
	for cell := range grid.Density {
		for i, p := range given {
			c := white
			if p != nil {
				c = rgb(p.floats[3*cell:])
			}
			sums[i] = sums[i].Add(c)
			grid.Density[cell] += c.Mean()
		}
	}
	total := max(sums[0].Mean()+sums[1].Mean(), 1e-30)
	e.requireFinite(total, "density")
	mean := func(sum spectrum.RGB) *spectrum.Table { return e.space.Table(sum.Scale(1/total), spectrum.Unbounded) }
	return &model.Medium{SigmaA: mean(sums[0]), SigmaS: mean(sums[1]), Grid: grid}
}
