package checkpoint

import "github.com/metrolight/metrolight/mlt"

// The structs of this file are the format. Their names, types and array lengths must never
// change, and they are used for nothing else: each owner copies its own part in and out.
// Those of package mlt are public, and so are fixed already.

// State is all that one round leaves for the next, besides the films.
type State struct {
	Totals
	Plan            Plan
	Balance         Balance
	Steps           mlt.Tuner
	Lengths         ChainLengths
	Emission        Emission   `json:"Focus"`
	Directions      Directions `json:"Guide"`
	Lights          Selection
	Splitting       Splitting
	Highlights      Highlights
	Merging         Merging
	Bias            Bias
	HighlightSearch HighlightSearch `json:",omitzero"`
	Manifold        Manifold        `json:",omitzero"`
	Inherited       *Inherited      `json:",omitzero"`
	Extras          Extras          `json:",omitzero"`

	// Snapshots follow in blocks of their own.
	Snapshots []Snapshot `json:"-"`

	// Migrated says that the state is from a file of version 1. Its only film is the Inherited one, and its tuning is not to be resumed.
	Migrated bool `json:"-"`
}

// Totals counts work.
type Totals struct {
	Rounds, Samples, Subpaths, Mutations int64
	Rays, Dropped                        int64
	FailedStarts                         int64 `json:",omitzero"`
	PlainWork, ChainWork                 int64
	Light                                struct {
		Plain, Chains, Merged, Dispersed float64
		Confirmed                        float64 `json:",omitzero"`
	}
	Autocorrelation float64 `json:"Crowding"`
	Acceptance      []mlt.Stats
}

// Plan is how a sample spends its rays.
type Plan struct {
	MaxDepth       int
	LightSubpaths  float32 `json:"Lights"`
	Connections    float32 `json:"Joins"`
	LightToCamera  float32 `json:"Glances"`
	LightSamples   [2]int
	Survival       [2][10]float32 `json:"Persistence"`
	Spread         float32
	Discount       float32
	Pilot          Pilot
	ShadowRoulette float32 `json:"Faint"`
	Ceiling        float32
}

// Pilot is the pilot image. Its cells follow in a block of their own.
type Pilot struct {
	Width, Height int
	Scale         float32
	Inverse       []float32 `json:"-"`
}

// Balance is how work is shared, and what has been measured towards the next revision.
type Balance struct {
	Mutations       float64
	Excess          float64
	ChainWorkRatio  float64 `json:"Hardness"`
	HighlightRays   int     `json:"Glints"`
	Autocorrelation float64 `json:"Crowding"`
	SeedVariance    float64 `json:"Lingering"`
	StepWork        float64
	Profits         struct{ Selection, Sharing float64 }
	Survey          Survey
	Tuned, Piloted  int64
}

// Survey is the tallies of all the learners since the last revision.
type Survey struct {
	Samples, Taken, Work int64
	Effort               Effort
	Levels               [34]struct{ Count, Sum, Squares float64 }
	Variance             float64 `json:"Apart"`
	Splats, Merges       float64
	Connections          float64 `json:"Joins"`
	Segments             [2][10]float64
	LightSamples         [2]float64
	Stratified           float64    `json:"Evened"`
	SampleVariance       [5]float64 `json:"Whole"`

	Mutations, ChainWork int64
	MixingVariance       float64 `json:"Passing"`
	SeedVariance         float64 `json:"Lingering"`

	Indirect, Shareable, SharingSaved float64
	SharingWork                       int64

	Gathering  float64
	GatherWork int64

	Specular       int64 `json:"Mirrors"`
	SelectionSaved float64
	Guided         float64
}

// Effort is work by what it went to.
type Effort struct {
	Subpaths     [2][10]int64
	Connections  [2][10]int64 `json:"Joins"`
	LightSamples [2]int64
}

// ChainLengths is how long chains are, by their kind.
type ChainLengths struct {
	Steps [64]int64
	Seen  [64]struct{ Sum, LogSum float64 }
}

// Emission is the records that emission guiding is fitted to.
type Emission struct {
	Plain, Chains Reservoir
	Fitted        Table[EmissionRecord]
}

// Reservoir is the records that one pass has given since the last revision.
type Reservoir struct {
	Records  Table[EmissionRecord] `json:"Finds"`
	Halvings uint8
}

// EmissionRecord is a start of a light subpath that found light.
type EmissionRecord struct {
	At            [5]float32
	Variance, PDF float32
}

// Directions is what directional guiding has learnt.
type Directions struct {
	Variances Table[int64] `json:"Yields"`
	Moments   Table[float32]
	Mixture   Table[uint8] `json:"Trust"`
	Helps     bool
}

// Selection is what light selection has learnt.
type Selection struct {
	Variances Table[int64]
	Moments   Table[float32]
}

// Splitting is what splitting has learnt.
type Splitting struct {
	Width, Side int
	Counts      Table[uint8]
	Cells       Table[SplittingCell]
	Mean        float64
}

// SplittingCell is the sums over the camera subpaths of one cell.
type SplittingCell struct{ Count, Level, Square, Work int64 }

// Highlights is where highlight rays go.
type Highlights struct {
	Seen Table[HighlightCell]
	Rays Table[uint8]
}

// HighlightCell counts the camera subpaths of one cell.
type HighlightCell struct{ Subpaths, Specular int64 }

// Merging is how far vertex merging has come.
type Merging struct {
	Gathers, Radius float32
	Dense           bool
	Overlap         float32
	Exposure        float64
	Pencils         Pencils `json:",omitzero"`
}

// Pencils is what the pencils in use were fitted by, and after how many light subpaths.
type Pencils struct {
	Side, Tolerance float32
	Seed            uint64
	Subpaths        int64
}

// Manifold is what light pencils go by.
type Manifold struct {
	Pays         bool
	Pencils      LightPencils
	Yield        float32
	All, Caustic float64
}

// LightPencils is what those in use were fitted by, and after how much work. With no Work there are none.
type LightPencils struct {
	After, Work int64
	Precision   float32
	Seed        uint64
}

// HighlightSearch is what the highlight boxes in use were found by, and the work that this took. With no Probes there are none.
type HighlightSearch struct {
	Probes int
	Seed   uint64
	Work   int64
}

// Bias is the measure of merging's blur.
type Bias struct {
	Sums    [2]Table[int64]
	Samples [2]int64
}

// Inherited is the work that came from a file of version 1. Its film follows the state's own.
type Inherited struct {
	Totals
	Overlap int64
	Missed  Table[int64]
}

// Extras says what follows the films.
type Extras struct {
	HalfSamples  int64
	ChainSamples int64
	HasFeatures  bool
	AllFeatures  bool `json:",omitzero"` // they have 16 channels, and not an earlier release's 12
	HasDepth     bool `json:",omitzero"` // of one ray through each pixel, after the features

	Lights []string `json:",omitzero"` // the names of the light groups, whose films and halves come next
	Masks  [2]bool  `json:",omitzero"` // whether that of objects and that of materials come last
}

// Snapshot is some pixels of the picture, as they were after so many samples.
type Snapshot struct {
	Samples float64
	Pixels  []float32 `json:"-"`
}
