package estimator

import (
	"math"

	"github.com/metrolight/metrolight/render/internal/path"
)

// The limits of a plan. No strategy or depth is ever given up, so none can be lost by bad luck.
const (
	leastPersistence, mostPersistence = 2, 32
	leastLights, mostLights           = 1.0 / 32, 8
	leastJoins                        = 1.0 / 64

	// Light subpaths that all miss are cheap, and it takes many to find what they are missing.
	leastLightWork = 0.04 // of the plain pass's
)

// cameraBonus is how much more a camera subpath is worth than its variance says.
// Only these are stratified within a pixel, so their error falls faster.
const cameraBonus = 2

// allot moves the plain pass's effort to where it lowers the variance most. At the
// optimum, every part of the effort has the same variance for its work, and scaling
// each by the root of its ratio leads there (Rath et al., "EARS", 2022).
func (s *survey) allot(plan *path.Plan) {
	var subpaths [2]path.Work
	var joins path.Work
	for side := range plan.Persistence {
		// A segment is worth all that lies beyond it.
		var beyond float64
		joins = 0
		for level := path.Levels - 1; level >= 0; level-- {
			beyond += s.Segments[side][level]
			subpaths[side] += s.Effort.Subpaths[side][level]
			joins += s.Effort.Joins[side][level]
			if p := &plan.Persistence[side][level]; level > 0 {
				*p = min(max(*p*s.gain(beyond, subpaths[side]+joins), leastPersistence), mostPersistence)
			}
		}
	}

	camera := s.gain(cameraBonus*max(s.Apart+s.Evened-s.Splats-s.Joins, 0), subpaths[path.FromCamera])
	lights := plan.Lights * s.gain(s.Splats, subpaths[path.FromLight])
	joined := plan.Joins * s.gain(s.Joins, joins)
	if joined > lights { // more joins need more light subpaths
		lights = plan.Lights * s.gain(s.Splats+s.Joins, subpaths[path.FromLight]+joins)
	}
	searching := plan.Lights * leastLightWork * float32(s.Work) / float32(subpaths[path.FromLight]+1)
	plan.Lights = min(max(lights/camera, searching, leastLights), mostLights)
	plan.Joins = min(max(joined/camera, leastJoins), plan.Lights)
}

// gain returns the factor, from a half to two, by which a part of the effort should grow.
func (s *survey) gain(variance float64, work path.Work) float32 {
	if work == 0 {
		return 1
	}
	return float32(min(max(math.Sqrt(variance/float64(work)/(s.Apart/float64(s.Work))), 0.5), 2))
}
