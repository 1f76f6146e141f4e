package render_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/render"
)

// litWall is a wall that a square lamp behind the camera shines on.
var litWall = set{depth: 2, world: quad([3]float64{-9, -9, 3}, [3]float64{18, 0, 0}, [3]float64{0, 18, 0}) + glowAt(0, 0, -1, 2)}

func TestSetDenoiseGivesThePictureOfTheOption(t *testing.T) {
	s := litWall.load(t)
	for _, on := range []bool{false, true} {
		want := renderWhole(t, s, render.Options{SamplesPerPixel: 40, Denoise: on})
		got := renderWhole(t, s, render.Options{SamplesPerPixel: 40, Denoise: !on, MayDenoise: true, Progress: func(p render.Progress) { p.SetDenoise(on) }})
		if got.Denoised != on || !slices.Equal(got.Pix, want.Pix) {
			t.Errorf("SetDenoise(%v) gave another picture than the option does", on)
		}
	}
	m := renderWhole(t, s, render.Options{SamplesPerPixel: 1, Progress: func(p render.Progress) { p.SetDenoise(true) }})
	if m.Denoised || len(m.Warnings) != 1 || !strings.Contains(m.Warnings[0], "MayDenoise") {
		t.Errorf("with no halves to denoise by, the warnings are %q", m.Warnings)
	}
}

func TestADraftIsAsBright(t *testing.T) {
	s := litWall.load(t)
	picture := func(draft bool) []float32 {
		return renderWhole(t, s, render.Options{SamplesPerPixel: 40, Denoise: true, Draft: draft}).Pix
	}
	if draft, full := picture(true), picture(false); slices.Equal(draft, full) || !(math.Abs(meanValue(draft)/meanValue(full)-1) < 0.03) {
		t.Errorf("a draft has the mean %v, and the full picture %v", meanValue(draft), meanValue(full))
	}
}

func TestAbandonReportsNoHalfDoneRound(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	m, err := render.Render(ctx, litWall.load(t), render.Options{Abandon: true, ChainsOnly: true, Progress: func(render.Progress) {
		t.Error("a round that was abandoned is reported")
	}})
	if m != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("got a picture, or the error %v", err)
	}
}
