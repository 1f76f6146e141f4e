package denoise

import (
	"runtime"
	"time"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
)

// Bytes returns about the memory that Denoise takes for a picture, besides its result.
func Bytes(width, height int) int64 {
	const planes = 65 // at once, counting those of the smaller scales by their size
	rows := min(bandRows(width)+2*bandMargin, height)
	return 4 * (planes*int64(width+2*border)*int64(rows+2*border) + int64(width)*int64(height))
}

// Forecast returns about how long Denoise takes for a picture, by timing it on a small one.
func Forecast(width, height, threads int) time.Duration {
	side := min(max(int(geom.Sqrt(float32(width*height))/8), 48), 128)
	trial := trialPicture(side)
	start := time.Now()
	Denoise(trial, 1)
	perPixel := float64(time.Since(start)) / float64(side*side)

	rows := height + (height-1)/bandRows(width)*2*bandMargin
	return time.Duration(perPixel * float64(width*rows) / float64(min(threads, runtime.GOMAXPROCS(0))))
}

// trialPicture returns a noisy picture that takes about as much work as that of a furnished room.
func trialPicture(side int) *Picture {
	random := func(x, y, n int) float32 { return float32(rng.Unit(rng.Hash(uint64(y*side+x), uint64(n)))) }
	p := &Picture{Width: side, Height: side, Share: 0.5, Features: make([]Features, side*side)}
	for i := range p.Features {
		const patch = 12 // pixels across each surface
		x, y := i%side/patch, i/side/patch
		p.Features[i] = Features{
			Albedo: grey(random(x, y, 0)), Normal: geom.V(random(x, y, 1), random(x, y, 2), 0.5).Unit(),
			Direct: grey(random(x, y, 3)), Depth: 1 + random(x, y, 4), Alpha: 1,
		}
	}
	p.At = func(x, y int) (colour, noise spectrum.RGB) {
		a, b, albedo := random(x, y, 5), random(x, y, 6), p.Features[y*side+x].Albedo
		return albedo.Scale(a + b), albedo.Scale(a - b)
	}
	return p
}
