// Package mlttest checks implementations of [mlt.Mutation].
package mlttest

import (
	"errors"

	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/mlt/internal/balancetest"
)

// TestMutation checks that a mutation leaves a chain's stationary distribution as it
// should be, which a wrong Hastings ratio or a step that drifts does not. It returns an
// error that names each target on which that fails. A test would call it like this:
//
//	if err := mlttest.TestMutation(Cauchy{Scale: 0.1}); err != nil {
//		t.Fatal(err)
//	}
//
// It starts 60,000 chains at exact samples of each of five targets, and takes eight
// steps. One target has a single dimension. One is laid out as light paths are, with up to
// 16 vertices of eight dimensions each, and 32 classes that small steps can change. The random
// numbers are fixed, and a correct mutation fails with a probability under 10⁻⁴. It takes
// about a second for a cheap mutation.
//
// A fault shows by how far it carries the chains, so test long steps as well as short
// ones, and test them without large steps, which would repair what they break.
func TestMutation(m mlt.Mutation) error {
	var faults []error
	moved := false
	for _, target := range balancetest.Targets() {
		result := target.Run(m, target.Train(m), balancetest.MaxChains)
		faults, moved = append(faults, result.Err()), moved || result.Moved > 0
	}
	if !moved {
		return errors.New("mlttest: no chain moved, so nothing was tested")
	}
	return errors.Join(faults...)
}
