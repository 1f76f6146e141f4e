package world

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bvh"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/optics/medium"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/system/recent"
)

// Cache lets the worlds of an animation's frames share what is slow to make: the tree of each group whose
// geometry is as it was in the frame before, and the distribution of a sky's picture. A tree is
// known by what it is built from, so a world is the same whichever were built before it.
//
// The zero Cache is ready to use. A nil one keeps nothing.
type Cache struct {
	trees recent.Cache[uint64, *bvh.Tree]
	skies recent.Cache[model.Light, light.Light]
}

// Build is like the function [Build].
func (c *Cache) Build(scene *model.Scene) (*World, error) {
	if c != nil {
		defer c.trees.Age()
		defer c.skies.Age()
	}
	return build(scene, c)
}

func (c *Cache) tree(meshes []bvh.Mesh, boxes []geom.Box) *bvh.Tree {
	if c == nil {
		return bvh.Build(meshes, boxes)
	}
	key := recent.Digest(boxes)
	for _, m := range meshes {
		key = recent.Digest([]uint64{key, recent.Digest(m.Positions), recent.Digest(m.Indices)})
	}
	tree, _ := c.trees.Get(key, func() (*bvh.Tree, error) { return bvh.Build(meshes, boxes), nil })
	return tree
}

func (c *Cache) light(l *model.Light, around *medium.Medium) light.Light {
	if c == nil || l.Kind != model.Sky {
		return light.New(l, around)
	}
	sky, _ := c.skies.Get(*l, func() (light.Light, error) { return light.New(l, around), nil })
	return sky
}

// WithCamera returns the same world as a camera that stands still sees it, from within the same medium.
func (w World) WithCamera(c model.Camera) *World {
	w.Camera, w.Camera.Motion, w.Moves = c, nil, w.ShapesMove
	return &w
}

// Trees returns the hierarchies of the world, that of the root first.
func (w *World) Trees() []*bvh.Tree {
	trees := []*bvh.Tree{w.root.tree}
	for i := range w.instances {
		trees = append(trees, w.instances[i].object.tree)
	}
	return trees
}
