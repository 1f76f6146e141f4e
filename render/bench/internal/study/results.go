package study

import (
	"github.com/metrolight/metrolight/render/bench/internal/target"
)

// Results are all that a benchmark has found, as results.json has them.
type Results struct {
	Command     string        `json:"command"`
	Version     string        `json:"version"`
	Machine     Machine       `json:"machine"`
	Settings    Record        `json:"settings"`
	Complete    bool          `json:"complete"` // false if it was cut short
	Comparisons []*Comparison `json:"targets"`
}

// Record is the Settings, written down. What was left to its default is left out.
type Record struct {
	Mutations       []string `json:"mutations,omitempty"`
	Sweeps          []Sweep  `json:"sweeps,omitempty"`
	Integrators     []string `json:"integrators,omitempty"`
	Seconds         float64  `json:"seconds,omitempty"`
	SamplesPerPixel int      `json:"samples_per_pixel,omitempty"`
	Work            int      `json:"work_per_pixel,omitempty"`
	Against         string   `json:"against,omitempty"`
	Precision       float64  `json:"precision,omitempty"`
	MaxRuns         int      `json:"max_runs,omitempty"`
	Crops           []Crop   `json:"crops,omitempty"`
	Runs            int      `json:"runs"`
	Seed            uint64   `json:"seed"`
	Confidence      float64  `json:"confidence"`

	BiasSignificance float64 `json:"bias_significance"`
}

func (s *Settings) record() Record {
	r := Record{
		Sweeps: s.Sweeps, Integrators: s.Integrators, Runs: s.Runs, Seed: s.Seed, Confidence: Confidence,
		Seconds: s.Budget.Time.Seconds(), SamplesPerPixel: s.Budget.SamplesPerPixel, Work: s.Budget.Work, Against: s.Against,
		Crops: s.Crops, BiasSignificance: BiasSignificance,
	}
	if s.Precision > 0 {
		r.Precision, r.MaxRuns = s.Precision, s.MaxRuns
	}
	for _, strategy := range s.Strategies {
		r.Mutations = append(r.Mutations, strategy.name())
	}
	return r
}

// Comparison is how every method did on one target.
type Comparison struct {
	Target    target.Info       `json:"target"`
	Width     int               `json:"width"`
	Height    int               `json:"height"`
	Budget    string            `json:"budget"` // of each run
	ByWork    bool              `json:"-"`      // the budget is one of work
	IsUneven  bool              `json:"-"`      // the methods did not all spend it
	Reference *target.Reference `json:"reference"`
	Rows      []*Row            `json:"results"`

	// Baseline names the row that ratios and efficiencies are relative to.
	Baseline string `json:"baseline"`

	// Winner names the strategy whose relative MSE is the lowest by more than chance, if there is one.
	Winner string `json:"winner,omitempty"`

	// Verdict says in a few sentences what may be concluded.
	Verdict []string `json:"verdict"`

	omitted []string // the methods that cannot run on the target
}
