package features

import (
	"fmt"
	"image"
	"io"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/denoise"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
)

const (
	channels = 16

	// An earlier release kept only the first of the channels, with the luminance of the direct light in place of its green.
	earlierChannels = 12

	// Bytes is the memory that Trace and Depths take for each pixel, besides that of the filter: the features,
	// the noise of the direct light and its filtered copy, two sums of weights, and a depth.
	Bytes = 4 * (channels + 9)
)

// fields returns the channels in the order in which they are saved.
func fields(f *denoise.Features) *[channels]*float32 {
	return &[channels]*float32{
		&f.Albedo.R, &f.Albedo.G, &f.Albedo.B, &f.Normal.X, &f.Normal.Y, &f.Normal.Z, &f.Emission.R, &f.Emission.G, &f.Emission.B,
		&f.Direct.G, &f.Depth, &f.Alpha, &f.Direct.R, &f.Direct.B, &f.Reflected, &f.Occlusion,
	}
}

func channelCount(all bool) int {
	if all {
		return channels
	}
	return earlierChannels
}

// Save writes a block for each row of a picture's features, with all their channels or those of an earlier release.
func Save(w io.Writer, features []denoise.Features, width int, all bool) error {
	var floats []float32
	for row := range slices.Chunk(features, width) {
		floats = floats[:0]
		for x := range row {
			for _, field := range fields(&row[x])[:channelCount(all)] {
				floats = append(floats, *field)
			}
		}
		if err := checkpoint.WriteFloats(w, floats); err != nil {
			return err
		}
	}
	return nil
}

// Load reads what Save wrote, into the memory of room if that is enough.
func Load(r io.Reader, size image.Point, all bool, room []denoise.Features) ([]denoise.Features, error) {
	features, count := slices.Grow(room[:0], size.X*size.Y), channelCount(all)
	for y := range size.Y {
		row, err := checkpoint.ReadFiniteFloats(r, count*size.X)
		if err != nil {
			return nil, fmt.Errorf("row %d: %w", y, err)
		}
		for values := range slices.Chunk(row, count) {
			var f denoise.Features
			for i, field := range fields(&f)[:count] {
				*field = values[i]
			}
			if f.Alpha = geom.Clamp(f.Alpha, 0, 1); !all {
				f.Direct.R, f.Direct.B = f.Direct.G, f.Direct.G
			}
			features = append(features, f)
		}
	}
	return features, nil
}

// SaveDepths writes a block for each row of what Depths returned.
func SaveDepths(w io.Writer, depths []float32, width int) error {
	for row := range slices.Chunk(depths, width) {
		if err := checkpoint.WriteFloats(w, row); err != nil {
			return err
		}
	}
	return nil
}

// LoadDepths reads what SaveDepths wrote.
func LoadDepths(r io.Reader, size image.Point) ([]float32, error) {
	depths := make([]float32, 0, size.X*size.Y)
	for y := range size.Y {
		row, err := checkpoint.ReadFiniteFloats(r, size.X)
		if err != nil {
			return nil, fmt.Errorf("row %d: %w", y, err)
		}
		depths = append(depths, row...)
	}
	return depths, nil
}
