package spectrum

import (
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

func TestBandedSpectraKeepChannelsApart(t *testing.T) {
	for _, c := range []RGB{{R: 1}, {G: 1}, {B: 1}, {0.905, 0.368, 0.05}} {
		var got r3.Vec
		banded := Banded(c)
		for n, colour := range SRGB.reflected {
			got = r3.Add(got, r3.Scale(float64(banded.cell(n)), colour))
		}
		if r3.Norm(r3.Sub(got, widen(c))) > 0.01 {
			t.Errorf("%v shows as %.4f", c, got)
		}
	}
}
