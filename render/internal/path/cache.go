package path

import "github.com/metrolight/metrolight/mlt"

// vertexCache holds one subpath of a chain's current path while proposals come and
// go. Most mutations leave the start of a subpath, or all of it, as it was.
type vertexCache struct {
	slots   [][2]*Vertex // for each place, one to keep and one to work in
	current []*Vertex    // by place, from one
	shaded  int          // how many vertices the last proposal completed
}

func newVertexCache(p *Subpath) (c vertexCache) {
	spare := make([]Vertex, len(p.Vertices))
	for i, v := range p.Vertices {
		c.slots = append(c.slots, [2]*Vertex{v, &spare[i]})
	}
	return c
}

// claim makes sure that writing the k-th vertex of a subpath spares the cached one.
func (c *vertexCache) claim(p *Subpath, k int) {
	if p.Vertices[k] = c.slots[k][0]; k <= len(c.current) && c.current[k-1] == p.Vertices[k] {
		p.Vertices[k] = c.slots[k][1]
	}
}

// restore gives an empty subpath up to k of the cached vertices, for as long as a chain has their inputs.
func (c *vertexCache) restore(p *Subpath, k int, u *mlt.Sample) {
	for _, v := range c.current[:min(k, len(c.current))] {
		for _, input := range v.inputs {
			if u.At(input.Dim) != input.X {
				return
			}
		}
		p.Last++
		p.Vertices[p.Last], c.shaded = v, p.Last
	}
}

// keep caches the vertices that the last proposal completed.
func (c *vertexCache) keep(p *Subpath) {
	c.current = append(c.current[:0], p.Vertices[1:c.shaded+1]...)
}
