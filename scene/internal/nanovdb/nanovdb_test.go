package nanovdb

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/testkit/testenv"
)

// ramp is a file that NanoVDB's own library wrote: see testdata/README.md.
func ramp(t testing.TB) []byte {
	data, err := os.ReadFile("testdata/ramp.nvdb")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func read(data []byte, maxVoxels int) (*model.Grid, error) {
	f, err := Open(data)
	if err != nil {
		return nil, err
	}
	return f.Density("density", maxVoxels)
}

func TestVoxelsAreWhereTheLibraryPutThem(t *testing.T) {
	g, err := read(ramp(t), 1<<20)
	if err != nil {
		t.Fatal(err)
	}
	if g.NX != 24 || g.NY != 8 || g.NZ != 41 {
		t.Fatalf("the grid is %d×%d×%d", g.NX, g.NY, g.NZ)
	}
	for i, got := range g.Density {
		x, y, z := i%g.NX-3, i/g.NX%g.NY+2, i/(g.NX*g.NY)+100
		want := float32(x + 10*y + 100*z)
		if x == 20 || y == 9 || z == 140 || z >= 112 && z < 120 {
			want = 0.25
		}
		if got != want {
			t.Fatalf("voxel (%d, %d, %d) is %v, want %v", x, y, z, got, want)
		}
	}
	if lo, hi := g.ToWorld.Point(geom.Vec{}), g.ToWorld.Point(geom.V(1, 1, 1)); lo != geom.V(-0.5, 3, 53) || hi != geom.V(11, 6.5, 73) {
		t.Errorf("the grid runs from %v to %v", lo, hi)
	}
}

func TestPlainFile(t *testing.T) {
	data, err := os.ReadFile(testenv.Shared(t, "pbrt-rest/assets/ring.nvdb"))
	if err != nil {
		t.Fatal(err)
	}
	if g, err := read(data, 1<<20); err != nil || slices.Max(g.Density) != 1 || len(g.Density) != 34*12*34 {
		t.Errorf("the ring is not a density of up to one in 34×12×34 voxels: %v", err)
	}
}

func TestErrors(t *testing.T) {
	const metadataStart = 16
	with := func(offset int, b byte) []byte {
		data := ramp(t)
		data[offset] = b
		return data
	}
	for want, data := range map[string][]byte{
		"not a NanoVDB file":          with(0, ' '),
		"version 24":                  with(11, 3),
		"does not hold 32-bit floats": with(metadataStart+32, 2),
		"not a fog volume":            with(metadataStart+36, 1),
		"Blosc":                       with(metadataStart+168, 2),
		`no grid "density", only`:     with(metadataStart+176, 'D'),
		"damaged zip data":            with(300, 0xff),
		"truncated":                   ramp(t)[:500],
		"more than the limit of 5000": ramp(t),
	} {
		if _, err := read(data, 5000); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzFile(f *testing.F) {
	f.Add(ramp(f))
	f.Fuzz(func(t *testing.T, data []byte) {
		if g, err := read(data, 1<<16); err == nil {
			checkGrid(t, g)
		}
	})
}

// FuzzTree patches the expanded grid, which is too large for its bytes to be mutated at random.
func FuzzTree(f *testing.F) {
	file, err := Open(ramp(f))
	if err != nil {
		f.Fatal(err)
	}
	grid, err := file.entries[0].expand()
	if err != nil {
		f.Fatal(err)
	}
	root := treeStart + binary.LittleEndian.Uint32(grid[treeStart+24:])
	for _, offset := range []uint32{treeStart + 24, root, root + 24, root + 64, root + 72} {
		f.Add(offset, []byte{0xf0, 0xff})
	}
	f.Fuzz(func(t *testing.T, offset uint32, patch []byte) {
		data := bytes.Clone(grid)
		copy(data[offset%uint32(len(data)):], patch)
		if g, err := densify(data, 1<<16); err == nil {
			checkGrid(t, g)
		}
	})
}

func checkGrid(t *testing.T, g *model.Grid) {
	if len(g.Density) != g.NX*g.NY*g.NZ || !(slices.Min(g.Density) >= 0) {
		t.Errorf("a grid of %d×%d×%d has %d values from %v up", g.NX, g.NY, g.NZ, len(g.Density), slices.Min(g.Density))
	}
}
