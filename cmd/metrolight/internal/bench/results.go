package bench

import (
	"github.com/metrolight/metrolight/cmd/metrolight/internal/bench/target"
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
	Runs            int      `json:"runs"`
	Seed            uint64   `json:"seed"`
	Confidence      float64  `json:"confidence"`
}

func (s *Settings) record() Record {
	r := Record{
		Sweeps: s.Sweeps, Integrators: s.Integrators, Runs: s.Runs, Seed: s.Seed, Confidence: Confidence,
		Seconds: s.Budget.Time.Seconds(), SamplesPerPixel: s.Budget.SamplesPerPixel,
	}
	for _, spec := range s.Mutations {
		r.Mutations = append(r.Mutations, spec.String())
	}
	return r
}

// Comparison is how every method did on one target.
type Comparison struct {
	Target    target.Info       `json:"target"`
	Width     int               `json:"width"`
	Height    int               `json:"height"`
	Budget    string            `json:"budget"` // of each run
	Reference *target.Reference `json:"reference"`
	Rows      []*Row            `json:"results"`

	// Baseline names the row that efficiencies are relative to: the first baseline, or else the first row.
	Baseline string `json:"baseline"`

	// Winner names the strategy whose interval of relative MSE lies below every other strategy's, if one does.
	Winner string `json:"winner,omitempty"`

	// Verdict says in a few sentences what may be concluded.
	Verdict []string `json:"verdict"`
}
