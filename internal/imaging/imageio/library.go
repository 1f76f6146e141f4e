package imageio

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"image/jpeg"
	"image/png"
	"io"
	"math"
	"slices"

	"golang.org/x/image/bmp"
	"golang.org/x/image/tiff"
	"golang.org/x/image/webp"

	"github.com/metrolight/metrolight/internal/imaging/imageio/internal/fault"
	tolerant "github.com/metrolight/metrolight/internal/imaging/imageio/internal/jpeg"
)

// The formats that are left wholly to Go's image libraries.
const (
	bmpFormat  fault.Format = "BMP"
	tiffFormat fault.Format = "TIFF"
	webpFormat fault.Format = "WebP"
)

// decodeJPEG tries the library first, which is quicker on the files that it reads.
func decodeJPEG(data []byte) (*Image, error) {
	if m, err := (library{tolerant.Format, jpeg.DecodeConfig, jpeg.Decode, tolerant.PixelsPerByte}).image(data); err == nil {
		return m, nil
	}
	p, err := tolerant.Decode(data)
	if err != nil {
		return nil, err
	}
	return &Image{Width: p.Width, Height: p.Height, Channels: p.Channels, Bytes: p.Bytes, Encoded: true, Damage: p.Damage}, nil
}

func decodeBMP(data []byte) (*Image, error) {
	return library{bmpFormat, bmp.DecodeConfig, bmp.Decode, 8}.image(data)
}

func decodeTIFF(data []byte) (*Image, error) {
	// The library does not look at orientation or planes, and would misread the pixels.
	const orientationTag, samplesTag, planesTag = 274, 277, 284
	if value := tiffShort(data, orientationTag); value > 1 {
		return nil, tiffFormat.Unsupported("orientation %d: the first pixel is not the top left one", value)
	}
	if tiffShort(data, planesTag) > 1 && tiffShort(data, samplesTag) > 1 {
		return nil, tiffFormat.Unsupported("channels in separate planes")
	}
	// An LZW code of 12 bits stands for fewer than 4,096 bytes, each of up to 8 pixels.
	return library{tiffFormat, tiff.DecodeConfig, tiff.Decode, 4096 * 8 / 1.5}.image(data)
}

// tiffShort returns the 16-bit value of a tag of the first image, or zero if there is none.
func tiffShort(data []byte, tag uint16) uint16 {
	const entrySize, valueAt = 12, 8
	var order binary.ByteOrder = binary.LittleEndian
	if data[0] == 'M' {
		order = binary.BigEndian
	}
	if len(data) < 8 || int(order.Uint32(data[4:]))+2 > len(data) {
		return 0
	}
	directory := data[order.Uint32(data[4:]):]
	count := min(int(order.Uint16(directory)), (len(directory)-2)/entrySize)
	for entry := range slices.Chunk(directory[2:][:count*entrySize], entrySize) {
		if order.Uint16(entry) == tag {
			return order.Uint16(entry[valueAt:])
		}
	}
	return 0
}

func decodeWebP(data []byte) (*Image, error) {
	// A flat picture of any size fits in a few bytes, so the container's length is all there is to check.
	if declared := 8 + int64(binary.LittleEndian.Uint32(data[4:])); declared > int64(len(data)) {
		return nil, webpFormat.MalformedAt(len(data), "the file is truncated: it declares %d bytes", declared)
	}
	const flagsAt, animated = 20, 2 // in the extended header
	if startsWith(data, "RIFF????WEBPVP8X?????") && data[flagsAt]&animated != 0 {
		return nil, webpFormat.Unsupported("an animation")
	}
	src, err := library{webpFormat, webp.DecodeConfig, webp.Decode, math.Inf(1)}.read(data)
	switch src := src.(type) {
	case nil:
		return nil, err
	case *image.YCbCr:
		return fromVideo(src, nil), nil
	case *image.NYCbCrA:
		return fromVideo(&src.YCbCr, src), nil
	}
	return fromGo(src), nil
}

// A library is a decoder from the standard library or golang.org/x/image.
type library struct {
	format        fault.Format
	config        func(io.Reader) (image.Config, error)
	decode        func(io.Reader) (image.Image, error)
	pixelsPerByte float64 // the most that the format can pack
}

func (l library) image(data []byte) (*Image, error) {
	src, err := l.read(data)
	if err != nil {
		return nil, err
	}
	return fromGo(src), nil
}

// read checks the declared size, then decodes. A panic in the decoder becomes an error.
func (l library) read(data []byte) (src image.Image, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			src, err = nil, l.format.Malformed("the decoder failed: %v", cause)
		}
	}()
	config, err := l.config(bytes.NewReader(data))
	if err != nil {
		return nil, l.classify(err, len(data))
	}
	if err := l.format.CheckData(config.Width, config.Height, len(data), l.pixelsPerByte); err != nil {
		return nil, err
	}
	if src, err = l.decode(bytes.NewReader(data)); err != nil {
		return nil, l.classify(err, len(data))
	}
	return src, l.format.CheckSize(src.Bounds().Dx(), src.Bounds().Dy())
}

// classify sorts a library's error into malformed and unsupported.
func (l library) classify(err error, size int) error {
	if feature, ok := errors.AsType[png.UnsupportedError](err); ok {
		return l.format.Unsupported("%s", string(feature))
	}
	if feature, ok := errors.AsType[tiff.UnsupportedError](err); ok {
		return l.format.Unsupported("%s", string(feature))
	}
	if errors.Is(err, bmp.ErrUnsupported) {
		return l.format.Unsupported("run-length coding, bit fields, 16 bits a pixel or an OS/2 header")
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return l.format.MalformedAt(size, "the file is truncated")
	}
	return l.format.Malformed("%w", err)
}
