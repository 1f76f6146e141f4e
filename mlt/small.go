package mlt

import "math"

// Uniform moves every coordinate to x ± Size·ξ mod 1.
type Uniform struct {
	Size float64
}

// Mutate implements [Mutation].
func (m Uniform) Mutate(p *Proposal) { p.perturb(allDimensions, m.Size) }

// perturb moves the coordinates in a span to x ± size·ξ mod 1.
func (p *Proposal) perturb(s Span, size float64) {
	for i := range p.Coordinates {
		if c := &p.Coordinates[i]; s.Has(c.Dim) {
			c.X = Wrap(c.X + size*(2*p.Rand()-1))
		}
	}
}

// Kelemen moves every coordinate, up or down, by a distance between Min and Max
// whose logarithm is uniform. Kelemen et al. (2002) suggest 1/1024 and 1/64.
type Kelemen struct {
	Min, Max float64
}

// Mutate implements [Mutation].
func (m Kelemen) Mutate(p *Proposal) {
	octaves := math.Log2(m.Max / m.Min)
	for i := range p.Coordinates {
		c, u := &p.Coordinates[i], 2*p.Rand()-1
		c.X = Wrap(c.X + math.Copysign(m.Min*exp2(octaves*math.Abs(u)), u))
	}
}

// exp2 returns 2ˣ to four digits, for x in [0, 1023), far faster than package math.
func exp2(x float64) float64 {
	whole := int64(x)
	r := (x - float64(whole)) * math.Ln2
	return (1 + r*(1+r*(1.0/2+r*(1.0/6+r*(1.0/24+r*(1.0/120)))))) * math.Float64frombits(uint64(whole+1023)<<52)
}

// Gaussian adds a normal step to every coordinate, as pbrt does with a Sigma of 0.01.
type Gaussian struct {
	Sigma float64
}

// Mutate implements [Mutation].
func (m Gaussian) Mutate(p *Proposal) {
	for i := range p.Coordinates {
		c := &p.Coordinates[i]
		c.X = Wrap(c.X + m.Sigma*p.Normal())
	}
}

// Lens is like Uniform for the layout's Lens alone. By itself it does not reach every point.
type Lens struct {
	Size float64
}

// Mutate implements [Mutation].
func (m Lens) Mutate(p *Proposal) {
	p.Kind = "lens"
	p.perturb(p.Layout.Lens, m.Size)
}

// OneVertex is like Uniform for one of the layout's Vertices, chosen at random.
type OneVertex struct {
	Size float64
}

// Mutate implements [Mutation].
func (m OneVertex) Mutate(p *Proposal) {
	p.Kind = "one-vertex"
	p.perturb(p.Layout.Vertices[int(p.Rand()*float64(len(p.Layout.Vertices)))], m.Size)
}
