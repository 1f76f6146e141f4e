package render

// Steady keeps the frames of an animation from flickering because a limit on time cuts each short at another place.
// Give the same one, which starts as the zero value, to each frame's render in turn.
//
// Such a render stops only when all parts of the film have had as many samples, which they have after each
// sweep: a ninth of a sample a pixel. It takes as many as the frame before, if that is within half a sweep of what
// its Time allows, so it may run over by that much. One that has no time for a single sweep stops as any render does.
type Steady struct{ samples int64 }

// prefer returns how many samples a frame should take, of a film with so many pixels, if it has the time for some.
func (s *Steady) prefer(affordable, pixels int64) int64 {
	halfSweep := pixels / 18
	if s.samples > 0 && affordable >= s.samples-halfSweep && affordable < s.samples+3*halfSweep {
		return s.samples
	}
	return affordable
}
