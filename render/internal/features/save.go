package features

import (
	"fmt"
	"image"
	"io"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/denoise"
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
)

const (
	channels = 12

	// Bytes is the memory that Trace and Depths take for each pixel: the features, two sums of weights, and a depth.
	Bytes = 4 * (channels + 3)
)

// Save writes a block for each row of a picture's features.
func Save(w io.Writer, features []denoise.Features, width int) error {
	var floats []float32
	for row := range slices.Chunk(features, width) {
		floats = floats[:0]
		for _, f := range row {
			floats = append(floats, f.Albedo.R, f.Albedo.G, f.Albedo.B, f.Normal.X, f.Normal.Y, f.Normal.Z,
				f.Emission.R, f.Emission.G, f.Emission.B, f.Direct, f.Depth, f.Alpha)
		}
		if err := checkpoint.WriteFloats(w, floats); err != nil {
			return err
		}
	}
	return nil
}

// Load reads what Save wrote, into the memory of room if that is enough.
func Load(r io.Reader, size image.Point, room []denoise.Features) ([]denoise.Features, error) {
	features := slices.Grow(room[:0], size.X*size.Y)
	for y := range size.Y {
		row, err := checkpoint.ReadFiniteFloats(r, channels*size.X)
		if err != nil {
			return nil, fmt.Errorf("row %d: %w", y, err)
		}
		for v := range slices.Chunk(row, channels) {
			features = append(features, denoise.Features{
				Albedo: spectrum.RGB{R: v[0], G: v[1], B: v[2]}, Normal: geom.V(v[3], v[4], v[5]),
				Emission: spectrum.RGB{R: v[6], G: v[7], B: v[8]}, Direct: v[9], Depth: v[10], Alpha: geom.Clamp(v[11], 0, 1),
			})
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
