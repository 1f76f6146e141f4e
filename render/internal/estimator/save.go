package estimator

import (
	"cmp"
	"io"

	"github.com/metrolight/metrolight/render/internal/checkpoint"
)

// Save writes the body of a checkpoint: all that the rounds so far leave for the next.
func (e *Estimator) Save(w io.Writer) error { return e.Write(w, e.state()) }

func (e *Estimator) state() *checkpoint.State {
	s := &checkpoint.State{Totals: e.ledger.own.saved()}
	if e.ledger.inherited.Samples > 0 {
		s.Inherited = &checkpoint.Inherited{Totals: e.ledger.inherited.saved()}
	}
	for _, l := range e.all() {
		l.Save(s)
	}
	return s
}

// Restore takes an Estimator that has done no work to where a saved one, with the same settings, had come.
// Tuning that the file lacks starts afresh, as all of it does after a checkpoint of version 1.
func (e *Estimator) Restore(r io.Reader, version int) error {
	e.restored = true
	s := e.state()
	if err := e.Picture.Restore(r, version, s); err != nil {
		return err
	}
	if s.Inherited != nil {
		e.sampler.Renew()
	}
	if err := e.ledger.add(s); err != nil || s.Migrated {
		return err
	}
	for _, l := range e.all() {
		if err := l.Restore(s); err != nil {
			return err
		}
	}
	return nil
}

// Check reports tuning with which a round would fail, or all but never end. Only a damaged checkpoint can lead there.
func (e *Estimator) Check() error { return cmp.Or(e.tuner.Check(), e.merging.Check()) }
