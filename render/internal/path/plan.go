package path

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/cells"
	"github.com/metrolight/metrolight/render/internal/pencil"
	"github.com/metrolight/metrolight/render/internal/pilot"
)

// Plan says how a sample spends its rays. Every plan converges to the same
// picture, so long as some strategy that it tries can find each path.
//
// It changes only between rounds. Each part has one owner, which is named beside it.
type Plan struct {
	MinDepth, MaxDepth int

	// ChainsOnly makes all of every contribution its Excess, and leaves nothing to the plain pass.
	ChainsOnly bool

	Allocation // of package tuning

	// Spread is how many receivers a tail is shared among, for each unit of its level; zero for no sharing.
	Spread float32 // of package reuse

	Splitting      Splitting       // of package splitting
	EmissionGuide  EmissionGuide   // of package emission
	DirectionGuide DirectionGuide  // of package guiding
	LightGuide     LightGuide      // of package selection
	LightPencils   pencil.LightSet // of package manifold
	HighlightBoxes HighlightBoxes  // of package highlights
	Merging        Merging         // of package merging
}

// Allocation is how effort is shared among the strategies, and between the plain pass and the chains.
type Allocation struct {
	// These are the sample counts of multiple importance sampling: how often, per sample, each
	// kind of strategy is tried. One camera subpath is always traced, with light samples at every vertex.
	LightSubpaths float32 // each is connected to the camera from every vertex (T = 1)
	Connections   float32 // of every pair of inner vertices (S, T > 1); at most LightSubpaths
	LightToCamera float32 // S = T = 1, which finds lamps smaller than a pixel

	// LightSamples is how many the camera's first vertices take, by rank. Zero stands for one.
	LightSamples [SplitRanks]int

	// Shared tails and split samples do more than their sample counts say. So the strategies that compete with them, by
	// connecting a light subpath to the camera or to its first vertex, have this fraction taken off their counts in MIS.
	Discount float32

	// Russian roulette lets a subpath reach a segment with a probability of at most
	// its throughput times the Survival factor of the segment's class.
	Survival [2][SegmentClasses]float32

	// A contribution's level is its size relative to the Pilot image. A connection whose
	// level is below ShadowRoulette gets a shadow ray with a probability in proportion.
	// What a level has above Ceiling is its Excess.
	Pilot          *pilot.Pilot
	ShadowRoulette float32
	Ceiling        float32
}

// A light sample costs far less than the path that leads to it, so the first vertices may take several.
const (
	SplitRanks      = 2 // how many ranks of camera vertices may do so
	MaxLightSamples = 8 // the most that one takes
)

// LightSamplesAt returns how many light samples a camera vertex of some rank takes.
func (a *Allocation) LightSamplesAt(rank int32) int {
	if uint32(rank-1) >= SplitRanks {
		return 1
	}
	return max(a.LightSamples[rank-1], 1)
}

// Splitting says how many camera subpaths a sample has, by the cell that it is in. The zero value splits nothing.
type Splitting struct {
	Grid   cells.Grid
	Counts []uint8
}

// At returns the number of camera subpaths of a sample at a position.
func (s *Splitting) At(p geom.Vec2) int {
	if len(s.Counts) == 0 {
		return 1
	}
	return int(s.Counts[s.Grid.At(p)])
}
