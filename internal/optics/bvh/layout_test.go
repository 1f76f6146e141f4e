package bvh

import (
	"testing"
	"unsafe"
)

// The generator in gen writes these figures into the assembly.
func TestLayoutThatTheAssemblyAssumes(t *testing.T) {
	const row = 32
	var n node
	var p pack
	var q Query
	var r reference
	var g binning
	for name, pair := range map[string][2]uintptr{
		"width":               {width, 8},
		"size of a node":      {unsafe.Sizeof(n), 8 * row},
		"offset of planes":    {unsafe.Offsetof(n.planes), 0},
		"size of two sides":   {unsafe.Sizeof(n.planes[0]), 2 * row},
		"offset of child":     {unsafe.Offsetof(n.child), 6 * row},
		"offset of order":     {unsafe.Offsetof(n.order), 7 * row},
		"size of a pack":      {unsafe.Sizeof(p), 14 * row},
		"offset of sources":   {unsafe.Offsetof(p.sources), 10 * row},
		"size of a Source":    {unsafe.Sizeof(p.sources[0]), 16},
		"size of a reference": {unsafe.Sizeof(r), row},
		"offset of lanes":     {unsafe.Offsetof(r.lanes), 12},
		"offset of negHi":     {unsafe.Offsetof(r.negHi), 16},
		"bins":                {bins, 16},
		"offset of scale":     {unsafe.Offsetof(g.scale), 16},
		"offset of count":     {unsafe.Offsetof(g.count), 32},
		"offset of costs":     {unsafe.Offsetof(g.costs), 40},
		"offset of corners":   {unsafe.Offsetof(p.corners), 0},
		"size of an axis":     {unsafe.Sizeof(p.corners[0]), 3 * row},
		"size of a ref":       {unsafe.Sizeof(q.refs[0]), 4},
		"size of a Slot":      {unsafe.Sizeof(q.Slot), 4},
		"refBits":             {refBits, 2},
		"nodeRef":             {uintptr(nodeRef), 0},
		"packRef":             {uintptr(packRef), 1},
		"boxRef":              {uintptr(boxRef), 2},
		"−Done":               {-Done, 1},
		"−Occluded":           {-Occluded, 2},
		"1/padding":           {1 / padding, 1 << 21},
		"2⁻⁴⁰/minDir":         {0x1p-40 / minDir, 1 << 20},
	} {
		if pair[0] != pair[1] {
			t.Errorf("%s is %d, but the assembly takes it to be %d", name, pair[0], pair[1])
		}
	}
}

// FitsStack reports whether no ray can overflow a Query's stack, which the assembly does not check.
func (t *Tree) FitsStack() bool { return (width-1)*t.depth(0)+width <= stackSize }

func (t *Tree) depth(index int) (deepest int) {
	for _, child := range t.nodes[index].child {
		if child.kind() == nodeRef && child.index() > index {
			deepest = max(deepest, t.depth(child.index()))
		}
	}
	return deepest + 1
}
