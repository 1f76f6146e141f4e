package frames

import "math"

// Clock gives frames their times in an animation that is keyed in seconds.
//
// Blender writes frame N at N/FPS, and most other programs start at zero. So frame one is at the
// first keyframe, but no later than 1/FPS: both kinds start at frame one, and Blender's keep their numbers.
type Clock struct {
	FPS         float64
	First, Last float64 // the times of those keyframes
}

// Seconds returns the time of a frame.
func (c Clock) Seconds(frame int) float64 { return min(c.First, 1/c.FPS) + float64(frame-1)/c.FPS }

// LastFrame returns the first frame that has reached the last keyframe.
func (c Clock) LastFrame() int {
	const slack = 0.01 // of a frame, for keyframes have their times in single precision
	return 1 + int(min(math.Ceil((c.Last-c.Seconds(1))*c.FPS-slack), Max-1))
}
