package world

import (
	"cmp"
	"fmt"
	"sort"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// label is what the scene calls a primitive. Those that are called alike share one.
type label struct {
	object   string
	runs     *[]model.ObjectRun // if the object is empty, and its triangles have names
	material string
	isCurve  bool
}

// labeller gives primitives their labels.
type labeller struct {
	labels    map[label]*label
	materials map[*bsdf.Material]string // those that have no name of their own
}

func (l *labeller) label(s *model.Shape) *label {
	if l.labels == nil {
		l.labels, l.materials = map[label]*label{}, map[*bsdf.Material]string{}
	}
	key := label{object: s.Name, material: s.MaterialName, isCurve: s.Curve != nil}
	if s.Name == "" && s.Mesh != nil && len(s.Mesh.Objects) > 0 {
		key.runs = new(s.Mesh.Objects) // a pointer into the mesh would keep all of it
	}
	if key.material == "" && s.Material != nil {
		if l.materials[s.Material] == "" {
			l.materials[s.Material] = fmt.Sprint("material ", len(l.materials)+1)
		}
		key.material = l.materials[s.Material]
	}
	if l.labels[key] == nil {
		l.labels[key] = new(key)
	}
	return l.labels[key]
}

// MaterialName returns what an Identity would call the primitive's material.
func (p *Primitive) MaterialName() string { return p.label.material }

// Identity is what a ray has run into, as far as its names go. Equal ones have equal names.
type Identity struct {
	object   string
	shape    int // its number in the scene, if the object has no name
	material string
}

// Object returns the name of the object. A shape that the scene does not name has its number.
func (i Identity) Object() string {
	if i.object == "" {
		return fmt.Sprint("shape ", i.shape)
	}
	return i.object
}

// Material returns the name of the material. One that the scene does not name has a number.
func (i Identity) Material() string { return i.material }

// NextIdentified is Next, and also says what it has found.
func (c *Intersector) NextIdentified(s *geom.Surface, r *Ray, far float32) (Hit, Identity) {
	if !r.covered {
		c.layers = c.layerOrder[:0]
	}
	hit := c.Next(s, r, far)
	switch {
	case hit.Primitive == nil:
		return hit, Identity{}
	case len(c.layers) > 0:
		return hit, identityOf(hit.Primitive, c.layers[0].triangle, c.layers[0].instance)
	}
	_, triangle := c.identify(&c.closest)
	return hit, identityOf(hit.Primitive, triangle, c.closest.instance)
}

func identityOf(p *Primitive, triangle int, in *instance) Identity {
	id := Identity{object: p.label.object, material: p.label.material}
	if p.label.runs != nil {
		runs := *p.label.runs
		after := sort.Search(len(runs), func(i int) bool { return runs[i].First > triangle })
		if after > 0 {
			id.object = runs[after-1].Name
		}
	}
	if in != nil {
		id.object = cmp.Or(in.name, id.object)
	}
	switch {
	case id.object != "":
	case p.label.isCurve: // there may be a million, and none fills a pixel
		id.object = "curves"
	default:
		id.shape = p.number
	}
	return id
}
