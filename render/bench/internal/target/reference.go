package target

import (
	"fmt"
	"image"
	"math"

	"github.com/metrolight/metrolight/internal/imaging/compare"
	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/picture"
	"github.com/metrolight/metrolight/internal/numeric/rng"
)

// Origin says where a Reference came from, and so what is known of its noise.
type Origin string

// The origins.
const (
	Exact    Origin = "exact"    // it has no noise
	Rendered Origin = "rendered" // its noise was measured
	Given    Origin = "given"    // its noise is unknown
)

// Reference is the picture that estimates are measured against.
type Reference struct {
	Picture compare.Picture `json:"-"`
	Origin  Origin          `json:"origin"`
	Source  string          `json:"source,omitempty"` // the file that was given, or the budget of each half

	// The reference's own errors, where they were measured.
	MSE         float64 `json:"mse,omitempty"`
	RelativeMSE float64 `json:"relmse,omitempty"`
	Brightness  float64 `json:"brightness_error,omitempty"` // of either sign: how far each half is from the mean

	// Missing is the share of a scene's light that only merging finds, and so neither the reference nor any run has.
	Missing float64 `json:"missing_light,omitempty"`

	Blocks     []Block      `json:"-"`
	Look       picture.Look `json:"-"` // how it and the estimates are shown
	appearance *compare.Appearance
}

// newReference checks that errors can be measured against a picture.
func newReference(name string, m *imageio.Image, origin Origin) (*Reference, error) {
	picture, err := compare.NewPicture(name, m)
	if err != nil {
		return nil, err
	}
	if d, err := compare.Measure(picture, picture); err != nil || math.IsNaN(d.RelativeMSE+d.Brightness) {
		return nil, fmt.Errorf("%s is black, so no error can be measured against it", name)
	}
	r := &Reference{Picture: picture, Origin: origin}
	r.divide()
	return r, nil
}

// referenceSeed is one that no run has.
const referenceSeed = 0x7265666572656e63

// estimateHalves returns two independent estimates, one above the other.
func estimateHalves(estimate func(seed uint64) (*imageio.Image, error)) (*imageio.Image, error) {
	halves := &imageio.Image{Channels: 3}
	for half := range uint64(2) {
		m, err := estimate(rng.Hash(referenceSeed, half))
		if err != nil {
			return nil, err
		}
		halves.Width, halves.Height, halves.Floats = m.Width, 2*m.Height, append(halves.Floats, m.Floats...)
	}
	return halves, nil
}

// fromHalves returns the mean R of two independent estimates A and B, which lie
// one above the other in a picture. The variance of R is E[(A−R)²], and an
// estimate X that is independent of both has the error E[(X−R)²] − E[(A−R)²].
func fromHalves(halves *imageio.Image, effort string) (*Reference, error) {
	size := image.Pt(halves.Width, halves.Height/2)
	first, mean := newImage(size), newImage(size)
	copy(first.Floats, halves.Floats)
	for i, a := range first.Floats {
		mean.Floats[i] = (a + halves.Floats[len(first.Floats)+i]) / 2
	}
	r, err := newReference("the reference", mean, Rendered)
	if err != nil {
		return nil, err
	}
	noise, err := r.Measure(first)
	if err != nil {
		return nil, err
	}
	r.MSE, r.RelativeMSE, r.Brightness = noise.MSE, noise.RelativeMSE, math.Abs(noise.Brightness-1)
	r.Source = effort
	r.measureBlocks(first)
	return r, nil
}

// Measurement is an estimate, and how it differs from a Reference.
type Measurement struct {
	Picture compare.Picture
	*compare.Difference
}

// leastError is the smallest error that can be told from the reference's own, as a fraction of that.
const leastError = 0.1

// Measure returns the error of an estimate, less the reference's own. The difference could
// be negative if the reference were much the noisier, so it is at least leastError of that.
func (r *Reference) Measure(estimate *imageio.Image) (*Measurement, error) {
	picture, err := compare.NewPicture("the estimate", estimate)
	if err != nil {
		return nil, err
	}
	d, err := compare.Measure(picture, r.Picture)
	if err != nil {
		return nil, err
	}
	d.MSE, d.RelativeMSE = max(d.MSE-r.MSE, leastError*r.MSE), max(d.RelativeMSE-r.RelativeMSE, leastError*r.RelativeMSE)
	return &Measurement{picture, d}, nil
}

// FLIP returns the perceptual error of an estimate, which includes the reference's own.
func (r *Reference) FLIP(m *Measurement) float64 {
	if r.appearance == nil {
		r.appearance = r.Picture.Appearance(r.Look)
	}
	return m.Picture.Appearance(r.Look).FLIP(r.appearance)
}

// String says what the reference is, and what has been done about its noise.
func (r *Reference) String() string {
	switch r.Origin {
	case Rendered:
		return fmt.Sprintf("The reference is two independent renders of %s each, whose brightness differs by %.2f%%. "+
			"Its own relative MSE, %.3g, is taken out of the errors.", r.Source, 200*r.Brightness, r.RelativeMSE)
	case Given:
		return fmt.Sprintf("The reference is %q. Its own noise is unknown and cannot be taken out, so the errors include it.", r.Source)
	}
	return "The reference is exact."
}
