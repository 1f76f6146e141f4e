package target

import (
	"image"
	"math"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
)

// Block is one channel of a part of a Reference. The test of bias goes block by block.
type Block struct {
	Area    image.Rectangle
	Channel int

	Mean     float64
	Variance float64 // of the mean, as far as it was measured
	Scale    float64 // what errors are relative to: the area's brightness, plus the floor of package compare
}

// mean returns a picture's over the block.
func (b *Block) mean(m *imageio.Image) (sum float64) {
	for y := b.Area.Min.Y; y < b.Area.Max.Y; y++ {
		for x := b.Area.Min.X; x < b.Area.Max.X; x++ {
			sum += float64(m.Floats[3*(y*m.Width+x)+b.Channel])
		}
	}
	return sum / float64(b.Area.Dx()*b.Area.Dy())
}

// divide gives the reference its blocks: four by four, or sixteen in a picture of one row.
func (r *Reference) divide() {
	m, floor := r.Picture.Image(), r.Picture.ScaleFloor()
	down := min(m.Height, 4)
	across := min(m.Width, 16/down)
	for i := range across * down {
		x, y := i%across, i/across
		area := image.Rect(x*m.Width/across, y*m.Height/down, (x+1)*m.Width/across, (y+1)*m.Height/down)
		var channels [3]Block
		var grey float64
		for c := range channels {
			b := &channels[c]
			b.Area, b.Channel = area, c
			b.Mean = b.mean(m)
			grey += b.Mean / 3
		}
		for _, b := range channels {
			b.Scale = max(grey, 0) + floor
			r.Blocks = append(r.Blocks, b)
		}
	}
}

// measureBlocks sets the variance of each block, by one of the two halves that the reference is the mean of.
// One difference can be small by chance, so it is at least what independent pixels would give.
func (r *Reference) measureBlocks(half *imageio.Image) {
	m := r.Picture.Image()
	squares := newImage(image.Pt(m.Width, m.Height))
	for i, value := range m.Floats {
		squares.Floats[i] = (half.Floats[i] - value) * (half.Floats[i] - value)
	}
	for i := range r.Blocks {
		b := &r.Blocks[i]
		difference := b.mean(half) - b.Mean
		b.Variance = max(difference*difference, b.mean(squares)/float64(b.Area.Dx()*b.Area.Dy()))
	}
}

// brightnessNoise returns the relative standard error of the reference's brightness. It is the
// greater of what its halves give and what its blocks do, whose channels are taken to vary together.
func (r *Reference) brightnessNoise() float64 {
	var sum, variance float64
	for _, b := range r.Blocks {
		sum, variance = sum+b.Mean, variance+3*b.Variance
	}
	return max(r.Brightness, math.Sqrt(variance)/sum)
}

// BlockMeans returns an estimate's mean over each of the Blocks.
func (r *Reference) BlockMeans(estimate *imageio.Image) []float64 {
	means := make([]float64, len(r.Blocks))
	for i := range means {
		means[i] = r.Blocks[i].mean(estimate)
	}
	return means
}
