// Package study compares ways of sampling, fairly. Each gets the same budget and
// the same seeds, and they take turns, so that a machine that slows down slows them all.
//
// Package target has what they are run on, and package report writes the results.
package study

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/render/bench/internal/target"
)

// The budgets of a run, if none is given.
const (
	sceneTime    = 250 * time.Millisecond
	functionTime = 40 * time.Millisecond
)

// noBaseline, as the only integrator, leaves the strategies to themselves.
const noBaseline = "none"

// The baselines for a scene: the integrators that it has by default, and the published methods, which it has on request.
var (
	integrators = []string{string(render.MLT), string(render.BDPT), string(render.Path)}
	published   = []string{string(render.PSSMLT), string(render.MMLT), string(render.RJMLT), string(render.ERPT)}
)

// independent names the baseline for a function.
const independent = "independent"

// Limits that keep a slip of the hand from asking for years.
const (
	maxRuns       = 10_000
	maxStrategies = 400
	maxTime       = 1000 * time.Hour
	maxSamples    = 1 << 24
)

// leastPreciseRuns is the fewest runs that can be found precise. With fewer, a row would often
// stop only because its first runs happened to agree, and its interval would be too narrow.
const leastPreciseRuns = 12

// Settings say what to compare.
type Settings struct {
	// Strategies default to every one of ours, unless baselines alone are asked for.
	Strategies []Strategy
	Sweeps     []Sweep

	// Integrators are the baselines for scenes, and default to all but the published methods.
	Integrators []string

	// Against names the method that the others are compared with, on the targets that have it.
	Against string

	Budget target.Budget // of each run; by default sceneTime or functionTime
	Runs   int
	Seed   uint64

	// With a Precision, a method runs on until its interval of relative MSE is within
	// that fraction of its mean, or it has had MaxRuns.
	Precision float64
	MaxRuns   int

	Crops []Crop // of the report's pictures
}

// Crop is a part of a picture. Its edges are shares of the width and the height.
type Crop struct {
	Left   float64 `json:"left"`
	Top    float64 `json:"top"`
	Right  float64 `json:"right"`
	Bottom float64 `json:"bottom"`
}

// method is one row of the comparison.
type method struct {
	Label
	sampler    target.Sampler
	needsScene bool
	budget     target.Budget // as the target has calibrated it
}

// Check reports what is wrong with the settings.
func (s *Settings) Check() error {
	switch b := s.Budget; {
	case s.Runs < 1 || s.Runs > maxRuns:
		return fmt.Errorf("%d runs is not between 1 and %d", s.Runs, maxRuns)
	case !(s.Precision >= 0 && s.Precision <= 1):
		return fmt.Errorf("a precision of %v%% is not between 0 and 100%%", 100*s.Precision)
	case s.Precision > 0 && (s.MaxRuns < max(s.Runs, leastPreciseRuns) || s.MaxRuns > maxRuns):
		return fmt.Errorf("a limit of %d runs is not between %d and %d", s.MaxRuns, max(s.Runs, leastPreciseRuns), maxRuns)
	case b.Time != 0 && b.SamplesPerPixel != 0:
		return errors.New("give samples a pixel or a time, not both")
	case b.Work != 0 && b != target.Budget{Work: b.Work}:
		return errors.New("give an amount of work or another budget, not both")
	case b.Time < 0 || b.Time > maxTime:
		return fmt.Errorf("the time %v is not between 0 and %v", b.Time, maxTime)
	case b.SamplesPerPixel < 0 || b.SamplesPerPixel > maxSamples:
		return fmt.Errorf("%d samples a pixel is not between 1 and %d", b.SamplesPerPixel, maxSamples)
	case b.Work < 0 || b.Work > maxSamples:
		return fmt.Errorf("work of %d a pixel is not between 1 and %d", b.Work, maxSamples)
	}
	for _, name := range s.Integrators {
		if !slices.Contains(integrators, name) && !slices.Contains(published, name) && !s.noBaseline() {
			return fmt.Errorf("there is no integrator %q: choose among %s, or %s alone", name, strings.Join(slices.Concat(integrators, published), ", "), noBaseline)
		}
	}
	for _, crop := range s.Crops {
		if err := (&render.Options{Crop: (*render.Crop)(&crop)}).Check(); err != nil {
			return err
		}
	}
	all, err := s.strategies()
	names := slices.Concat(s.baselines(target.Info{IsScene: true}), s.baselines(target.Info{}))
	if err == nil && s.Against != "" && !slices.Contains(names, s.Against) && !slices.ContainsFunc(all, func(m method) bool { return m.Name == s.Against }) {
		return fmt.Errorf("there is nothing named %q among the strategies and baselines, to compare the others against", s.Against)
	}
	return err
}

func (s *Settings) isPrecise(r *Row) bool {
	e := r.RelativeMSE
	return s.Precision == 0 || len(r.Trials) >= leastPreciseRuns && float64(e.High) <= e.Mean*(1+s.Precision)
}

// budgetTolerance is the fraction by which times, or amounts of work, may differ and still count as equal.
const budgetTolerance = 0.1

// metWork reports whether a row spent about its budget of work, if it had one.
func (s *Settings) metWork(r *Row) bool {
	return s.Budget.Work == 0 || math.Abs(r.Work/float64(s.Budget.Work)-1) <= budgetTolerance
}

func (s *Settings) needsRun(r *Row) bool {
	return len(r.Trials) < s.Runs || !s.isPrecise(r) && len(r.Trials) < s.MaxRuns
}

// referenceEffort returns the budget of each half of a reference, over that of a run.
// More runs do nothing for the reference's uncertainty, so precision needs a better one.
func (s *Settings) referenceEffort() int {
	if s.Precision > 0 {
		return 32
	}
	return 8
}

func (s *Settings) noBaseline() bool { return slices.Equal(s.Integrators, []string{noBaseline}) }

func (s *Settings) budget(t target.Info) target.Budget {
	switch {
	case s.Budget != target.Budget{}:
		return s.Budget
	case t.IsScene:
		return target.Budget{Time: sceneTime}
	}
	return target.Budget{Time: functionTime}
}

// methods returns the strategies and then the baselines for a target, each once.
func (s *Settings) methods(t target.Info) (methods []method, err error) {
	all, err := s.strategies()
	for _, name := range s.baselines(t) {
		label := Label{Name: name, IsBaseline: true, IsPublished: slices.Contains(published, name)}
		all = append(all, method{Label: label, sampler: target.Sampler{Integrator: render.Integrator(name)}})
	}
	for _, m := range all {
		if (t.IsScene || !m.needsScene) && !slices.ContainsFunc(methods, func(other method) bool { return other.Name == m.Name }) {
			methods = append(methods, m)
		}
	}
	if len(methods) == 0 && err == nil {
		err = errors.New("there is nothing to run on it, for the strategies need a scene")
	}
	return methods, err
}

// omitted returns the strategies and published methods that were asked for by name, and cannot run on a target.
func (s *Settings) omitted(t target.Info) (names []string) {
	for _, strategy := range s.Strategies {
		if !t.IsScene && strategy.Spec.NeedsScene() {
			names = append(names, strategy.name())
		}
	}
	for _, name := range published {
		if !t.IsScene && slices.Contains(s.Integrators, name) {
			names = append(names, name)
		}
	}
	return names
}

func (s *Settings) baselines(t target.Info) []string {
	switch {
	case s.noBaseline():
		return nil
	case !t.IsScene:
		return []string{independent}
	case len(s.Integrators) == 0:
		return integrators
	}
	return s.Integrators
}
