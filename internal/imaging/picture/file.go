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

	// slowness is the time that a real picture takes over that of its strips of noise: see Forecast.
	slowness int
}

// NewFile checks that a picture can be written to path, in the format that its
// extension names. The look applies to PNG and JPEG alone: EXR and PFM stay linear.
func NewFile(path string, look Look) (*File, error) {
	f := &File{path: path, slowness: 1}
	switch strings.ToLower(filepath.Ext(path)) {
	case ".png":
		f.encode = look.EncodePNG
	case ".jpg", ".jpeg":
		f.encode = look.encodeJPEG
	case ".exr":
		// Deflate soon gives up on random floats, and the whole file is gathered in memory.
		f.encode, f.slowness = imageio.EncodeEXR, 2
	case ".pfm":
		f.encode = imageio.EncodePFM
	default:
		return nil, fmt.Errorf("cannot write %s: the name must end in .png, .jpg, .exr or .pfm", path)
	}
	return f, atomicfile.Check(path)
}

// EncodePNG writes three channels of linear sRGB as an 8-bit PNG.
func (l Look) EncodePNG(w io.Writer, m *imageio.Image) error {
	return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, l.Show(m))
}

func (l Look) encodeJPEG(w io.Writer, m *imageio.Image) error {
	return jpeg.Encode(w, l.Show(m), &jpeg.Options{Quality: 95})
}

// Write replaces the file, atomically.
func (f *File) Write(m *imageio.Image) error {
	return atomicfile.Write(f.path, func(w io.Writer) error { return f.encode(w, m) })
}
