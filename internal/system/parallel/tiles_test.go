package parallel

import (
	"image"
	"testing"
)

// The race detector checks that tiles which run together keep out of each other's surroundings.
func TestTilesCoverThePictureOnce(t *testing.T) {
	const side = 4
	for _, size := range []image.Point{{1, 1}, {4, 9}, {21, 16}} {
		whole := image.Rectangle{Max: size}
		visits, reached := image.NewGray(whole), image.NewGray(whole)
		Tiles(size, side, 3, func(_ int, tile image.Rectangle) {
			around := tile.Inset(-side / 2).Intersect(whole)
			for y := around.Min.Y; y < around.Max.Y; y++ {
				for x := around.Min.X; x < around.Max.X; x++ {
					if reached.Pix[reached.PixOffset(x, y)]++; image.Pt(x, y).In(tile) {
						visits.Pix[visits.PixOffset(x, y)]++
					}
				}
			}
		})
		for i, n := range visits.Pix {
			if n != 1 {
				t.Fatalf("pixel %d of %v was visited %d times", i, size, n)
			}
		}
	}
}
