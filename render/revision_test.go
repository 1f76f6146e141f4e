package render

import (
	"testing"

	"github.com/metrolight/metrolight/internal/optics/model"
)

func TestOnlyAViewThatWasCroppedHasANewLook(t *testing.T) {
	wide, upright := &model.Window{X0: -1.5, X1: 1.5, Y0: -1, Y1: 1}, &model.Window{X0: -1e-4, X1: 1e-4, Y0: -1, Y1: 1}
	for _, c := range []struct {
		screen              *model.Window
		width, height, want int
	}{
		{wide, 1024, 683, 1}, {wide, 64, 32, 1}, {wide, 32, 32, 2},
		{upright, 64, 48, 1}, {upright, 32, 64, 2}, {nil, 32, 64, 1},
	} {
		if got := revisionOn(&model.Film{Width: c.width, Height: c.height}, &model.Camera{Screen: c.screen, SquarePixels: true}, 1); got != c.want {
			t.Errorf("%+v on %d × %d has the revision %d, not %d", c.screen, c.width, c.height, got, c.want)
		}
	}
}
