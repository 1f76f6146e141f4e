package chains

import (
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/path"
)

// Counts say what chains have done.
type Counts struct {
	Mutations       int64
	FailedStarts    int64 // of chains whose seed path could not be found again
	Rays, Dropped   int64
	Work            path.Work
	Autocorrelation float64     // the sum of the squared weights that they left in each pixel
	Acceptance      []mlt.Stats // by depth
}

// Add takes in more counts.
func (c *Counts) Add(more *Counts) {
	c.Mutations, c.FailedStarts = c.Mutations+more.Mutations, c.FailedStarts+more.FailedStarts
	c.Rays, c.Dropped, c.Work = c.Rays+more.Rays, c.Dropped+more.Dropped, c.Work+more.Work
	c.Autocorrelation += more.Autocorrelation
	for depth, stats := range more.Acceptance {
		c.reach(depth)
		for _, tally := range stats {
			c.Acceptance[depth].Add(tally)
		}
	}
}

// Note counts a step of some kind on a path of some depth, with its probability of acceptance.
func (c *Counts) Note(depth int, kind string, acceptance float64) {
	c.reach(depth)
	c.Acceptance[depth].Add(mlt.Tally{Kind: kind, Proposed: 1, Accepted: acceptance})
}

// reach makes room for the statistics of a depth.
func (c *Counts) reach(depth int) {
	for len(c.Acceptance) <= depth {
		c.Acceptance = append(c.Acceptance, nil)
	}
}
