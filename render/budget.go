package render

import (
	"math"
	"time"

	"github.com/metrolight/metrolight/render/internal/estimator"
)

// Progress says how far a render has come.
type Progress struct {
	Done          float64 // from zero to one
	Elapsed, Left time.Duration

	picture func() *Image
}

// Picture returns the picture so far, which is the caller's to keep. It costs a
// look at every pixel, and may be called only until the Progress function returns.
func (p Progress) Picture() *Image { return p.picture() }

// Rounds are sized in counted work, of which a core does some fifty million
// units a second. They start small, so that tuning starts early, and grow so
// that many threads stay busy. A render stops only between rounds.
const (
	firstRound = 2048 // samples
	usualRound = 1 << 23
	mostRound  = 1 << 27
	roundShare = 32 // beyond usualRound, a round adds one part in this many
)

// developTime is about how long one pixel takes to get from the film to the Image.
const developTime = 20 * time.Nanosecond

// budget decides the size of each round. Only a limit on time makes it look at the clock.
type budget struct {
	start time.Time
	units int64         // samples and mutations; zero for no limit
	time  time.Duration // zero for no limit

	// When the last round began, and the units that had been done by then.
	lastTime  time.Duration
	lastUnits int64
}

func newBudget(o *Options, pixels int64, start time.Time) *budget {
	b := &budget{start: start, units: int64(o.SamplesPerPixel) * pixels, time: o.Time}
	if b.units == 0 && b.time == 0 {
		b.time = DefaultTime
	}
	if b.time > 0 {
		b.time = max(b.time-time.Duration(pixels)*developTime, 1)
	}
	return b
}

// next returns how many samples and mutations the next round should take, and
// the most that it may. The size is zero when the budget is spent.
func (b *budget) next(done *estimator.Totals) (size, limit int64) {
	units, work := done.Samples+done.Mutations, int64(done.PlainWork+done.ChainWork)
	size, limit = firstRound, math.MaxInt64
	if units > 0 {
		roundWork := min(max(min(work/2, usualRound), work/roundShare), mostRound)
		size = max(int64(float64(roundWork)/float64(work)*float64(units)), firstRound)
	}
	if b.units > 0 {
		limit = max(b.units-units, 0)
	}
	if now := time.Since(b.start); b.time > 0 {
		if left := b.time - now; units > 0 {
			// Aim at half of what is left, so that a round that runs slow still ends in time.
			affordable := int64(float64(units-b.lastUnits) * float64(left) / float64(now-b.lastTime+1))
			if left < min(b.time/200, 20*time.Millisecond) || affordable < 64 {
				return 0, 0
			}
			size, limit = min(size, affordable/2), min(limit, affordable)
		}
		b.lastTime, b.lastUnits = now, units
	}
	return min(size, limit), limit
}

func (b *budget) progress(done *estimator.Totals) Progress {
	p := Progress{Elapsed: time.Since(b.start)}
	if b.units > 0 {
		p.Done = float64(done.Samples+done.Mutations) / float64(b.units)
	}
	if b.time > 0 {
		p.Done = max(p.Done, float64(p.Elapsed)/float64(b.time))
	}
	p.Done = min(p.Done, 1)
	p.Left = time.Duration(min(float64(p.Elapsed)*(1-p.Done)/p.Done, 1<<62))
	return p
}
