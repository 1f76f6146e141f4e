package render

import (
	"math"
	"time"

	"github.com/metrolight/metrolight/render/internal/estimator"
)

// Progress says how far a render has come, in all the runs that its checkpoint holds.
type Progress struct {
	Done          float64       // from zero to one
	Elapsed, Left time.Duration // Left is unknown while Done is zero

	SamplesPerPixel float64 // as Stats has it
	Noise           float64 // as Image has it

	picture    func() *Image
	preview    func(denoise bool) *Image
	setDenoise func(on bool)
}

// Picture returns the picture so far, which is the caller's to keep. It costs a look
// at every pixel, and may be called only until the function that was given p returns.
func (p Progress) Picture() *Image { return p.picture() }

// Preview is like Picture, but raw or denoised as it is told, and with no layers but a
// transparent picture's Alpha. Denoising needs Options.Denoise or Options.MayDenoise.
func (p Progress) Preview(denoise bool) *Image { return p.preview(denoise) }

// SetDenoise replaces Options.Denoise from now on, for Picture and for the Image that Render returns.
// It may be called while Picture may, and denoising needs what it needs for Preview.
func (p Progress) SetDenoise(on bool) { p.setDenoise(on) }

// An estimate of noise knows nothing of light that has not been found yet. So it ends
// no render before some samples and mutations, nor before many more if all is black.
const (
	trustedUnits = 1 << 16
	trustedBlack = 1 << 22
)

// developTime is about how long one pixel takes to get from the film to the Image.
const developTime = 20 * time.Nanosecond

// budget decides the size of each round. Only a limit on time makes it look at the clock.
type budget struct {
	estimator *estimator.Estimator
	start     time.Time

	// The limits, each zero for none.
	units int64 // samples and mutations
	time  time.Duration
	noise float64

	steady  *Steady // or nil
	threads int     // that rounds are sized for

	reserve time.Duration // of the time, for the last checkpoint

	// When the last round began, and the units that had been done by then.
	lastTime               time.Duration
	lastUnits, lastSamples int64
}

func newBudget(o *Options, e *estimator.Estimator, start time.Time) *budget {
	shards := int64(max(o.Shard.Count, 1))
	b := &budget{
		estimator: e, start: start, threads: estimator.UsualThreads,
		units: (int64(o.SamplesPerPixel)*e.Pixels() + shards - 1) / shards, time: o.Time, noise: o.Noise, steady: o.Steady,
	}
	if b.units == 0 && b.time == 0 && b.noise == 0 {
		b.time = DefaultTime
	}
	if b.units == 0 && b.noise == 0 { // with any other limit, the picture must be the same on any number of threads
		b.threads = e.Threads
	}
	if b.time > 0 {
		b.time = max(b.time-time.Duration(e.Pixels())*developTime, 1)
	}
	return b
}

func (b *budget) elapsed() time.Duration { return time.Since(b.start) }

// next returns how many samples and mutations the next round should take, and
// the most that it may. The size is zero when the budget is spent.
func (b *budget) next() (size, limit int64) {
	if b.noiseProgress() >= 1 {
		return 0, 0
	}
	s, units := b.estimator.Own(), b.estimator.Units()
	size, limit = s.RoundSize(b.threads), math.MaxInt64
	if b.units > 0 {
		limit = max(b.units-units, 0)
	}
	if now := b.elapsed(); b.time > 0 {
		if s.Samples > 0 {
			size, limit = b.fitInTime(size, limit, now)
		}
		b.lastTime, b.lastUnits, b.lastSamples = now, units, s.Samples
	}
	return min(size, limit), limit
}

// fitInTime cuts a round down to the time that is left, at the pace of the last one.
func (b *budget) fitInTime(size, limit int64, now time.Duration) (int64, int64) {
	e, left := b.estimator, max(b.time-b.reserve-now, 0)
	atThatPace := func(done int64) int64 {
		return int64(min(float64(done)*float64(left)/float64(now-b.lastTime+1), 1<<62))
	}
	if taken := e.Own().Samples; b.steady != nil {
		switch more, ok := e.PlanLastSweep(b.steady.prefer(taken+atThatPace(taken-b.lastSamples), e.Pixels())); {
		case ok && more == 0:
			b.steady.samples = taken
			return 0, 0
		case ok:
			return size, limit
		}
	}
	affordable := atThatPace(e.Units() - b.lastUnits)
	if left < min(b.time/200, 20*time.Millisecond) || affordable < 64 {
		return 0, 0
	}
	// Aim at half of what is left, so that a round that runs slow still ends in time.
	return min(size, affordable/2), min(limit, affordable)
}

// noiseProgress returns the part of the work that is done, of what the limit on noise needs.
func (b *budget) noiseProgress() float64 {
	if b.noise == 0 {
		return 0
	}
	units := b.estimator.Units()
	noise, known := b.estimator.Noise()
	switch {
	case !known:
		return 0
	case noise == 0:
		return float64(units) / trustedBlack
	}
	return min(b.noise*b.noise/(noise*noise), float64(units)/trustedUnits)
}

func (b *budget) progress() Progress {
	p := Progress{Done: b.noiseProgress(), Elapsed: b.elapsed()}
	if b.units > 0 {
		p.Done = max(p.Done, float64(b.estimator.Units())/float64(b.units))
	}
	if b.time > 0 {
		p.Done = max(p.Done, float64(p.Elapsed)/float64(b.time))
	}
	if p.Done = min(p.Done, 1); p.Done > 0 {
		p.Left = time.Duration(min(float64(p.Elapsed)*(1-p.Done)/p.Done, 1<<62))
	}
	return p
}
