package sampler

import (
	"image"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestEveryPassVisitsEveryPixelOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := image.Pt(rapid.IntRange(1, 200).Draw(t, "width"), rapid.IntRange(1, 200).Draw(t, "height"))
		shards := rapid.Uint64Range(1, 5).Draw(t, "shards")
		order := newPixelOrder(size, rapid.Uint64().Draw(t, "seed"), Shard{Index: rapid.Uint64Range(0, shards-1).Draw(t, "shard"), Count: shards})
		visits := make([]uint64, size.X*size.Y)
		for sample := range uint64(2 * len(visits)) {
			pixel, pass := order.at(sample)
			if visits[pixel] != pass {
				t.Fatalf("pixel %d has had %d samples before pass %d", pixel, visits[pixel], pass)
			}
			visits[pixel]++
		}
	})
}

func TestWholeSweepsGiveEveryCellAsManySamples(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := image.Pt(rapid.IntRange(1, 120).Draw(t, "width"), rapid.IntRange(1, 120).Draw(t, "height"))
		s, pixels := New(size, 0, Shard{}), size.X*size.Y
		samples := rapid.Int64Range(0, int64(2*pixels)).Draw(t, "samples")
		before, after := s.SweepEnds(samples)
		if before > samples || after < samples || after-before > int64(pixels/9+8) {
			t.Fatalf("%d samples lie between %d and %d", samples, before, after)
		}
		cellOf := make([]int, pixels)
		for i := range pixels {
			cellOf[s.pixels.alongCurve(uint32((i+int(s.pixels.offset))%pixels))] = i / 9
		}
		for _, end := range []int64{before, after} {
			visits := make([]int, pixels/9+1)
			for sample := range uint64(end) {
				pixel, _ := s.pixels.at(sample)
				visits[cellOf[pixel]]++
			}
			if whole := visits[:pixels/9]; len(whole) > 0 && slices.Min(whole) != slices.Max(whole) {
				t.Fatalf("after %d samples, cells have from %d to %d", end, slices.Min(whole), slices.Max(whole))
			}
		}
	})
}

func TestABatchIsCompactAndSparse(t *testing.T) {
	const width, height = 1280, 720
	order := newPixelOrder(image.Pt(width, height), 0, Shard{})
	var box image.Rectangle
	for sample := range uint64(BatchSize) {
		pixel, _ := order.at(sample)
		at := image.Pt(int(pixel%width), int(pixel/width))
		box = box.Union(image.Rectangle{at, at.Add(image.Pt(1, 1))})
	}
	if min(box.Dx(), box.Dy()) < 60 || max(box.Dx(), box.Dy()) > 80 {
		t.Errorf("the first batch covers %v", box)
	}
}
