package nanovdb

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// gridHeader is the start of a grid, up to the offsets in its tree's header.
type gridHeader struct {
	_           [296]byte
	Matrix      [9]float32 // from indices to the world, by rows
	_           [9]float32
	Translation [3]float32
	_           [292]byte
	_           [3]uint64
	Root        int64 // from treeStart
}

const treeStart = 672

// root has a table of tiles, each of which is a constant or an upper node.
type root struct {
	Min, Max   [3]int32 // of the active voxels
	Tiles      uint32
	Background float32
	_          [32]byte
}

type rootTile struct {
	Key   uint64 // x, y and z over 4,096, in 21 bits each from the top
	Child int64  // from the root, or zero
	_     uint32
	Value float32
	_     [8]byte
}

// level describes the upper nodes, the lower ones or the leaves. Each is a cube
// of entries, with z varying fastest. An entry is a value or, if it is in the
// mask of children, the offset of a node of the next level.
type level struct {
	side, span       int // entries along an edge, and voxels along an entry's
	children, table  int // offsets
	entrySize, bytes int
}

var levels = [3]level{
	{side: 32, span: 128, children: 4128, table: 8256, entrySize: 8, bytes: 270400},
	{side: 16, span: 8, children: 544, table: 1088, entrySize: 8, bytes: 33856},
	{side: 8, span: 1, table: 96, entrySize: 4, bytes: 2144},
}

var errDamaged = errors.New("its tree is damaged")

// densifier copies a tree into a dense grid. Its coordinates count from the grid's first voxel.
type densifier struct {
	data    []byte
	size    [3]int
	density []float32
}

// densify covers what pbrt-v4 does: the active voxels, and one more along each axis.
func densify(data []byte, maxVoxels int) (*model.Grid, error) {
	var h gridHeader
	var r root
	d := densifier{data: data}
	if !d.read(0, &h) || !d.read(treeStart+h.Root, &r) {
		return nil, errDamaged
	}
	voxels := 1.0
	for axis := range d.size {
		d.size[axis] = max(int(r.Max[axis])-int(r.Min[axis]), 0) + 2
		voxels *= float64(d.size[axis])
	}
	if voxels > float64(maxVoxels) {
		return nil, fmt.Errorf("its box of %d×%d×%d voxels is more than the limit of %d", d.size[0], d.size[1], d.size[2], maxVoxels)
	}
	d.density = make([]float32, int(voxels))
	if r.Min[0] <= r.Max[0] && !d.addRoot(treeStart+h.Root, &r) {
		return nil, errDamaged
	}

	m := h.Matrix
	fromIndex := geom.FromColumns(geom.V(m[0], m[3], m[6]), geom.V(m[1], m[4], m[7]), geom.V(m[2], m[5], m[8]),
		geom.V(h.Translation[0], h.Translation[1], h.Translation[2]))
	fromCube := geom.FromColumns(geom.Vec{X: float32(d.size[0] - 1)}, geom.Vec{Y: float32(d.size[1] - 1)}, geom.Vec{Z: float32(d.size[2] - 1)},
		geom.V(float32(r.Min[0]), float32(r.Min[1]), float32(r.Min[2])))
	return &model.Grid{ToWorld: fromIndex.Mul(fromCube), NX: d.size[0], NY: d.size[1], NZ: d.size[2], Density: d.density, AtCorners: true}, nil
}

func (d *densifier) holds(offset int64, size int) bool {
	return offset >= 0 && offset <= int64(len(d.data)-size)
}

func (d *densifier) read(offset int64, into any) bool {
	if !d.holds(offset, 0) {
		return false
	}
	_, err := binary.Decode(d.data[offset:], binary.LittleEndian, into)
	return err == nil
}

func (d *densifier) addRoot(offset int64, r *root) bool {
	const span = 4096
	d.fill([3]int{}, max(d.size[0], d.size[1], d.size[2]), r.Background)
	seen := map[[3]int]bool{}
	for i := range int64(r.Tiles) {
		var tile rootTile
		if !d.read(offset+int64(binary.Size(r))+i*int64(binary.Size(tile)), &tile) {
			return false
		}
		var origin [3]int
		for axis := range origin {
			origin[axis] = int(int32(tile.Key>>(42-21*axis)*span)) - int(r.Min[axis])
		}
		if seen[origin] {
			return false
		}
		if seen[origin] = true; tile.Child == 0 {
			d.fill(origin, span, tile.Value)
		} else if !d.addNode(offset+tile.Child, 0, origin) {
			return false
		}
	}
	return true
}

// addNode visits only the entries that are in the grid, so its work is bounded by the grid's size.
func (d *densifier) addNode(offset int64, depth int, origin [3]int) bool {
	l := &levels[depth]
	if !d.holds(offset, l.bytes) {
		return false
	}
	node := d.data[offset:]
	from, to := d.overlap(origin, l.side, l.span)
	for x := from[0]; x < to[0]; x++ {
		for y := from[1]; y < to[1]; y++ {
			for z := from[2]; z < to[2]; z++ {
				i, at := (x*l.side+y)*l.side+z, [3]int{origin[0] + x*l.span, origin[1] + y*l.span, origin[2] + z*l.span}
				entry := node[l.table+i*l.entrySize:]
				switch value := math.Float32frombits(binary.LittleEndian.Uint32(entry)); {
				case l.span == 1:
					d.density[d.index(at[0], at[1], at[2])] = usable(value)
				case node[l.children+i/8]>>(i%8)&1 == 0:
					d.fill(at, l.span, value)
				case !d.addNode(offset+int64(binary.LittleEndian.Uint64(entry)), depth+1, at):
					return false
				}
			}
		}
	}
	return true
}

// overlap returns which of a cube of entries reach into the grid.
func (d *densifier) overlap(origin [3]int, side, span int) (from, to [3]int) {
	for axis, at := range origin {
		from[axis], to[axis] = max(-at/span, 0), min((d.size[axis]-at+span-1)/span, side)
	}
	return from, to
}

func (d *densifier) index(x, y, z int) int { return (z*d.size[1]+y)*d.size[0] + x }

// fill gives a cube of voxels one value.
func (d *densifier) fill(origin [3]int, side int, value float32) {
	from, to := d.overlap(origin, side, 1)
	value = usable(value)
	for z := from[2]; z < to[2] && from[0] < to[0]; z++ {
		for y := from[1]; y < to[1]; y++ {
			row := d.density[d.index(origin[0]+from[0], origin[1]+y, origin[2]+z):][:to[0]-from[0]]
			for x := range row {
				row[x] = value
			}
		}
	}
}

func usable(x float32) float32 {
	if x > 0 && x <= math.MaxFloat32 {
		return x
	}
	return 0
}
