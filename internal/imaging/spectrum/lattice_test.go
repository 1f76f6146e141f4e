package spectrum

import (
	"bytes"
	"encoding/binary"
	"flag"
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/metrolight/metrolight/internal/numeric/geom"
)

var update = flag.Bool("update", false, "fit the whole lattice and rewrite its file")

type latticeNodes [3][levels][ratios][ratios][3]float32

// nodeValue is the inverse of locate at node i of n.
func nodeValue(i, n int) float32 {
	d := 2*float64(i)/float64(n-1) - 1
	return float32(0.5 + 0.5*d*math.Sqrt(2-d*d))
}

// nodeColour returns the albedo of a node, moved just off black and white, which have no finite fit.
func nodeColour(channel, z, y, x int) RGB {
	top := min(max(nodeValue(z, levels), 1e-4), 1-1e-4)
	var c [3]float32
	c[channel], c[(channel+1)%3], c[(channel+2)%3] = top, top*nodeValue(x, ratios), top*nodeValue(y, ratios)
	return RGB{c[0], c[1], c[2]}
}

// fitColumn fits every level at one chromaticity. It works outwards from the
// middle level, and starts each fit from the one before.
func (l *latticeNodes) fitColumn(channel, y, x int) {
	for _, step := range []int{-1, 1} {
		var curve sigmoid
		for z := levels / 2; 0 <= z && z < levels; z += step {
			c := nodeColour(channel, z, y, x)
			curve = SRGB.fit(widen(c), curve)
			scaled := narrow(r3.Scale(math.Sqrt(float64(headroom(c))), r3.Vec(curve)))
			l[channel][z][y][x] = [3]float32{scaled.R, scaled.G, scaled.B}
		}
	}
}

// TestLatticeIsUpToDate fits a spread of columns afresh and compares them with
// the embedded ones. With -update it generates the file instead.
func TestLatticeIsUpToDate(t *testing.T) {
	const columns = 3 * ratios * ratios
	fresh, embedded := new(latticeNodes), new(latticeNodes)
	if *update {
		for i := range columns {
			fresh.fitColumn(i/ratios/ratios, i/ratios%ratios, i%ratios)
		}
		var file bytes.Buffer
		if err := binary.Write(&file, binary.LittleEndian, fresh); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile("data/srgb-lattice.bin", file.Bytes(), 0o644); err != nil {
			t.Fatal(err)
		}
		return
	}
	if n, err := binary.Decode(lattice, binary.LittleEndian, embedded); err != nil || n != len(lattice) {
		t.Fatalf("decoded %d bytes of %d (error: %v): run go generate", n, len(lattice), err)
	}
	for i := 0; i < columns; i += 47 {
		channel, y, x := i/ratios/ratios, i/ratios%ratios, i%ratios
		fresh.fitColumn(channel, y, x)
		for z := range levels {
			// Steep spectra of quite different coefficients can look alike, so compare their colours.
			want, got := fresh.colour(channel, z, y, x), embedded.colour(channel, z, y, x)
			if !(distance(got, want) <= 1e-3*float64(want.Max())) {
				t.Fatalf("the node for %v has colour %v, want %v: run go generate", nodeColour(channel, z, y, x), got, want)
			}
		}
	}
}

// colour returns the colour of a node's spectrum.
func (l *latticeNodes) colour(channel, z, y, x int) RGB {
	c := l[channel][z][y][x]
	node := scaledSigmoid{geom.V(c[0], c[1], c[2]), headroom(nodeColour(channel, z, y, x))}
	rgb, _ := SRGB.colour(node.sigmoid())
	return narrow(rgb)
}

func near(got, want float32, tolerance float64) bool {
	return math.Abs(float64(got)-float64(want)) <= tolerance
}
