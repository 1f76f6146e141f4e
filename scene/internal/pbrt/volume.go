package pbrt

import (
	"runtime"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/texture"
	"github.com/metrolight/metrolight/internal/system/parallel"
	"github.com/metrolight/metrolight/scene/internal/nanovdb"
	"github.com/metrolight/metrolight/scene/internal/source"
)

// nanoVDBMedium reads a density from a file, and a temperature if it has one.
func (e *element) nanoVDBMedium() *model.Medium {
	e.markChangedLook()
	m, p := e.coefficients(), e.text("filename")
	name := func(parameter, fallback string) string {
		if p := e.text(parameter); p != nil {
			return p.strings[0]
		}
		return fallback
	}
	density, temperature := name("gridname", "density"), name("temperaturename", "temperature")
	if !e.require(p, "string filename") {
		return nil
	}
	var heat *model.Grid
	m.Grid = load(e, p, func(path string) (*model.Grid, error) {
		data, err := e.assets.files.ReadBytes(path)
		if err != nil {
			return nil, err
		}
		var grid *model.Grid
		file, err := nanovdb.Open(data)
		if err == nil {
			grid, err = file.Density(density, maxVoxels-e.voxels)
		}
		if err == nil && slices.Contains(file.Names(), temperature) {
			heat, err = file.Density(temperature, maxVoxels-e.voxels-len(grid.Density))
		}
		if err != nil {
			return nil, source.Pos{File: path}.Errorf("%w", err)
		}
		return grid, nil
	})
	if m.Grid == nil {
		return nil
	}
	for _, g := range [...]*model.Grid{m.Grid, heat} {
		if g != nil {
			e.voxels, g.ToWorld = e.voxels+len(g.Density), e.within(g.ToWorld)
		}
	}
	m.Glow = e.blackbodyGlow(heat, e.float("Lescale", 1, notNegative))
	return m
}

// cloudMedium samples pbrt-v4's procedural cloud on a grid, in which optical depth can be integrated exactly.
func (e *element) cloudMedium() *model.Medium {
	e.markChangedLook()
	c := cloud{e.float("density", 1, anyNumber), e.float("wispiness", 1, anyNumber), e.float("frequency", 5, anyNumber)}
	m, box := e.coefficients(), e.gridBox()

	// The finest octave has about 16 cells of noise for each of the coarsest.
	samples := func(size float32) int { return 2 + int(min(32*geom.Abs(c.frequency)*size, 254)) }
	size := box.Size()
	m.Grid = &model.Grid{ToWorld: e.within(cubeTo(box)), NX: samples(size.X), NY: samples(size.Y), NZ: samples(size.Z), AtCorners: true}
	if e.voxels += m.Grid.NX * m.Grid.NY * m.Grid.NZ; e.voxels > maxVoxels {
		e.fail(e.pos, "the media have more than %d voxels in all", maxVoxels)
	}
	if e.err != nil {
		return nil
	}
	c.fill(m.Grid, cubeTo(box))
	return m
}

type cloud struct{ density, wispiness, frequency float32 }

func (c cloud) fill(g *model.Grid, fromCube geom.Transform) {
	g.Density = make([]float32, g.NX*g.NY*g.NZ)
	along := func(i, n int) float32 { return float32(i) / float32(n-1) }
	parallel.For(g.NY*g.NZ, runtime.GOMAXPROCS(0), func(_, row int) {
		for x := range g.NX {
			g.Density[row*g.NX+x] = c.at(fromCube.Point(geom.V(along(x, g.NX), along(row%g.NY, g.NY), along(row/g.NY, g.NZ))))
		}
	})
}

// at is the density that pbrt-v4 defines: five octaves
// of noise, at a point that two more have pushed about, thinning out towards y = 1 over a solid base.
func (c cloud) at(p geom.Vec) float32 {
	const lacunarity, step = 1.99, 0.01
	q := p.Scale(c.frequency)
	for push, scale, i := 0.05*c.wispiness, float32(10), 0; i < 2 && push > 0; push, scale, i = push/2, scale*lacunarity, i+1 {
		at := q.Scale(scale)
		here := texture.Noise(at)
		rise := func(along geom.Vec) float32 { return texture.Noise(at.Add(along)) - here }
		q = q.AddScaled(geom.V(rise(geom.Vec{X: step}), rise(geom.Vec{Y: step}), rise(geom.Vec{Z: step})), push/step)
	}
	var sum float32
	for weight, i := float32(0.5), 0; i < 5; q, weight, i = q.Scale(lacunarity), weight/2, i+1 {
		sum += weight * texture.Noise(q)
	}
	wisps := (1 - p.Y) * 4.5 * c.density * sum
	if !(wisps > 0) {
		wisps = 0
	}
	return min(wisps+max(1-2*p.Y, 0), 1)
}
