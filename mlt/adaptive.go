package mlt

import (
	"encoding/json"
	"math"
)

// Adaptive chooses among large steps and small ones of many sizes and scopes, with
// probabilities that the chain's Tuner has learnt for the layout's Class. It never
// changes the Fixed dimensions. With no Tuner, all its moves are equally likely.
type Adaptive struct{}

// scope says which dimensions a move changes.
type scope uint8

const (
	largeScope scope = iota
	allScope
	lensScope
	vertexScope
	anchoredScope
)

// moves are what Adaptive chooses among.
var moves = [...]struct {
	scope scope
	size  float64
}{
	{largeScope, 1},
	{allScope, 1.0 / 8}, {allScope, 1.0 / 24}, {allScope, 1.0 / 72}, {allScope, 1.0 / 216}, {allScope, 1.0 / 648}, {allScope, 1.0 / 2000},
	{lensScope, 1.0 / 4}, {lensScope, 1.0 / 16}, {lensScope, 1.0 / 64}, {lensScope, 1.0 / 256},
	{vertexScope, 1.0 / 4}, {vertexScope, 1.0 / 32},
	{anchoredScope, 1.0 / 4}, {anchoredScope, 1.0 / 16}, {anchoredScope, 1.0 / 64},
}

// Mutate implements [Mutation].
func (Adaptive) Mutate(p *Proposal) {
	layout := p.Layout
	i := p.tuner.choose(layout.Class, p.Rand())
	p.trial = Trial{made: true, class: layout.Class, move: i}
	switch move := moves[i]; move.scope {
	case largeScope:
		kept := p.Coordinates[:0]
		for _, c := range p.Coordinates {
			if c.Dim < layout.Fixed {
				kept = append(kept, c)
			}
		}
		p.Coordinates, p.Kind = kept, "large"
	case allScope:
		p.perturb(Span{layout.Fixed, math.MaxInt}, move.size)
	case lensScope:
		Lens{move.size}.Mutate(p)
	case vertexScope:
		OneVertex{move.size}.Mutate(p)
	case anchoredScope:
		Anchored{move.size}.Mutate(p)
	}
}

// Trial is what a Tuner can learn from one step: the move that Adaptive made, or the
// gradient that Langevin found. It is good until the chain's next step.
type Trial struct {
	made        bool
	class, move int
	gradient    *gradient
}

// Scores sums up how trials went. The zero value is empty.
type Scores struct {
	classes   []*scores
	gradients map[fisherKey]*gradientSum
}

type scores [len(moves)]struct{ Gain, Cost float64 }

// Add counts a trial. Its gain, from zero to one, is the chance that the step took
// the chain somewhere new. Its cost is in any unit.
func (s *Scores) Add(t Trial, gain, cost float64) {
	if t.made {
		score := &s.class(t.class)[t.move]
		score.Gain, score.Cost = score.Gain+gain, score.Cost+cost
	} else if t.gradient != nil {
		s.addGradient(t.gradient)
	}
}

func (s *Scores) class(c int) *scores {
	for len(s.classes) <= c {
		s.classes = append(s.classes, nil)
	}
	if s.classes[c] == nil {
		s.classes[c] = new(scores)
	}
	return s.classes[c]
}

// Tuner holds the probabilities of Adaptive's moves, and Langevin's preconditioners.
// The zero value has learnt nothing.
//
// Many chains may share one. It should learn only between rounds, after which
// they all start afresh: each round is then exact, whatever was learnt before it.
type Tuner struct {
	learnt Scores
	cdfs   []*[len(moves)]float64 // the cumulative distribution of the moves, by class

	fishers []*fisherMatrix // in order of key
}

// Learn adds to what the tuner knows, and favours the moves that gain the most for their cost.
func (t *Tuner) Learn(s *Scores) {
	t.learnGradients(s)
	for class, scores := range s.classes {
		if scores == nil {
			continue
		}
		sums := t.learnt.class(class)
		for i, score := range scores {
			sums[i].Gain, sums[i].Cost = sums[i].Gain+score.Gain, sums[i].Cost+score.Cost
		}
		for len(t.cdfs) <= class {
			t.cdfs = append(t.cdfs, nil)
		}
		t.cdfs[class] = sums.cdf()
	}
}

// minProbability keeps every move in use, for the points at which the best ones fail.
const minProbability = 0.015

// cdf returns a cumulative distribution over the moves. Each has a probability in
// proportion to (e/e_best)² + minProbability, where its efficiency e is gain over cost.
func (s *scores) cdf() *[len(moves)]float64 {
	// Each move starts with one unit of gain at the mean cost, so bad luck cannot rule it out.
	var gain, cost float64
	for _, score := range s {
		gain, cost = gain+score.Gain, cost+score.Cost
	}
	costPerGain := cost/(gain+1) + math.SmallestNonzeroFloat32
	var efficiency, cdf [len(moves)]float64
	var best, sum float64
	for i, score := range s {
		efficiency[i] = (score.Gain + 1) / (score.Cost + costPerGain)
		best = max(best, efficiency[i])
	}
	for i, e := range efficiency {
		sum += (e/best)*(e/best) + minProbability
		cdf[i] = sum
	}
	for i := range cdf {
		cdf[i] /= sum
	}
	return &cdf
}

// choose returns the move for a uniform number.
func (t *Tuner) choose(class int, u float64) (move int) {
	if t == nil || class >= len(t.cdfs) || t.cdfs[class] == nil {
		return int(u * float64(len(moves)))
	}
	for _, sum := range t.cdfs[class][:len(moves)-1] {
		move += int(math.Float64bits(sum-u) >> 63) // one if u is above it, without a branch
	}
	return move
}

// probability returns the probability that choose gives a move.
func (t *Tuner) probability(class, move int) float64 {
	if t == nil || class >= len(t.cdfs) || t.cdfs[class] == nil {
		return 1 / float64(len(moves))
	}
	if move == 0 {
		return t.cdfs[class][0]
	}
	return t.cdfs[class][move] - t.cdfs[class][move-1]
}

// savedTuner is the JSON of a Tuner that has preconditioners. That of any other is its Scores alone.
type savedTuner struct {
	Scores  []*scores
	Fishers []*fisherMatrix
}

// MarshalJSON saves what the tuner has learnt.
func (t Tuner) MarshalJSON() ([]byte, error) {
	if len(t.fishers) > 0 {
		return json.Marshal(savedTuner{t.learnt.classes, t.fishers})
	}
	return json.Marshal(t.learnt.classes)
}

// UnmarshalJSON restores what MarshalJSON saved.
func (t *Tuner) UnmarshalJSON(data []byte) error {
	var saved savedTuner
	if json.Unmarshal(data, &saved) != nil || len(saved.Fishers) == 0 {
		if err := json.Unmarshal(data, &saved.Scores); err != nil {
			return err
		}
	}
	for _, f := range saved.Fishers {
		if err := f.restore(); err != nil {
			return err
		}
	}
	*t = Tuner{fishers: saved.Fishers}
	t.Learn(&Scores{classes: saved.Scores})
	return nil
}
