package path

import "github.com/metrolight/metrolight/internal/numeric/sobol"

// A path has one time, at which both of its subpaths are traced. The camera's first block has no
// lane to spare, so a sample's time is in a block that no vertex reaches. A chain plays no roulette, and has that lane for it.
const (
	timeBlock = 1 << 20
	dimTime   = firstDim + laneRoulette
)

// timeOf returns the time of a sample.
func timeOf(camera sobol.Point) float32 {
	var b sobol.Block
	camera.Block(&b, timeBlock)
	return b[0]
}

// sampleTime reads the path's time, and puts everything where it is then.
func (t *Tracer) sampleTime() {
	if t.chain == nil {
		t.time = timeOf(t.points[FromCamera])
	} else {
		t.time = t.read(t.fromCamera.vertices[0], laneRoulette)
	}
	t.camera.SetTime(t.time)
	t.intersector.SetTime(t.time)
}
