package imageio

import (
	"bytes"
	"errors"
	"path"
	"slices"
	"strings"

	"github.com/metrolight/metrolight/internal/imaging/imageio/internal/exr"
	"github.com/metrolight/metrolight/internal/imaging/imageio/internal/fault"
	"github.com/metrolight/metrolight/internal/imaging/imageio/internal/jpeg"
	"github.com/metrolight/metrolight/internal/imaging/imageio/internal/pngrepair"
)

// Every error from Decode wraps one of these.
var (
	// ErrMalformed marks a file that is damaged, truncated or not what its name says.
	ErrMalformed = fault.ErrMalformed
	// ErrUnsupported marks a format, feature or size that this package does not read.
	ErrUnsupported = fault.ErrUnsupported
)

// A format is a kind of file, and the way to recognise it.
type format struct {
	name       fault.Format
	extensions []string
	signatures []string // what the file starts with; '?' stands for any byte
	decode     func(data []byte) (*Image, error)
}

var formats = []format{
	{pngrepair.Format, []string{".png"}, []string{pngrepair.Signature}, decodePNG},
	{jpeg.Format, []string{".jpg", ".jpeg"}, []string{"\xff\xd8\xff"}, decodeJPEG},
	{bmpFormat, []string{".bmp"}, []string{"BM"}, decodeBMP},
	{tiffFormat, []string{".tif", ".tiff"}, []string{"II*\x00", "MM\x00*"}, decodeTIFF},
	{webpFormat, []string{".webp"}, []string{"RIFF????WEBP"}, decodeWebP},
	{pfmFormat, []string{".pfm"}, []string{"PF", "Pf"}, decodePFM},
	{hdrFormat, []string{".hdr", ".pic", ".rgbe"}, []string{"#?RADIANCE", "#?RGBE"}, decodeHDR},
	{exr.Format, []string{".exr"}, []string{exr.Signature}, decodeEXR},
	{tgaFormat, []string{".tga"}, nil, decodeTGA},
}

// otherFormats are recognised only so that the error can name them.
var otherFormats = []struct{ name, signature string }{
	{"AVIF or HEIF", "????ftyp"},
	{"BigTIFF", "II+\x00"},
	{"DDS", "DDS "},
	{"GIF", "GIF8"},
	{"KTX", "\xabKTX"},
	{"Photoshop", "8BPS"},
	{"Ptex", "Ptex"},
}

// Decode reads an image file. The format is recognised by the content, or else
// by the extension of name, which errors do not repeat.
func Decode(name string, data []byte) (*Image, error) {
	m, err := Salvage(name, data)
	if err == nil && m.Damage != nil {
		return nil, m.Damage
	}
	return m, err
}

// IsUnreadable reports whether err is that of a file that was found, but is past reading as an image.
func IsUnreadable(err error) bool {
	return errors.Is(err, ErrMalformed) || errors.Is(err, ErrUnsupported)
}

// Salvage is like Decode, but gives what can be read of a damaged PNG or JPEG file, with its Damage.
func Salvage(name string, data []byte) (*Image, error) {
	if len(data) == 0 {
		return nil, anyFormat.Malformed("the file is empty")
	}
	for _, f := range formats {
		if slices.ContainsFunc(f.signatures, func(s string) bool { return startsWith(data, s) }) {
			return f.decode(data)
		}
	}
	if bytes.HasPrefix(data, []byte("version https://git-lfs")) {
		return nil, anyFormat.Malformed("the file is a Git LFS pointer; fetch the image with git lfs pull")
	}
	for _, f := range otherFormats {
		if startsWith(data, f.signature) {
			return nil, unknownFormat(f.name)
		}
	}
	extension := strings.ToLower(path.Ext(name))
	for _, f := range formats {
		if !slices.Contains(f.extensions, extension) {
			continue
		}
		if f.signatures == nil {
			return f.decode(data)
		}
		return nil, f.name.MalformedAt(0, "the file starts with %q, which is not the format's signature", data[:min(len(data), 8)])
	}
	return nil, unknownFormat("unknown")
}

const anyFormat fault.Format = "image"

func startsWith(data []byte, signature string) bool {
	if len(data) < len(signature) {
		return false
	}
	for i := range len(signature) {
		if signature[i] != '?' && signature[i] != data[i] {
			return false
		}
	}
	return true
}

func unknownFormat(name string) error {
	var names []string
	for _, f := range formats {
		names = append(names, string(f.name))
	}
	return anyFormat.Unsupported("the format is %s; those read are %s", name, strings.Join(names, ", "))
}
