package estimator

import (
	"github.com/metrolight/metrolight/render/internal/chains"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/path"
)

// Totals counts the work of some rounds.
type Totals struct {
	Rounds, Samples, Subpaths int64

	// Of the gather pass and the plain pass.
	Rays, Dropped int64
	PlainWork     path.Work

	Chains chains.Counts
	Light  Light
}

// Units returns the samples and the mutations together.
func (t *Totals) Units() int64 { return t.Samples + t.Chains.Mutations }

// Work returns that of all the passes.
func (t *Totals) Work() int64 { return int64(t.PlainWork + t.Chains.Work) }

// Light is the luminance that each pass has carried, summed over all samples.
type Light struct {
	Plain, Chains float64
	Merged        float64 // the part of both that came from merging
	Confirmed     float64 // the part of that which went through pencils
	Dispersed     float64 // the part of the chains' that held for one wavelength
}

func (l *Light) add(m Light) {
	*l = Light{l.Plain + m.Plain, l.Chains + m.Chains, l.Merged + m.Merged, l.Confirmed + m.Confirmed, l.Dispersed + m.Dispersed}
}

func (t *Totals) add(u *Totals) {
	t.Rounds, t.Samples, t.Subpaths = t.Rounds+u.Rounds, t.Samples+u.Samples, t.Subpaths+u.Subpaths
	t.Rays, t.Dropped, t.PlainWork = t.Rays+u.Rays, t.Dropped+u.Dropped, t.PlainWork+u.PlainWork
	t.Chains.Add(&u.Chains)
	t.Light.add(u.Light)
}

func (t *Totals) saved() checkpoint.Totals {
	c := &t.Chains
	s := checkpoint.Totals{
		Rounds: t.Rounds, Samples: t.Samples, Subpaths: t.Subpaths, Mutations: c.Mutations,
		Rays: t.Rays + c.Rays, Dropped: t.Dropped + c.Dropped, FailedStarts: c.FailedStarts,
		PlainWork: int64(t.PlainWork), ChainWork: int64(c.Work), Autocorrelation: c.Autocorrelation, Acceptance: c.Acceptance,
	}
	s.Light.Plain, s.Light.Chains, s.Light.Merged, s.Light.Dispersed = t.Light.Plain, t.Light.Chains, t.Light.Merged, t.Light.Dispersed
	s.Light.Confirmed = t.Light.Confirmed
	return s
}

func totalsOf(s *checkpoint.Totals) *Totals {
	return &Totals{
		Rounds: s.Rounds, Samples: s.Samples, Subpaths: s.Subpaths, Rays: s.Rays, Dropped: s.Dropped, PlainWork: path.Work(s.PlainWork),
		Chains: chains.Counts{
			Mutations: s.Mutations, FailedStarts: s.FailedStarts, Work: path.Work(s.ChainWork),
			Autocorrelation: s.Autocorrelation, Acceptance: s.Acceptance,
		},
		Light: Light{s.Light.Plain, s.Light.Chains, s.Light.Merged, s.Light.Confirmed, s.Light.Dispersed},
	}
}

// ledger keeps the work of this release's rounds apart from any that was inherited from a checkpoint of version 1.
type ledger struct{ own, inherited Totals }

// add takes in the counts of a checkpoint.
func (l *ledger) add(s *checkpoint.State) error {
	if l.own.add(totalsOf(&s.Totals)); s.Inherited != nil {
		l.inherited.add(totalsOf(&s.Inherited.Totals))
	}
	all := l.all()
	return new(all.saved()).Check()
}

func (l *ledger) all() (sum Totals) {
	sum.add(&l.own)
	sum.add(&l.inherited)
	return sum
}

// Own returns the work of this release's rounds. It must not be changed.
func (e *Estimator) Own() *Totals { return &e.ledger.own }

// Units returns all the samples and mutations in the picture.
func (e *Estimator) Units() int64 { return e.ledger.own.Units() + e.ledger.inherited.Units() }
