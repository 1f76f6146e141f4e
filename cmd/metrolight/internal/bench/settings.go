// Package bench compares ways of sampling, fairly. Each gets the same budget and
// the same seeds, and they take turns, so that a machine that slows down slows them all.
//
// Package target has what they are run on, and package report writes the results.
package bench

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/bench/target"
	"github.com/metrolight/metrolight/internal/mutation"
	"github.com/metrolight/metrolight/render"
)

// DefaultTargets take about a minute with the default Settings.
var DefaultTargets = append(target.Functions(), "cornell", "door")

// The defaults of Settings.
const (
	DefaultRuns  = 4
	SceneTime    = 400 * time.Millisecond
	FunctionTime = 50 * time.Millisecond
)

// NoBaseline, as the only integrator, leaves the strategies to themselves.
const NoBaseline = "none"

// Integrators are the baselines for a scene.
var Integrators = []string{string(render.MLT), string(render.BDPT), string(render.Path)}

// independent names the baseline for a function.
const independent = "independent"

// Limits that keep a slip of the hand from asking for years.
const (
	maxRuns       = 10_000
	maxStrategies = 400
	maxTime       = 1000 * time.Hour
	maxSamples    = 1 << 26
)

// Settings say what to compare.
type Settings struct {
	// Mutations default to every strategy, unless baselines alone are asked for.
	Mutations []mutation.Spec
	Sweeps    []Sweep

	// Integrators are the baselines for scenes, and default to them all.
	Integrators []string

	Budget target.Budget // of each run; by default SceneTime or FunctionTime
	Runs   int
	Seed   uint64
}

// method is one row of the comparison.
type method struct {
	Label
	sampler target.Sampler
}

// Check reports what is wrong with the settings.
func (s *Settings) Check() error {
	switch b := s.Budget; {
	case s.Runs < 1 || s.Runs > maxRuns:
		return fmt.Errorf("%d runs is not between 1 and %d", s.Runs, maxRuns)
	case b.Time != 0 && b.SamplesPerPixel != 0:
		return errors.New("give --spp or --time, not both")
	case b.Time < 0 || b.Time > maxTime:
		return fmt.Errorf("the time %v is not between 0 and %v", b.Time, maxTime)
	case b.SamplesPerPixel < 0 || b.SamplesPerPixel > maxSamples:
		return fmt.Errorf("%d samples a pixel is not between 1 and %d", b.SamplesPerPixel, maxSamples)
	}
	for _, name := range s.Integrators {
		if !slices.Contains(Integrators, name) && !s.noBaseline() {
			return fmt.Errorf("there is no integrator %q: choose among mlt, bdpt and path, or %s alone", name, NoBaseline)
		}
	}
	_, err := s.strategies()
	return err
}

func (s *Settings) noBaseline() bool { return slices.Equal(s.Integrators, []string{NoBaseline}) }

func (s *Settings) budget(t target.Info) target.Budget {
	switch {
	case s.Budget != target.Budget{}:
		return s.Budget
	case t.IsScene:
		return target.Budget{Time: SceneTime}
	}
	return target.Budget{Time: FunctionTime}
}

// methods returns the strategies and then the baselines for a target, each once.
func (s *Settings) methods(t target.Info) ([]method, error) {
	all, err := s.strategies()
	for _, name := range s.baselines(t) {
		all = append(all, method{Label{Name: name, IsBaseline: true}, target.Sampler{Integrator: render.Integrator(name)}})
	}
	var methods []method
	for _, m := range all {
		if !slices.ContainsFunc(methods, func(other method) bool { return other.Name == m.Name }) {
			methods = append(methods, m)
		}
	}
	return methods, err
}

func (s *Settings) baselines(t target.Info) []string {
	switch {
	case s.noBaseline():
		return nil
	case !t.IsScene:
		return []string{independent}
	case len(s.Integrators) == 0:
		return Integrators
	}
	return s.Integrators
}

func (s *Settings) strategies() ([]method, error) {
	specs := s.Mutations
	if len(specs) == 0 && (len(s.Integrators) == 0 || s.noBaseline() || len(s.Sweeps) > 0) {
		specs = mutation.All()
	}
	return expand(specs, s.Sweeps)
}
