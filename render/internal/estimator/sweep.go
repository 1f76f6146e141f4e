package estimator

// PlanLastSweep keeps the rounds from going beyond the last whole sweep of the film that so many samples in all
// would finish, or beyond the sweep that is under way. It returns the samples that are left until then.
// If not even the first sweep would be finished, or the method has none, it plans nothing and ok is false.
//
// A render that stops within a sweep has given some squares of the film one sample more in each cell than
// the rest. After a few sweeps that shows, and so does the chance of whether those squares are the bright ones.
func (e *Estimator) PlanLastSweep(affordable int64) (left int64, ok bool) {
	taken := e.ledger.own.Samples
	last, _ := e.sampler.SweepEnds(affordable)
	before, after := e.sampler.SweepEnds(taken)
	if e.end = 0; max(last, before) == 0 || e.published != nil {
		return 0, false
	}
	e.end = max(last, after)
	return e.end - taken, true
}

// withinPlan returns how many of some samples a round may take.
func (e *Estimator) withinPlan(samples int64) int64 {
	if left := e.end - e.ledger.own.Samples; left > 0 {
		return min(samples, left)
	}
	return samples
}
