package estimator

import (
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/path"
)

const leastLength, mostLength = 32, 2048

// lengths says how many steps a chain takes. Where candidates are plenty, fresh starts
// are better than long chains. Where they are few and heavy, one long chain gets
// further from each than many short ones.
//
// A length must not depend on where the chain starts, except through what the chain
// cannot change. Otherwise light would leave some points faster than it arrives.
// So it goes by the usual candidate of its kind, and never by its own.
type lengths struct {
	Steps [strata]int64 // by kind
	Seen  [strata]heft  // since the last revision
}

// heft gives the geometric mean of some candidates' weights, each counting by its weight.
type heft struct{ Sum, LogSum float64 }

// kindOf returns something about a strategy that the mutation never changes.
func (e *Estimator) kindOf(s path.Strategy) int {
	if _, keepsStrategy := e.Mutation.(mlt.Adaptive); keepsStrategy {
		return stratumOf(s)
	}
	return min(s.Depth(), strata-1)
}

func (l *lengths) of(kind int) int64 { return min(max(l.Steps[kind], leastLength), mostLength) }

func (l *lengths) note(kind int, weight float32) {
	h := &l.Seen[kind]
	h.Sum, h.LogSum = h.Sum+float64(weight), h.LogSum+float64(weight)*float64(geom.Log(weight))
}

// revise gives the usual candidate about one chain, if each step carries so much.
func (l *lengths) revise(worth float64) {
	for kind, h := range l.Seen {
		if h.Sum > 0 && worth > 0 {
			l.Steps[kind] = int64(min(math.Exp(h.LogSum/h.Sum)/worth, mostLength))
		}
	}
}
