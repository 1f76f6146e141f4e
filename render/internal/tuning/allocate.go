package tuning

import (
	"math"

	"github.com/metrolight/metrolight/render/internal/path"
)

// The limits of a plan. No strategy or depth is ever given up, so none can be lost by bad luck.
const (
	minSurvival, maxSurvival           = 2, 32
	minLightSubpaths, maxLightSubpaths = 1.0 / 32, 8
	minConnections                     = 1.0 / 64

	// Light subpaths that all miss are cheap, and it takes many to find what they are missing.
	minLightWork = 0.04 // of the plain pass's

	// Every sample counts alike in the picture. If later ones held far more work than the first, those would leave most
	// of the noise. So beyond this, more light subpaths come with more samples. On water-caustic that is worth a tenth.
	maxLightWork = 4 // times that of camera subpaths
)

// cameraBonus is how much more a camera subpath is worth than its variance says.
// Only these are stratified within a pixel, so their error falls faster.
const cameraBonus = 2

// allocate moves the plain pass's effort to where it lowers the variance most. At the
// optimum, every part of the effort has the same variance for its work, and scaling
// each by the root of its ratio leads there (Rath et al., "EARS", 2022).
func (t *Tuner) allocate(overlap float32) {
	s, plan := &t.Survey, t.plan
	var subpaths, connections path.Work
	for side := range plan.Survival {
		// A segment is worth all that lies beyond it.
		var beyond float64
		subpaths, connections = 0, 0
		for class := path.SegmentClasses - 1; class >= 0; class-- {
			beyond += s.segments[side][class]
			subpaths += s.Effort.Subpaths[side][class]
			connections += s.Effort.Connections[side][class]
			if p := &plan.Survival[side][class]; class > 0 {
				*p = min(max(*p*s.Gain(beyond, subpaths+connections), minSurvival), maxSurvival)
			}
		}
	}

	// The sums are now those of the light's side.
	splats := s.splats + float64(overlap)*s.Merges
	lights := plan.LightSubpaths * s.Gain(splats, subpaths)
	connected := plan.Connections * s.Gain(s.connections, connections)
	if connected > lights { // more connections need more light subpaths
		lights = plan.LightSubpaths * s.Gain(splats+s.connections, subpaths+connections)
	}
	searching := plan.LightSubpaths * minLightWork * float32(s.Work) / float32(subpaths+1)
	affordable := plan.LightSubpaths * maxLightWork * float32(s.cameraWork()) / float32(subpaths+1)
	plan.LightSubpaths = min(max(min(lights/s.CameraGain(), affordable), searching, minLightSubpaths), maxLightSubpaths)
	plan.Connections = min(max(connected/s.CameraGain(), minConnections), plan.LightSubpaths)
}

// Gain returns the factor, from a half to two, by which a part of the effort should grow.
func (s *Survey) Gain(variance float64, work path.Work) float32 {
	if work == 0 {
		return 1
	}
	return float32(min(max(math.Sqrt(variance/float64(work)/(s.Variance/float64(s.Work))), 0.5), 2))
}

// CameraGain returns the Gain of camera subpaths. A sample is made of those, so what it has of anything else is divided by this.
func (s *Survey) CameraGain() float32 {
	return s.Gain(cameraBonus*max(s.Variance+s.stratified-s.splats-s.connections, 0), s.cameraWork())
}

func (s *Survey) cameraWork() (work path.Work) {
	for _, class := range s.Effort.Subpaths[path.FromCamera] {
		work += class
	}
	return work
}

// Profit says whether a mechanism pays: it is the part of the variance that it removes, over the part of the time that it
// takes. It rises at once and falls by no more than half at a revision, so that one survey with a firefly in it ends nothing.
type Profit float64

// FirstProfit is what a mechanism is credited with before any survey.
const FirstProfit Profit = 3

// Pays revises p by the variance that has been saved in a survey, for a part of the time, and reports whether that is worth going on with.
func (p *Profit) Pays(s *Survey, saved, cost float64) bool {
	*p = max(Profit(saved/s.Variance/cost), *p/2)
	return !(*p < 1)
}
