package path

// Work counts effort in units of some tens of nanoseconds. Unlike time, it is the same in every run.
type Work int64

// ShadowWork is the work of one shadow ray.
const ShadowWork Work = 2

// The work of each other thing that goes into a path.
const (
	subpathWork    Work = 2
	segmentWork    Work = 5
	connectionWork Work = 1
	keptVertexWork Work = 2
	cellWork       Work = 1
	mergeWork      Work = 2

	testsPerWork = 8 // of whether a vertex is near a gather point
)

// Effort is Work by what it went to.
type Effort struct {
	// A segment, with the light sample or the connection to the camera at its end.
	Subpaths [2][SegmentClasses]Work

	// The connections of that vertex to the other subpath. Each is counted on both sides.
	Connections [2][SegmentClasses]Work

	// The part of Subpaths that went to the light samples of the first ranks.
	LightSamples [SplitRanks]Work
}

// Add takes in more effort.
func (e *Effort) Add(more *Effort) {
	for side := range e.Subpaths {
		for class := range SegmentClasses {
			e.Subpaths[side][class] += more.Subpaths[side][class]
			e.Connections[side][class] += more.Connections[side][class]
		}
	}
	for rank := range e.LightSamples {
		e.LightSamples[rank] += more.LightSamples[rank]
	}
}
