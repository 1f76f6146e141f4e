package chains

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/resample"
)

// Source says which camera subpath of which of a round's samples found something.
type Source struct {
	Sample int64
	Split  int
}

// seedPath is enough to find a contribution of this round again.
type seedPath struct {
	Source
	subpath  uint64
	strategy path.Strategy
}

// candidate is a contribution that has an excess.
type candidate struct {
	seedPath
	weight, logWeight float32
}

// Candidates are those of one batch of samples.
type Candidates struct {
	stream resample.Stream // keeps their number in proportion to the number of chains
	list   []candidate
}

// Begin empties c, given the excess that one step is expected to carry and a uniform number.
func (c *Candidates) Begin(stepWeight, u float64) {
	*c = Candidates{resample.NewStream(float32(stepWeight*minLength/4), u), c.list[:0]}
}

// Offer adds a contribution that has some excess.
func (c *Candidates) Offer(from Source, found *path.Contribution, excess float32) {
	if weight := c.stream.Next(excess); weight > 0 {
		c.list = append(c.list, candidate{seedPath{from, found.Subpath, found.Strategy}, weight, geom.Log(weight)})
	}
}

// For stratifying, strategies are told apart up to this many vertices on each side.
const (
	sides  = 8
	strata = sides * sides
)

func stratumOf(s path.Strategy) int {
	if s.IsMerge() {
		return 0 // that of S = 0 and T = 1, which is no strategy
	}
	return min(s.S, sides-1)*sides + min(s.T-1, sides-1)
}
