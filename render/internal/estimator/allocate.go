package estimator

import (
	"math"

	"github.com/metrolight/metrolight/render/internal/path"
)

// The limits of a plan. No strategy or depth is ever given up, so none can be lost by bad luck.
const (
	minSurvival, maxSurvival           = 2, 32
	minLightSubpaths, maxLightSubpaths = 1.0 / 32, 8
	minGathers, maxGathers             = 1.0 / 64, 8
	minConnections                     = 1.0 / 64

	// Light subpaths that all miss are cheap, and it takes many to find what they are missing.
	minLightWork = 0.04 // of the plain pass's
)

// cameraBonus is how much more a camera subpath is worth than its variance says.
// Only these are stratified within a pixel, so their error falls faster.
const cameraBonus = 2

// allocate moves the plain pass's effort to where it lowers the variance most. At the
// optimum, every part of the effort has the same variance for its work, and scaling
// each by the root of its ratio leads there (Rath et al., "EARS", 2022).
func (s *survey) allocate(plan *path.Plan, m *merging) {
	var subpaths [2]path.Work
	var connections path.Work
	for side := range plan.Survival {
		// A segment is worth all that lies beyond it.
		var beyond float64
		connections = 0
		for level := path.SegmentClasses - 1; level >= 0; level-- {
			beyond += s.Segments[side][level]
			subpaths[side] += s.Effort.Subpaths[side][level]
			connections += s.Effort.Connections[side][level]
			if p := &plan.Survival[side][level]; level > 0 {
				*p = min(max(*p*s.gain(beyond, subpaths[side]+connections), minSurvival), maxSurvival)
			}
		}
	}

	camera := s.gain(cameraBonus*max(s.Variance+s.Stratified-s.Splats-s.Connections, 0), subpaths[path.FromCamera])
	splats := s.Splats + float64(m.Overlap)*s.Merges
	lights := plan.LightSubpaths * s.gain(splats, subpaths[path.FromLight])
	connected := plan.Connections * s.gain(s.Connections, connections)
	if connected > lights { // more connections need more light subpaths
		lights = plan.LightSubpaths * s.gain(splats+s.Connections, subpaths[path.FromLight]+connections)
	}
	searching := plan.LightSubpaths * minLightWork * float32(s.Work) / float32(subpaths[path.FromLight]+1)
	plan.LightSubpaths = min(max(lights/camera, searching, minLightSubpaths), maxLightSubpaths)
	plan.Connections = min(max(connected/camera, minConnections), plan.LightSubpaths)
	if m.Gathers > 0 {
		m.Gathers = min(max(m.Gathers*s.gain(m.gatherVariance(s), s.GatherWork)/camera, minGathers), maxGathers)
	}
}

// gain returns the factor, from a half to two, by which a part of the effort should grow.
func (s *survey) gain(variance float64, work path.Work) float32 {
	if work == 0 {
		return 1
	}
	return float32(min(max(math.Sqrt(variance/float64(work)/(s.Variance/float64(s.Work))), 0.5), 2))
}
