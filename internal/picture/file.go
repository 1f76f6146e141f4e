package picture

import (
	"fmt"
	"image/png"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/metrolight/metrolight/internal/atomicfile"
	"github.com/metrolight/metrolight/internal/imageio"
	"github.com/metrolight/metrolight/internal/rng"
)

// File is a picture that is to be written.
type File struct {
	Path   string
	encode func(io.Writer, *imageio.Image) error
}

// NewFile checks that a picture can be written to path, in the format that its
// extension names. The look applies to PNG alone: EXR and PFM stay linear.
func NewFile(path string, look Look) (*File, error) {
	f := &File{Path: path}
	switch strings.ToLower(filepath.Ext(path)) {
	case ".png":
		f.encode = look.EncodePNG
	case ".exr":
		f.encode = imageio.EncodeEXR
	case ".pfm":
		f.encode = imageio.EncodePFM
	default:
		return nil, fmt.Errorf("cannot write %s: the name must end in .png, .exr or .pfm", path)
	}
	return f, atomicfile.Check(path)
}

// EncodePNG writes three channels of linear sRGB as an 8-bit PNG.
func (l Look) EncodePNG(w io.Writer, m *imageio.Image) error {
	return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, l.Show(m))
}

// Write replaces the file, atomically.
func (f *File) Write(m *imageio.Image) error {
	return atomicfile.Write(f.Path, func(w io.Writer) error { return f.encode(w, m) })
}

// Forecast returns about how long Write takes for so many pixels, by timing a small, noisy picture.
func (f *File) Forecast(pixels int) time.Duration {
	const side = 160
	if pixels < 8*side*side {
		return 0
	}
	sample := &imageio.Image{Width: side, Height: side, Channels: 3, Floats: make([]float32, 3*side*side)}
	var random rng.Stream
	for i := range sample.Floats {
		sample.Floats[i] = 0.2 + 0.05*float32(random.Float64())
	}
	best := time.Hour
	for range 2 { // the first pays for tables and fresh memory
		start := time.Now()
		if f.encode(io.Discard, sample) != nil {
			return 0
		}
		best = min(best, time.Since(start))
	}
	return best * time.Duration(pixels) / (side * side)
}
