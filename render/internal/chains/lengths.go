package chains

import "math"

const minLength, maxLength = 32, 2048

// lengths says how many steps a chain takes. Where candidates are plenty, fresh starts
// are better than long chains. Where they are few and heavy, one long chain gets
// further from each than many short ones.
//
// A length must not depend on where the chain starts, except through what the chain
// cannot change. Otherwise light would leave some points faster than it arrives.
// So it goes by the usual candidate of its kind, and never by its own.
type lengths struct {
	steps [strata]int64   // by kind
	seen  [strata]logMean // since the last revision
}

// logMean gives the geometric mean of some candidates' weights, each counting by its weight.
type logMean struct{ sum, logSum float64 }

func (l *lengths) of(kind int) int64 { return min(max(l.steps[kind], minLength), maxLength) }

func (l *lengths) note(kind int, weight, logWeight float32) {
	m := &l.seen[kind]
	m.sum, m.logSum = m.sum+float64(weight), m.logSum+float64(weight)*float64(logWeight)
}

// revise gives the usual candidate about one chain, if each step carries so much.
func (l *lengths) revise(stepWeight float64) {
	for kind, m := range l.seen {
		if m.sum > 0 && stepWeight > 0 {
			l.steps[kind] = int64(min(math.Exp(m.logSum/m.sum)/stepWeight, maxLength))
		}
	}
}
