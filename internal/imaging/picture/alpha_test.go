package picture

import (
	"bytes"
	"image"
	"image/png"
	"slices"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
)

func TestPNGHasStraightAlpha(t *testing.T) {
	m := &imageio.Image{Width: 3, Height: 1, Channels: 3, Floats: []float32{0.5, 0, 1, 0.125, 0, 0.25, 0.1, 0.1, 0.1}, Alpha: []float32{1, 0.25, 0}}
	var file bytes.Buffer
	if err := (Look{}).EncodePNG(&file, m); err != nil {
		t.Fatal(err)
	}
	decoded, err := png.Decode(&file)
	if err != nil {
		t.Fatal(err)
	}
	if got, want := decoded.(*image.NRGBA).Pix, []uint8{188, 0, 255, 255, 188, 0, 255, 64, 0, 0, 0, 0}; !slices.Equal(got, want) {
		t.Errorf("the pixels are %v, not %v", got, want)
	}
}
