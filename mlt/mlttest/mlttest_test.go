package mlttest_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/mlt/mlttest"
)

// Stretch multiplies the first coordinate by a log-normal factor, which is not symmetric.
type Stretch struct {
	Sigma    float64
	Hastings func(factor float64) float64
}

func (m Stretch) Mutate(p *mlt.Proposal) {
	factor := math.Exp(m.Sigma * p.Normal())
	p.Coordinates[0].X *= factor
	p.Hastings = m.Hastings(factor)
}

// The density of the new x is in proportion to 1/x, so the Hastings ratio is the factor, and not its inverse.
func ExampleTestMutation() {
	fmt.Println(mlttest.TestMutation(Stretch{0.1, func(factor float64) float64 { return factor }}))
	fmt.Println(mlttest.TestMutation(Stretch{0.1, func(factor float64) float64 { return 1 / factor }}) != nil)
	// Output:
	// <nil>
	// true
}

func TestFaultsAreNamed(t *testing.T) {
	testenv.Slow(t)
	for want, m := range map[string]mlt.Mutation{
		`leave the stationary distribution of the target "ramps"`: Stretch{0.03, func(float64) float64 { return 1 }},
		"no chain moved": Stretch{0.1, func(float64) float64 { return 0 }},
	} {
		if err := mlttest.TestMutation(m); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
