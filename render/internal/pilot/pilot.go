// Package pilot keeps a rough, smooth idea of how bright the picture is at each
// point. The eye judges noise against that brightness, and so does the renderer.
package pilot

import (
	"image"
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/system/parallel"
)

// Pilot is an immutable grid of square cells over the camera's window. It steers
// effort alone: the picture converges to the same thing whatever it holds.
type Pilot struct {
	Width, Height int       // in cells
	Scale         float32   // cells per pixel
	Inverse       []float32 // of each cell's brightness
}

// Flat returns the Pilot of a picture that is equally bright everywhere.
func Flat(brightness float32) *Pilot {
	return &Pilot{Width: 1, Height: 1, Inverse: []float32{1 / brightness}}
}

// Level returns the size of a colour, relative to the brightness at a position.
func (p *Pilot) Level(at geom.Vec2, c spectrum.RGB) float32 { return c.Scale(p.Sensitivity(at)).Size() }

// Sensitivity returns the inverse of the brightness at a position.
func (p *Pilot) Sensitivity(at geom.Vec2) float32 {
	x, y := min(int(at.X*p.Scale), p.Width-1), min(int(at.Y*p.Scale), p.Height-1)
	return p.Inverse[y*p.Width+x]
}

const (
	// samplesPerCell is how many samples a cell should have behind it.
	samplesPerCell = 64

	// floor is the fraction of the typical brightness that is added everywhere, so
	// that what is black to the eye does not draw all the effort.
	floor = 0.1

	// glare is the multiple of the typical brightness above which a cell is not
	// blurred, so that a lamp does not hide the noise around it.
	glare = 8
)

// New returns the Pilot for a window, from a picture that covers a rectangle of it
// and has had so many samples a pixel. It returns nil if the picture is black.
func New(window image.Point, covered image.Rectangle, pixel func(x, y int) spectrum.RGB, samples float64, threads int) *Pilot {
	side := int(math.Ceil(math.Sqrt(samplesPerCell / samples)))
	p := &Pilot{Width: (window.X + side - 1) / side, Height: (window.Y + side - 1) / side, Scale: 1 / float32(side)}
	cells := make([]float32, p.Width*p.Height)
	p.eachCell(func(x, y int) {
		cells[y*p.Width+x] = mean(pixel, image.Rect(x*side, y*side, (x+1)*side, (y+1)*side), covered)
	}, threads)
	usual := typical(cells)
	if !(usual > 1e-30) {
		return nil
	}
	p.Inverse = make([]float32, len(cells))
	p.eachCell(func(x, y int) {
		blurred, own := p.blur(cells, x, y, glare*usual), cells[y*p.Width+x]
		p.Inverse[y*p.Width+x] = 1 / (blurred + max(own-glare*usual, 0) + floor*usual)
	}, threads)
	return p
}

func (p *Pilot) eachCell(visit func(x, y int), threads int) {
	parallel.For(p.Height, threads, func(_, y int) {
		for x := range p.Width {
			visit(x, y)
		}
	})
}

// mean returns the brightness of a cell, or of the covered pixels nearest to it.
func mean(pixel func(x, y int) spectrum.RGB, cell, covered image.Rectangle) float32 {
	var sum spectrum.RGB
	for y := cell.Min.Y; y < cell.Max.Y; y++ {
		row := min(max(y, covered.Min.Y), covered.Max.Y-1) - covered.Min.Y
		for x := cell.Min.X; x < cell.Max.X; x++ {
			sum = sum.Add(pixel(min(max(x, covered.Min.X), covered.Max.X-1)-covered.Min.X, row))
		}
	}
	return sum.Size() / float32(cell.Dx()*cell.Dy())
}

// typical returns the mean of the cells, with the brightest tenth held down to
// the rest. If that leaves nothing, it is their plain mean.
func typical(cells []float32) float32 {
	const enough = 4093
	var some []float32
	for i := 0; i < len(cells); i += len(cells)/enough + 1 {
		some = append(some, cells[i])
	}
	slices.Sort(some)
	limit := some[len(some)*9/10]
	var held, all float64
	for _, c := range cells {
		held, all = held+float64(min(c, limit)), all+float64(c)
	}
	if held == 0 {
		held = all
	}
	return float32(held / float64(len(cells)))
}

// blur returns the mean of the cells around (x, y), each held to a limit.
func (p *Pilot) blur(cells []float32, x, y int, limit float32) float32 {
	var sum, count float32
	for j := max(y-1, 0); j <= min(y+1, p.Height-1); j++ {
		for i := max(x-1, 0); i <= min(x+1, p.Width-1); i++ {
			sum, count = sum+min(cells[j*p.Width+i], limit), count+1
		}
	}
	return sum / count
}
