package chains

import "github.com/metrolight/metrolight/render/internal/path"

// costs has the work that a step has lately taken in each stratum, or zero. It only says
// which tasks should begin first, so the picture does not depend on it, and no checkpoint keeps it.
type costs [strata]float32

// of returns about the work of a task. A stratum that has not been seen counts as dear.
func (c *costs) of(task []group) (work int64) {
	const unknown = 100
	for i := range task {
		g := &task[i]
		step := c[stratumOf(g.strategy)]
		if step == 0 {
			step = unknown
		}
		work += int64(step * float32(g.chains*g.length))
	}
	return work
}

// note takes in the work of a task. Tasks are cut from a list that is sorted by stratum, so most have only one.
func (c *costs) note(task []group, work path.Work) {
	var steps int64
	for i := range task {
		steps += task[i].chains * task[i].length
	}
	const fade = 0.75
	step := &c[stratumOf(task[len(task)/2].strategy)]
	if now := float32(work) / float32(steps); *step == 0 {
		*step = now
	} else {
		*step = fade**step + (1-fade)*now
	}
}
