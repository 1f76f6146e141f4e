package estimator

// Rounds are sized in counted work, of which a core does some thirty million units a second. They start small,
// so that tuning starts early, and grow so that many threads stay busy. A render stops only between rounds.
const (
	firstRound = 2048 // samples
	usualRound = 1 << 23
	mostRound  = 1 << 27
	roundShare = 32 // beyond the usual size, a round adds one part in this many
)

// UsualThreads is how many the usual size of a round is for.
const UsualThreads = 2

// RoundSize returns how many samples and mutations should come after t. With more threads than
// usual, rounds grow quickly until they take those as long. The picture depends on their sizes.
func (t *Totals) RoundSize(threads int) int64 {
	units, work := t.Units(), t.Work()
	if units == 0 {
		return firstRound
	}
	usual := usualRound * int64(max(threads, UsualThreads)) / UsualThreads
	roundWork := min(max(min(work/2, usual), work/roundShare), mostRound)
	return max(int64(float64(roundWork)/float64(max(work, units))*float64(units)), firstRound)
}
