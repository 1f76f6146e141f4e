package render

import (
	"cmp"
	"slices"
	"time"

	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/estimator"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/picture"
)

// Stats says what a render did. It is what "metrolight render --stats" writes.
type Stats struct {
	Integrator Integrator `json:"integrator"`
	Seed       uint64     `json:"seed"`
	Threads    int        `json:"threads"`
	MinDepth   int        `json:"min_depth,omitzero"`
	MaxDepth   int        `json:"max_depth"`
	Seconds    float64    `json:"seconds"` // of rendering, without loading or writing

	SamplesPerPixel    float64 `json:"samples_per_pixel"` // samples and mutations together
	Samples            int64   `json:"samples"`
	Mutations          int64   `json:"mutations"`
	Rays               int64   `json:"rays"`
	MutationsPerSecond float64 `json:"mutations_per_second"`
	RaysPerSecond      float64 `json:"rays_per_second"`

	// BadSamples counts contributions that were NaN or infinite, and were dropped.
	BadSamples int64 `json:"bad_samples"`

	// Merging is nil for a render that never merges vertices.
	Merging *MergingStats `json:"merging,omitempty"`

	// Chains is nil for an integrator that has none.
	Chains *ChainStats `json:"chains,omitempty"`
}

// MergingStats says how much of the picture came from vertex merging, which is consistent but biased.
type MergingStats struct {
	LightShare       float64 `json:"light_share"`   // the fraction of the picture's luminance that was merged
	BlurredShare     float64 `json:"blurred_share"` // the fraction that was merged with gather points, and so was moved by up to the radius
	RadiusPixels     float64 `json:"radius_pixels"` // in the last round
	GathersPerSample float64 `json:"gathers_per_sample"`
	LightPencils     int     `json:"light_pencils"` // in the last round
}

// ChainStats says what MLT's chains did, and what the render learnt.
type ChainStats struct {
	LightShare float64 `json:"light_share"` // the fraction of the picture's luminance that they carried
	WorkShare  float64 `json:"work_share"`  // the fraction of the work that they took

	// Autocorrelation is the number of steps for which a chain stays correlated in
	// one pixel: the sum of the squares of the weights that it leaves in each, per step.
	Autocorrelation float64 `json:"autocorrelation"`

	// FailedStarts counts chains whose seed path could not be replayed, and whose light is
	// therefore lost or misplaced. Anything but zero is a fault of the renderer.
	FailedStarts int64 `json:"failed_starts"`

	ByKind  []Acceptance `json:"acceptance_by_kind"`
	ByDepth []DepthStats `json:"acceptance_by_depth"`
	Tuned   Tuning       `json:"tuned"`
}

// Acceptance says how one kind of step fared.
type Acceptance struct {
	Kind     string  `json:"kind"`
	Proposed int64   `json:"proposed"`
	Rate     float64 `json:"rate"`
}

// DepthStats says how steps fared on paths with so many scattering events.
type DepthStats struct {
	Depth  int          `json:"depth"`
	ByKind []Acceptance `json:"by_kind"`
}

// Tuning is what MLT had settled on by the end. docs/how-it-works.md explains each figure.
type Tuning struct {
	Ceiling            float64 `json:"ceiling"`
	MutationsPerSample float64 `json:"mutations_per_sample"`
	LightSubpaths      float64 `json:"light_subpaths_per_sample"`
	Joins              float64 `json:"joins_per_sample"`
	Glints             int     `json:"glints_per_mirror_sample"`
	FocusBoxes         int     `json:"focus_boxes"`
	GuidedRegions      int     `json:"guided_regions"`
	Spread             float64 `json:"receivers_per_level"`
	CameraSubpaths     float64 `json:"camera_subpaths_per_sample"`

	LightSamples      []int     `json:"light_samples_per_vertex"`
	CameraPersistence []float32 `json:"camera_persistence"`
	LightPersistence  []float32 `json:"light_persistence"`
}

func newStats(r *estimator.Report, p *picture.Picture, o *Options, elapsed time.Duration) Stats {
	seconds, rays := max(elapsed.Seconds(), 1e-9), r.Rays+r.Chains.Rays
	s := Stats{
		Integrator: cmp.Or(o.Integrator, MLT), Seed: o.Seed, Threads: p.Threads, MinDepth: o.MinDepth, MaxDepth: p.MaxDepth, Seconds: seconds,
		SamplesPerPixel: float64(r.Units()) / float64(p.Pixels()),
		Samples:         r.Samples, Mutations: r.Chains.Mutations, Rays: rays, BadSamples: r.Dropped + r.Chains.Dropped,
		MutationsPerSecond: float64(r.Chains.Mutations) / seconds, RaysPerSecond: float64(rays) / seconds,
	}
	if s.Integrator.hasChains() {
		s.Chains = newChainStats(r)
	}
	if light := &r.Light; r.Gathers > 0 {
		ofAll := func(part float64) float64 { return share(part, light.Plain+light.Chains-part) }
		s.Merging = &MergingStats{
			LightShare: ofAll(light.Merged), BlurredShare: ofAll(max(light.Merged-light.Confirmed, 0)),
			RadiusPixels: float64(r.Radius), GathersPerSample: float64(r.Gathers), LightPencils: r.LightPencils,
		}
	}
	return s
}

func newChainStats(r *estimator.Report) *ChainStats {
	a := &r.Allocation
	c := &ChainStats{
		LightShare:      share(r.Light.Chains, r.Light.Plain),
		WorkShare:       share(float64(r.Chains.Work), float64(r.PlainWork)),
		Autocorrelation: r.Chains.Autocorrelation / float64(max(r.Chains.Mutations, 1)),
		FailedStarts:    r.Chains.FailedStarts,
		ByDepth:         []DepthStats{},
		Tuned: Tuning{
			Ceiling: float64(a.Ceiling), MutationsPerSample: r.Mutations,
			LightSubpaths: float64(a.LightSubpaths), Joins: float64(a.Connections), Glints: r.HighlightRays,
			FocusBoxes: r.EmissionBoxes, GuidedRegions: r.GuidedRegions,
			Spread: float64(r.Spread), CameraSubpaths: r.Splits,
			LightSamples:      []int{a.LightSamplesAt(1), a.LightSamplesAt(2)},
			CameraPersistence: slices.Clone(a.Survival[path.FromCamera][1:]),
			LightPersistence:  slices.Clone(a.Survival[path.FromLight][1:]),
		},
	}
	var all mlt.Stats
	for depth, stats := range r.Chains.Acceptance {
		if len(stats) > 0 {
			c.ByDepth = append(c.ByDepth, DepthStats{depth, acceptances(stats)})
		}
		for _, tally := range stats {
			all.Add(tally)
		}
	}
	c.ByKind = acceptances(all)
	return c
}

func share(part, rest float64) float64 {
	if part == 0 {
		return 0
	}
	return part / (part + rest)
}

func acceptances(stats mlt.Stats) []Acceptance {
	list := []Acceptance{}
	for _, tally := range stats {
		list = append(list, Acceptance{tally.Kind, tally.Proposed, tally.Rate()})
	}
	slices.SortFunc(list, func(a, b Acceptance) int { return cmp.Compare(a.Kind, b.Kind) })
	return list
}
