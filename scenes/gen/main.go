//go:build generate

// Generate writes the meshes in the folder parts.
package main

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

// An outline is a list of control points (radius, height), in metres. It runs
// anticlockwise round the solid, and close points make a tight corner.
type outline [][2]float64

var (
	vase = outline{
		{0, 0}, {0.05, 0}, {0.055, 0}, {0.055, 0.01}, {0.09, 0.07}, {0.125, 0.17}, {0.1, 0.25},
		{0.03, 0.29}, {0.022, 0.36}, {0.03, 0.41}, {0.048, 0.43}, {0.042, 0.434},
		{0.024, 0.41}, {0.016, 0.36}, {0.024, 0.286}, {0.094, 0.246}, {0.118, 0.17},
		{0.083, 0.07}, {0.05, 0.02}, {0, 0.02},
	}
	goblet = outline{
		{0, 0}, {0.04, 0}, {0.046, 0}, {0.046, 0.004}, {0.012, 0.008}, {0.004, 0.02}, {0.004, 0.04},
		{0.014, 0.05}, {0.004, 0.06}, {0.005, 0.08}, {0.04, 0.095}, {0.056, 0.135}, {0.047, 0.185},
		{0.044, 0.2}, {0.041, 0.2}, {0.044, 0.185}, {0.052, 0.135}, {0.036, 0.104}, {0.01, 0.097}, {0, 0.097},
	}
	ring = outline{
		{0.104, 0}, {0.108, 0}, {0.114, 0.025}, {0.108, 0.05}, {0.1, 0.05}, {0.1, 0.047},
		{0.1, 0.025}, {0.1, 0.003}, {0.1, 0}, {0.104, 0},
	}
)

func main() {
	for name, g := range map[string]grid{
		"vase": turn(vase, 48), "goblet": turn(goblet, 48), "ring": turn(ring, 96), "water": water(),
		"wineglass": quarter(wineglass.smooth()), "wine": quarter(wineglass.filledTo(0.146)),
		"tumbler": quarter(tumbler.smooth()), "whisky": quarter(tumbler.filledTo(0.045)), "ice": ice(),
	} {
		data, err := g.ply()
		if err == nil {
			err = os.WriteFile(filepath.Join("parts", name+".ply.gz"), data, 0o644)
		}
		if err != nil {
			log.Fatal(err)
		}
	}
}

type vertex struct{ position, normal r3.Vec }

// A grid is a surface given by rows of vertices, all of one length.
type grid [][]vertex

// smooth rounds an outline by cutting its corners twice (Chaikin 1974), and keeps its ends.
func (o outline) smooth() []r2.Vec {
	var points []r2.Vec
	for _, p := range o {
		points = append(points, r2.Vec{X: p[0], Y: p[1]})
	}
	for range 2 {
		cut := []r2.Vec{points[0]}
		for i, b := range points[1:] {
			quarter := r2.Scale(0.25, r2.Sub(b, points[i]))
			cut = append(cut, r2.Add(points[i], quarter), r2.Sub(b, quarter))
		}
		points = append(cut, points[len(points)-1])
	}
	return points
}

// turn spins an outline about the y axis, as a lathe does.
func turn(o outline, sides int) grid { return sector(o.smooth(), sides, sides) }

// sector spins points through so many of the sides of a whole turn.
func sector(points []r2.Vec, count, sides int) grid {
	g := make(grid, len(points))
	for i, p := range points {
		tangent := r2.Unit(r2.Sub(points[min(i+1, len(points)-1)], points[max(i-1, 0)]))
		for j := range count + 1 {
			sin, cos := math.Sincos(2 * math.Pi * float64(j) / float64(sides))
			g[i] = append(g[i], vertex{
				position: r3.Vec{X: p.X * cos, Y: p.Y, Z: p.X * sin},
				normal:   r3.Vec{X: tangent.Y * cos, Y: -tangent.X, Z: tangent.Y * sin},
			})
		}
	}
	return g
}

const waterSide = 2.4 // metres

// A wave has the height amplitude × sin(k·p + phase) at the point p.
type wave struct {
	k                r2.Vec
	amplitude, phase float64
}

// ripples returns waves that each fit the square of water a whole number of times.
// All have the same peak curvature, amplitude × |k|², so they focus at about one depth.
func ripples() []wave {
	const curvature = 0.7 // per metre
	random := rand.New(rand.NewPCG(1, 2))
	waves := make([]wave, 24)
	for i := range waves {
		sin, cos := math.Sincos(math.Pi * float64(i) / float64(len(waves)))
		crests := 3.5 + 5*random.Float64()
		k := r2.Scale(2*math.Pi/waterSide, r2.Vec{X: math.Round(crests * cos), Y: math.Round(crests * sin)})
		waves[i] = wave{k, curvature / r2.Norm2(k), 2 * math.Pi * random.Float64()}
	}
	return waves
}

// water returns a rippled square about y = 0 that tiles without a seam.
func water() grid {
	const cells = 96
	waves := ripples()
	g := make(grid, cells+1)
	for i := range g {
		for j := range cells + 1 {
			p := r2.Scale(waterSide/cells, r2.Vec{X: float64(j), Y: float64(i)})
			var height float64
			var slope r2.Vec
			for _, w := range waves {
				sin, cos := math.Sincos(r2.Dot(w.k, p) + w.phase)
				height += w.amplitude * sin
				slope = r2.Add(slope, r2.Scale(w.amplitude*cos, w.k))
			}
			g[i] = append(g[i], vertex{
				position: r3.Vec{X: p.X, Y: height, Z: p.Y},
				normal:   r3.Unit(r3.Vec{X: -slope.X, Y: 1, Z: -slope.Y}),
			})
		}
	}
	return g
}

const plyHeader = `ply
format binary_little_endian 1.0
element vertex %d
property float x
property float y
property float z
property float nx
property float ny
property float nz
element face %d
property list uchar int vertex_indices
end_header
`

// ply returns the grid as a gzipped binary PLY file of triangles.
func (g grid) ply() ([]byte, error) {
	rows, columns := len(g), len(g[0])
	data := fmt.Appendf(nil, plyHeader, rows*columns, 2*(rows-1)*(columns-1))
	for _, row := range g {
		for _, v := range row {
			data = appendRounded(data, v.position, 1<<16)
			data = appendRounded(data, v.normal, 1<<11)
		}
	}
	for i := range rows - 1 {
		for j := range columns - 1 {
			a, b := i*columns+j, (i+1)*columns+j
			data = appendTriangle(data, a, b, b+1)
			data = appendTriangle(data, a, b+1, a+1)
		}
	}
	var file bytes.Buffer
	w := gzip.NewWriter(&file)
	if _, err := w.Write(data); err != nil {
		return nil, err
	}
	err := w.Close()
	return file.Bytes(), err
}

// appendRounded rounds to multiples of 1/steps, which leaves zero bits that compress well.
func appendRounded(data []byte, v r3.Vec, steps float64) []byte {
	for _, x := range []float64{v.X, v.Y, v.Z} {
		data = binary.LittleEndian.AppendUint32(data, math.Float32bits(float32(math.Round(x*steps)/steps)))
	}
	return data
}

func appendTriangle(data []byte, a, b, c int) []byte {
	data = append(data, 3)
	for _, index := range []int{a, b, c} {
		data = binary.LittleEndian.AppendUint32(data, uint32(index))
	}
	return data
}
