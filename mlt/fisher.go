package mlt

import (
	"cmp"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// fisherKey says which points share a preconditioner.
type fisherKey struct{ Class, Dims int }

func (k fisherKey) compare(other fisherKey) int {
	return cmp.Or(cmp.Compare(k.Class, other.Class), cmp.Compare(k.Dims, other.Dims))
}

// gradientSum is Σ g·gᵀ over some gradients g, by rows. Only its upper triangle is used.
type gradientSum struct {
	Count    int
	Products []float64
}

func (s *gradientSum) add(g []float64) {
	if s.Count++; s.Products == nil {
		s.Products = make([]float64, len(g)*len(g))
	}
	for i, slope := range g {
		floats.AddScaled(s.Products[i*len(g)+i:(i+1)*len(g)], slope, g[i:])
	}
}

// fisherMatrix estimates F, the mean of ∇log f·∇log fᵀ. Its inverse is the best
// preconditioner for a Langevin step (Titsias 2023). A nil one stands for zero.
//
// The estimate is replaced whenever twice as many gradients have been seen as it
// was made from, so that it is factorised only a few times.
type fisherMatrix struct {
	Key           fisherKey
	Used, Pending gradientSum

	values     []float64 // in increasing order
	vectors    [][]float64
	firstSteep int // the values before it add up to a hundredth of the trace at most
}

// The first estimate is made from this many gradients at least, and the last from this many.
const firstGradients, lastGradients = 32, 512

func (f *fisherMatrix) isKnown() bool { return f != nil && f.values != nil }
func (f *fisherMatrix) isSettled() bool {
	return f.isKnown() && f.Used.Count >= lastGradients
}

func (f *fisherMatrix) learn(s *gradientSum) {
	if f.Pending.Count == 0 {
		f.Pending.Products = make([]float64, len(s.Products))
	}
	floats.Add(f.Pending.Products, s.Products)
	if f.Pending.Count += s.Count; f.Pending.Count >= max(2*f.Used.Count, firstGradients) {
		f.Used, f.Pending = f.Pending, gradientSum{}
		f.factorise()
	}
}

// factorise finds the eigenvalues and eigenvectors of the estimate.
func (f *fisherMatrix) factorise() {
	var eigen mat.EigenSym
	if f.Used.Count == 0 || !eigen.Factorize(mat.NewSymDense(f.Key.Dims, f.Used.Products), true) {
		f.values, f.vectors = nil, nil
		return
	}
	var columns mat.Dense
	eigen.VectorsTo(&columns)
	f.values, f.vectors = eigen.Values(nil), make([][]float64, f.Key.Dims)
	for i, value := range f.values {
		f.values[i], f.vectors[i] = max(value, 0)/float64(f.Used.Count), mat.Col(nil, i, &columns)
	}
	left := floats.Sum(f.values) / 100
	for f.firstSteep = 0; f.firstSteep < len(f.values) && f.values[f.firstSteep] <= left; f.firstSteep++ {
		left -= f.values[f.firstSteep]
	}
}

// restore checks a matrix that was read from JSON, and factorises it.
func (f *fisherMatrix) restore() error {
	fits := func(s gradientSum) bool {
		return s.Count == 0 || s.Count > 0 && len(s.Products) == f.Key.Dims*f.Key.Dims
	}
	if f == nil || f.Key.Dims < 1 || f.Key.Dims > maxLangevinDims || !fits(f.Used) || !fits(f.Pending) {
		return errors.New("mlt: a saved preconditioner has the wrong size")
	}
	f.factorise()
	return nil
}

func (f *fisherMatrix) eigenvalue(axis int) float64 {
	if !f.isKnown() {
		return 0
	}
	return f.values[axis]
}

// eigenvector returns the j-th element of an eigenvector.
func (f *fisherMatrix) eigenvector(axis, j int) float64 {
	switch {
	case f.isKnown():
		return f.vectors[axis][j]
	case axis == j:
		return 1
	}
	return 0
}

// component returns that of a vector along an eigenvector.
func (f *fisherMatrix) component(axis int, v []float64) float64 {
	if !f.isKnown() {
		return v[axis]
	}
	return floats.Dot(f.vectors[axis], v)
}

// findFisher returns where the tuner has, or would have, the matrix for a key.
func (t *Tuner) findFisher(key fisherKey) (int, bool) {
	return slices.BinarySearchFunc(t.fishers, key, func(f *fisherMatrix, key fisherKey) int { return f.Key.compare(key) })
}

func (t *Tuner) fisher(key fisherKey) *fisherMatrix {
	if t != nil {
		if i, ok := t.findFisher(key); ok {
			return t.fishers[i]
		}
	}
	return nil
}

func (t *Tuner) learnGradients(s *Scores) {
	for key, sum := range s.gradients {
		i, ok := t.findFisher(key)
		if !ok {
			t.fishers = slices.Insert(t.fishers, i, &fisherMatrix{Key: key})
		}
		t.fishers[i].learn(sum)
	}
}

func (s *Scores) addGradient(g *gradient) {
	if len(g.slopes) == 0 {
		return
	}
	if s.gradients == nil {
		s.gradients = map[fisherKey]*gradientSum{}
	}
	sum := s.gradients[g.key()]
	if sum == nil {
		sum = new(gradientSum)
		s.gradients[g.key()] = sum
	}
	sum.add(g.slopes)
}
