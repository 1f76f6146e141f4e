package stage

import (
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

func TestCameraIsChosenByNameOrNumber(t *testing.T) {
	build := func(choice string) (*Result, error) {
		s := &model.Scene{}
		for i, name := range []string{"Wide", "close", "Close", "", "Wide"} {
			s.Cameras = append(s.Cameras, model.NamedCamera{
				Name: name, Camera: model.Camera{ToWorld: geom.Identity(), FOV: float32(i + 1)}, Film: model.Film{Width: i + 1},
			})
		}
		s.Camera, s.Film = s.Cameras[0].Camera, s.Cameras[0].Film
		return Build(s, "f", Options{Camera: choice})
	}
	for choice, want := range map[string]int{"": 1, "wide": 1, "Close": 3, "CLOSE": 2, "4": 4, "5": 5, "2": 2} {
		got, err := build(choice)
		if err != nil {
			t.Fatal(err)
		}
		if got.World.Camera.FOV != float32(want) || got.World.Film.Width != want || (len(got.Warnings) > 0) != (choice == "") {
			t.Errorf("%q chooses camera %v, with the warnings %v; want %d", choice, got.World.Camera.FOV, got.Warnings, want)
		}
	}
	for _, choice := range []string{"top", "0", "6"} {
		if _, err := build(choice); err == nil || !strings.HasSuffix(err.Error(), `choose from "Wide", "close", "Close", "4", "5"`) {
			t.Errorf("%q gives the error %v", choice, err)
		}
	}
}
