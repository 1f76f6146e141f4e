package estimator

import (
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/path"
)

const minChainLength, maxChainLength = 32, 2048

// chainLengths says how many steps a chain takes. Where candidates are plenty, fresh starts
// are better than long chains. Where they are few and heavy, one long chain gets
// further from each than many short ones.
//
// A length must not depend on where the chain starts, except through what the chain
// cannot change. Otherwise light would leave some points faster than it arrives.
// So it goes by the usual candidate of its kind, and never by its own.
type chainLengths struct {
	Steps [strata]int64   // by kind
	Seen  [strata]logMean // since the last revision
}

// logMean gives the geometric mean of some candidates' weights, each counting by its weight.
type logMean struct{ Sum, LogSum float64 }

// kindOf returns something about a strategy that the mutation never changes.
func (e *Estimator) kindOf(s path.Strategy) int {
	if _, keepsStrategy := e.Mutation.(mlt.Adaptive); keepsStrategy || s.IsMerge() {
		return stratumOf(s)
	}
	return min(s.Depth(), strata-1)
}

func (l *chainLengths) of(kind int) int64 {
	return min(max(l.Steps[kind], minChainLength), maxChainLength)
}

func (l *chainLengths) note(kind int, weight float32) {
	h := &l.Seen[kind]
	h.Sum, h.LogSum = h.Sum+float64(weight), h.LogSum+float64(weight)*float64(geom.Log(weight))
}

// update gives the usual candidate about one chain, if each step carries so much.
func (l *chainLengths) update(stepWeight float64) {
	for kind, h := range l.Seen {
		if h.Sum > 0 && stepWeight > 0 {
			l.Steps[kind] = int64(min(math.Exp(h.LogSum/h.Sum)/stepWeight, maxChainLength))
		}
	}
}
