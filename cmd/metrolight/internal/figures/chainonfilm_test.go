package figures

import (
	"bytes"
	"image"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
)

func TestChainOnFilmMovesOnBothTargets(t *testing.T) {
	testenv.Slow(t)
	s := perform(t, "chain-on-film", Options{Steps: 12, Seed: 1})
	frames := s.animation.Image
	if len(s.charts) != 4 || len(frames) != 12 || len(s.table) != 1+12 || bytes.Equal(frames[0].Pix, frames[11].Pix) {
		t.Fatalf("there are %d charts, %d frames and %d rows", len(s.charts), len(frames), len(s.table))
	}
	for _, name := range []string{"x", "film_x"} {
		column := slices.Index(s.table[0], name)
		first, _ := strconv.ParseFloat(s.table[1][column], 64)
		if last, _ := strconv.ParseFloat(s.table[12][column], 64); first == last || min(first, last) <= 0 || max(first, last) >= 1 {
			t.Errorf("%s goes from %v to %v", name, first, last)
		}
	}
}

// The backdrop is rendered by other means, so the two can agree only if the chain has the right target.
// About one chain in four lingers on a bright path for much of its run, so this adds the histograms of four.
func TestTheHistogramOnTheFilmIsThePicture(t *testing.T) {
	testenv.Slow(t)
	got, want := filmHistograms(t, 1)
	for seed := range uint64(3) {
		visits, _ := filmHistograms(t, 2+seed)
		floats.Add(got, visits)
	}
	if correlation := stat.Correlation(got, want, nil); !(correlation > 0.95) {
		t.Errorf("the histogram has a correlation of %v with the picture", correlation)
	}
}

// filmHistograms runs one chain, checks its rates of acceptance, and returns its histogram and that of the backdrop.
func filmHistograms(t *testing.T, seed uint64) (got, want []float64) {
	const steps, width, height = 300_000, 8, 5
	l := experiment{ctx: t.Context(), seed: seed, rng: stream(seed, 0), sizes: sizes{steps: 80 * 80}}
	target, err := newFilmTarget(l)
	check(t, err)
	visits, want, moves := newFilmHistogram(width, height), make([]float64, width*height), trail{most: 10}
	chain, err := target.start(visits, l.rng)
	check(t, err)
	for range steps {
		target.step(chain, &moves)
	}
	m := target.backdrop
	for i, c := range slices.Collect(slices.Chunk(m.Pix, 3)) {
		at := image.Pt(i%m.Width*width/m.Width, i/m.Width*height/m.Height)
		want[at.Y*width+at.X] += min(luminance(c), 1)
	}
	got = mapSlice(slices.Collect(slices.Chunk(visits.develop(target).Floats, 3)), luminance)
	if small, large := moves.rate("small"), moves.rate("large"); !(large > 0 && large < small/10) || len(moves.moves) != 10 {
		t.Errorf("%v of the small steps are accepted and %v of the large, and %d are kept", small, large, len(moves.moves))
	}
	return got, want
}
