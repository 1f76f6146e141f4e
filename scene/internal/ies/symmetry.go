package ies

import (
	"fmt"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/photometry"
)

// unfold completes a table by the symmetry that its first and last angles stand for.
func unfold(t *photometry.Table) error {
	first, last := t.Horizontal[0], t.Horizontal[len(t.Horizontal)-1]
	if t.System != photometry.TypeC {
		if first == last {
			return fmt.Errorf("photometric type %d needs two horizontal angles at least", t.System)
		}
		unfoldBeam(t)
		return nil
	}
	spans := func(degrees float32) bool { return geom.Abs(last-first-degrees) < 0.01 }
	switch {
	case first == last: // it is the same all round
		t.Horizontal, t.Candela = []float32{0, 360}, append(t.Candela, t.Candela[0])
	case spans(90): // in each quadrant
		doublePlanes(t)
		doublePlanes(t)
	case spans(180): // on both sides of a plane
		doublePlanes(t)
	case spans(360):
	case last-first > 180 && last-first < 360: // the first plane is not given again
		t.Horizontal, t.Candela = append(t.Horizontal, first+360), append(t.Candela, t.Candela[0])
	default:
		return fmt.Errorf("the horizontal angles run from %v to %v, but must span 0, 90, 180, or more up to 360 degrees", first, last)
	}
	return nil
}

// unfoldBeam completes a table of type A or B, in which angles that start at zero stand for both signs.
func unfoldBeam(t *photometry.Table) {
	if t.Horizontal[0] == 0 {
		t.Horizontal, t.Candela = mirrorAngles(t.Horizontal), mirror(t.Candela)
	}
	if t.Vertical[0] == 0 {
		t.Vertical = mirrorAngles(t.Vertical)
		for i, plane := range t.Candela {
			t.Candela[i] = mirror(plane)
		}
	}
}

// doublePlanes carries a table on beyond its last horizontal angle, as its mirror image.
func doublePlanes(t *photometry.Table) {
	last := len(t.Horizontal) - 1
	for i := last - 1; i >= 0; i-- {
		t.Horizontal, t.Candela = append(t.Horizontal, 2*t.Horizontal[last]-t.Horizontal[i]), append(t.Candela, t.Candela[i])
	}
}

// mirrorAngles puts their negatives before angles that start at zero.
func mirrorAngles(angles []float32) []float32 {
	all := mirror(angles)
	for i := range len(angles) - 1 {
		all[i] = -all[i]
	}
	return all
}

// mirror turns a, b, c into c, b, a, b, c.
func mirror[T any](half []T) []T {
	all := slices.Clone(half)
	slices.Reverse(all)
	return append(all, half[1:]...)
}
