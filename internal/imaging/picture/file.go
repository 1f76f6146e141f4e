package picture

import (
	"fmt"
	"image/jpeg"
	"image/png"
	"io"
	"path/filepath"
	"strings"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/system/atomicfile"
)

// File is a picture that is to be written.
type File struct {
	path   string
	encode func(io.Writer, *imageio.Image) error

	Look Look // of a PNG or a JPEG; it may be changed between writes

	// slowness is the time that a real picture takes over that of its strips of noise: see Forecast.
	slowness int

	bytes int64 // of memory for each pixel, while it is written

	HoldsLayers bool // it is an EXR
}

// ScreenBytes is the memory that writing a PNG or a JPEG takes, for each pixel.
const ScreenBytes = 4

// NewFile checks that a picture can be written to path, in the format that its
// extension names. The look applies to PNG and JPEG alone: EXR and PFM stay linear.
func NewFile(path string, look Look) (*File, error) {
	f := &File{path: path, Look: look, slowness: 1, bytes: ScreenBytes}
	switch strings.ToLower(filepath.Ext(path)) {
	case ".png":
		f.encode = func(w io.Writer, m *imageio.Image) error { return f.Look.EncodePNG(w, m) }
	case ".jpg", ".jpeg":
		f.encode = func(w io.Writer, m *imageio.Image) error { return f.Look.encodeJPEG(w, m) }
	case ".exr":
		// Deflate soon gives up on random floats, and the whole file is gathered in memory.
		f.encode, f.slowness, f.bytes, f.HoldsLayers = imageio.EncodeEXR, 2, 12, true
	case ".pfm":
		f.encode, f.bytes = imageio.EncodePFM, 0
	default:
		return nil, fmt.Errorf("cannot write %s: the name must end in .png, .jpg, .exr or .pfm", path)
	}
	return f, atomicfile.Check(path)
}

// EncodePNG writes three channels of linear sRGB as an 8-bit PNG, with their Alpha if they have one.
func (l Look) EncodePNG(w io.Writer, m *imageio.Image) error {
	encoder := png.Encoder{CompressionLevel: png.BestSpeed}
	if m.Alpha != nil {
		return encoder.Encode(w, l.showTransparent(m))
	}
	return encoder.Encode(w, l.Show(m))
}

func (l Look) encodeJPEG(w io.Writer, m *imageio.Image) error {
	return jpeg.Encode(w, l.Show(m), &jpeg.Options{Quality: 95})
}

// Bytes returns the memory that Write takes for so many pixels.
func (f *File) Bytes(pixels int) int64 { return int64(pixels) * f.bytes }

// Write replaces the file, atomically.
func (f *File) Write(m *imageio.Image) error {
	return atomicfile.Write(f.path, func(w io.Writer) error { return f.encode(w, m) })
}
