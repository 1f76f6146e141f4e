package draco

import (
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// tori is the mesh of the streams in testdata: two tori of u × v quads, of which
// the second has holes. Both have seams, where the texture coordinates wrap.
type tori struct{ u, v int }

var streams = map[string]tori{
	"speed0": {24, 12}, "speed3": {24, 12},
	"speed5": {6, 4}, "speed8": {6, 4}, "sequential": {6, 4}, "unquantised": {6, 4},
}

// node is a place in the grid of torus −k. The fourth attribute holds it.
type node struct{ i, j, k int }

// attributes gives the position, the normal and the texture coordinates at a node.
func (m tori) attributes(n node) [3][]float64 {
	s, t := float64(n.i)/float64(m.u), float64(n.j)/float64(m.v)
	sinU, cosU := math.Sincos(2 * math.Pi * s)
	sinV, cosV := math.Sincos(2 * math.Pi * t)
	return [3][]float64{{cosU * (2 + cosV), sinU * (2 + cosV), sinV - 3*float64(n.k)}, {cosU * cosV, sinU * cosV, sinV}, {s, t}}
}

// triangles holds each face three times, once from each corner.
type triangles map[[3]node]bool

func (set triangles) add(a, b, c node) {
	set[[3]node{a, b, c}], set[[3]node{b, c, a}], set[[3]node{c, a, b}] = true, true, true
}

func (m tori) triangles() triangles {
	set := triangles{}
	for n := range 2 * m.u * m.v {
		i, j, k := n%m.u, n/m.u%m.v, -n/(m.u*m.v)
		if k == 0 || (7*i+3*j)%23 != 0 {
			set.add(node{i, j, k}, node{i + 1, j, k}, node{i + 1, j + 1, k})
			set.add(node{i, j, k}, node{i + 1, j + 1, k}, node{i, j + 1, k})
		}
	}
	return set
}

func stream(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name+".drc"))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestDecodeGivesWhatWasEncoded(t *testing.T) {
	tolerances := [3]float64{6.0 / 4095, 4.0 / 1023, 1.0 / 4095} // about a step of each quantisation
	for name, want := range streams {
		t.Run(name, func(t *testing.T) {
			m, err := Decode(stream(t, name))
			if err != nil {
				t.Fatal(err)
			}
			nodes := make([]node, m.Points)
			for p := range nodes {
				v := m.Attribute(3).Values[3*p:]
				nodes[p] = node{int(v[0]), int(v[1]), int(v[2])}
				for id, values := range want.attributes(nodes[p]) {
					got := m.Attribute(uint32(id)).Values[p*len(values):][:len(values)]
					if !slices.EqualFunc(got, values, func(g float32, w float64) bool { return math.Abs(float64(g)-w) < tolerances[id] }) {
						t.Fatalf("attribute %d at %v is %v, want %v", id, nodes[p], got, values)
					}
				}
			}
			got := triangles{}
			for f := range slices.Chunk(m.Indices, 3) {
				got.add(nodes[f[0]], nodes[f[1]], nodes[f[2]])
			}
			if !maps.Equal(got, want.triangles()) || len(m.Indices) != len(got) {
				t.Errorf("the %d triangles are not the %d that were encoded", len(m.Indices)/3, len(want.triangles())/3)
			}
		})
	}
}

// compressedIndices is a sequential stream with metadata, and one triangle whose
// indices are entropy-coded. Its only attribute has plain, unpredicted integers.
const compressedIndices = "DRACO\x02\x02\x01\x00\x00\x80" +
	"\x00" + "\x01\x01k\x01v" + "\x01\x03sub\x00\x00" +
	"\x01\x03\x00" + "\x00\x04\x0b\x01\x40\x01\x00" + "\x9c\x00" + // differences of +2, −1 and +1, in three bits each
	"\x01\x01\x04\x01\x01\x00\x07\x01" + "\xfe\x00\x01\x02\x03\x04"

func TestDecodeRareForms(t *testing.T) {
	m, err := Decode([]byte(compressedIndices))
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(m.Indices, []uint32{2, 1, 2}) || !slices.Equal(m.Attribute(7).Values, []float32{1, -2, 2}) || m.Attribute(0) != nil {
		t.Errorf("got %+v", m)
	}
}

func TestDecodeSaysWhatIsWrong(t *testing.T) {
	const sequential = "DRACO\x02\x02\x01\x00\x00\x00"
	for data, want := range map[string]string{
		"glTF":                                          `does not start with "DRACO"`,
		"DRACO\x01\x03":                                 "version 1.3",
		"DRACO\x02\x02\x00":                             "a point cloud",
		sequential + "\x01\x03\x01\x00\x01\x03":         "index 3 is out of range",
		sequential + "\xff\xff\xff\x7f\x03\x00":         "far too large",
		sequential + "\x00\xff\xff\xff\xff\x07\x01\x01": "far too large",
	} {
		if _, err := Decode([]byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", data, err, want)
		}
	}
}

func TestDecodeRefusesEveryTruncation(t *testing.T) {
	data := stream(t, "speed5")
	for n := range data {
		if _, err := Decode(data[:n]); err == nil {
			t.Fatalf("%d of %d bytes were accepted", n, len(data))
		}
	}
}

func FuzzDecode(f *testing.F) {
	for name := range streams {
		f.Add(stream(f, name))
	}
	f.Add([]byte(compressedIndices))
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := decode(data, 1<<19)
		if err != nil {
			return
		}
		if len(m.Indices)%3 != 0 || len(m.Indices) > 0 && int(slices.Max(m.Indices)) >= m.Points {
			t.Errorf("%d points have the indices %v", m.Points, m.Indices)
		}
		for _, a := range m.Attributes {
			if len(a.Values) != m.Points*a.Components {
				t.Errorf("%d points have %d values of %d components", m.Points, len(a.Values), a.Components)
			}
		}
	})
}

func BenchmarkDecode(b *testing.B) {
	data := stream(b, "speed3")
	for b.Loop() {
		if _, err := Decode(data); err != nil {
			b.Fatal(err)
		}
	}
}
