package geom

// Box is an axis-aligned box.
type Box struct{ Min, Max Vec }

// EmptyBox returns the box that holds nothing, from which others are grown.
func EmptyBox() Box { return Box{Vec{Far, Far, Far}, Vec{-Far, -Far, -Far}} }

// BoxAround returns the smallest box that holds some points, and reports whether they are all finite.
func BoxAround(points []Vec) (b Box, finite bool) {
	widen := func(low, high *float32, x float32) {
		if x < *low {
			*low = x
		}
		if x > *high {
			*high = x
		}
	}
	var zeros Vec // but for a NaN from anything that is not finite
	b = EmptyBox()
	for _, p := range points {
		widen(&b.Min.X, &b.Max.X, p.X)
		widen(&b.Min.Y, &b.Max.Y, p.Y)
		widen(&b.Min.Z, &b.Max.Z, p.Z)
		zeros = zeros.AddScaled(p, 0)
	}
	return b, zeros == Vec{}
}

// IsEmpty reports whether b holds no point.
func (b Box) IsEmpty() bool { return b.Min.X > b.Max.X }

// Grow returns the smallest box that holds b and p.
func (b Box) Grow(p Vec) Box { return b.Union(Box{p, p}) }

// Union returns the smallest box that holds b and c.
func (b Box) Union(c Box) Box {
	return Box{
		Vec{min(b.Min.X, c.Min.X), min(b.Min.Y, c.Min.Y), min(b.Min.Z, c.Min.Z)},
		Vec{max(b.Max.X, c.Max.X), max(b.Max.Y, c.Max.Y), max(b.Max.Z, c.Max.Z)},
	}
}

// Size returns the diagonal of b.
func (b Box) Size() Vec { return b.Max.Sub(b.Min) }

// Centre returns the middle of b.
func (b Box) Centre() Vec { return b.Min.Add(b.Max).Scale(0.5) }

// MaxAbs returns the largest magnitude of any coordinate in b.
func (b Box) MaxAbs() float32 { return max(b.Min.MaxAbs(), b.Max.MaxAbs()) }
