package exr

import (
	"image"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/imageio/internal/gamut"
)

const maxChannels = 1024

// A header holds the attributes that decoding needs. The line order is not one
// of them, as the offset table is sorted whatever the order of the chunks.
type header struct {
	channels       []channel
	compression    compression
	window         image.Rectangle // the data window
	tiled          bool
	tile           image.Point // the size of a tile
	chromaticities gamut.Chromaticities
}

// A channel has a sample in every xStep-th column of every yStep-th row.
type channel struct {
	name         string
	kind         sampleType
	xStep, yStep int
	slot         int // its place in a decoded pixel, or unused

	perceptual bool // its values are perceptually uniform already, so a lossy method gives it no curve
}

// samples returns how many columns and rows of samples the channel has in a
// block, given relative to the data window.
func (c *channel) samples(block image.Rectangle) (columns, rows int) {
	return block.Dx() / c.xStep, ceilDiv(block.Max.Y, c.yStep) - ceilDiv(block.Min.Y, c.yStep)
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// attributeTypes gives the type of each attribute that is read.
var attributeTypes = map[string]string{
	"channels":       "chlist",
	"chromaticities": "chromaticities",
	"compression":    "compression",
	"dataWindow":     "box2i",
	"tiles":          "tiledesc",
}

// readHeader reads from the start of the file to the offset table.
func readHeader(file *cursor) (*header, error) {
	tiled, err := readVersion(file)
	if err != nil {
		return nil, err
	}
	h := &header{tiled: tiled, chromaticities: gamut.SRGB}
	missing := []string{"channels", "compression", "dataWindow"}
	if tiled {
		missing = append(missing, "tiles")
	}
	for {
		at, name := file.at, file.name()
		if name == "" && !file.short {
			break
		}
		kind := file.name()
		value := cursor{data: file.bytes(file.int32())}
		if file.short {
			return nil, Format.MalformedAt(at, "the header is truncated")
		}
		if want, ok := attributeTypes[name]; ok && kind != want {
			return nil, Format.MalformedAt(at, "attribute %s has type %.40q, not %s", name, kind, want)
		}
		if h.set(name, &value); value.short {
			return nil, Format.MalformedAt(at, "attribute %s is too short", name)
		}
		missing = slices.DeleteFunc(missing, func(s string) bool { return s == name })
	}
	if len(missing) > 0 {
		return nil, Format.MalformedAt(file.at, "the header has no %s attribute", missing[0])
	}
	return h, h.check()
}

func readVersion(file *cursor) (tiled bool, err error) {
	signature, word := string(file.bytes(len(Signature))), file.unsigned(4)
	switch {
	case signature != Signature || file.short:
		return false, Format.MalformedAt(0, "there is no signature and version")
	case word&versionMask != version:
		return false, Format.Unsupported("version %d", word&versionMask)
	case word&flagDeep != 0:
		return false, Format.Unsupported("deep data; flatten it with oiiotool --flatten")
	case word&flagMultiPart != 0:
		return false, Format.Unsupported("a multi-part file; take one part out with oiiotool --subimage")
	case word&^(versionMask|flagTiled|flagLongNames) != 0:
		return false, Format.Unsupported("version flags %#x", word&^versionMask)
	}
	return word&flagTiled != 0, nil
}

func (h *header) set(name string, value *cursor) {
	switch name {
	case "channels":
		h.channels = readChannels(value)
	case "chromaticities":
		for i := range h.chromaticities {
			h.chromaticities[i] = value.float32()
		}
	case "compression":
		h.compression = compression(value.unsigned(1))
	case "dataWindow":
		h.window.Min = image.Pt(value.int32(), value.int32())
		h.window.Max = image.Pt(value.int32()+1, value.int32()+1)
	case "tiles":
		h.tile = image.Pt(value.int32(), value.int32())
	}
}

func readChannels(list *cursor) []channel {
	var channels []channel
	for name := list.name(); name != "" && len(channels) <= maxChannels; name = list.name() {
		kind := sampleType(list.int32())
		perceptual := list.unsigned(4)&0xff != 0 // the rest is padding
		channels = append(channels, channel{name, kind, list.int32(), list.int32(), unused, perceptual})
	}
	return channels
}

func (h *header) check() error {
	if err := Format.CheckSize(h.window.Dx(), h.window.Dy()); err != nil {
		return err
	}
	switch {
	case !h.compression.isRead():
		return Format.Unsupported("%s compression; convert the file with oiiotool --compression zip", h.compression)
	case h.tiled && (h.tile.X <= 0 || h.tile.Y <= 0):
		return Format.Malformed("tiles of %d×%d pixels", h.tile.X, h.tile.Y)
	case len(h.channels) == 0:
		return Format.Malformed("there are no channels")
	case len(h.channels) > maxChannels:
		return Format.Unsupported("more than %d channels", maxChannels)
	}
	for i, c := range h.channels {
		switch {
		case c.kind < uintSample || c.kind > floatSample:
			return Format.Malformed("channel %.40q has the unknown type %d", c.name, c.kind)
		case i > 0 && c.name <= h.channels[i-1].name:
			return Format.Malformed("channel %.40q is repeated or out of alphabetical order", c.name)
		case !h.fits(c.xStep, h.window.Min.X, h.window.Max.X) || !h.fits(c.yStep, h.window.Min.Y, h.window.Max.Y):
			return Format.Malformed("channel %.40q cannot be sampled every %d×%d pixels", c.name, c.xStep, c.yStep)
		}
	}
	return nil
}

// fits reports whether a sampling step is allowed between two edges of the data window.
func (h *header) fits(step, from, to int) bool {
	return step == 1 || step > 1 && !h.tiled && from%step == 0 && to%step == 0
}
