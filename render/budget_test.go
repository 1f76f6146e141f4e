package render

import (
	"testing"
	"time"

	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/render/internal/estimator"
	"github.com/metrolight/metrolight/render/internal/picture"
)

// The sizes of the rounds change the picture, so only a render that cannot be repeated anyway may have them follow its threads.
func TestOnlyALimitOnTimeSizesRoundsForTheThreads(t *testing.T) {
	const threads = 64
	film := model.Film{Width: 2, Height: 2, Filter: model.Filter{XRadius: 0.5, YRadius: 0.5}}
	e := &estimator.Estimator{Picture: picture.NewSum(picture.Settings{Film: film, Threads: threads})}
	for name, c := range map[string]struct {
		Options
		want int
	}{
		"no limit":         {Options{}, threads},
		"time":             {Options{Time: time.Second}, threads},
		"samples":          {Options{SamplesPerPixel: 4}, estimator.UsualThreads},
		"samples and time": {Options{SamplesPerPixel: 4, Time: time.Second}, estimator.UsualThreads},
		"noise":            {Options{Noise: 0.1}, estimator.UsualThreads},
	} {
		if got := newBudget(&c.Options, e, time.Now()).threads; got != c.want {
			t.Errorf("%s: rounds are sized for %d threads, want %d", name, got, c.want)
		}
	}
}
