package render_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/render"
)

// glowAt is a small square that glows, about a point of the plane z = depth.
func glowAt(x, y, depth, size float64) string {
	return block(`AreaLightSource "diffuse" "bool twosided" true ` + quad([3]float64{x - size/2, y - size/2, depth}, [3]float64{size, 0, 0}, [3]float64{0, size, 0}))
}

// moments returns the centroid of a picture's light, and its root mean square distance from there, in pixels.
func moments(m *render.Image) (x, y, radius float64) {
	var sum, squares float64
	for i := range m.Width * m.Height {
		value, px, py := float64(m.Pix[3*i+1]), float64(i%m.Width)+0.5, float64(i/m.Width)+0.5
		sum, x, y, squares = sum+value, x+value*px, y+value*py, squares+value*(px*px+py*py)
	}
	x, y = x/sum, y/sum
	return x, y, math.Sqrt(squares/sum - x*x - y*y)
}

// The camera is 90 degrees across its longer side, which makes it an 18 mm lens. A point at the depth d is
// then spread over a disc of radius 9 mm / N × |1/d − 1/focus| in the plane z = 1, where 48 pixels span two.
func TestFStopGivesTheCircleOfConfusion(t *testing.T) {
	const stop, depth = 0.03, 1.0
	wall := quad([3]float64{-9, -9, 5}, [3]float64{18, 0, 0}, [3]float64{0, 18, 0})
	for name, c := range map[string]struct {
		camera, world string
		view          render.View
		focus         float64
	}{
		"at a distance":             {"", "", render.View{FocusDistance: 2}, 2},
		"on a point":                {"", "", render.View{FocusOn: &[3]float64{7, 1, 4}}, 4},
		"on what is in the middle":  {"", wall, render.View{}, 5},
		"on what is nearest to it":  {"", "", render.View{}, depth},
		"where the scene's lens is": {`"float lensradius" 1 "float focaldistance" 0.25`, wall, render.View{}, 0.5},
		"beyond what is clipped":    {`"float near" 0.4`, block("Scale .001 .001 .1 "+wall) + wall, render.View{}, 5},
	} {
		// The camera's space is twice the world's, so its near plane is at 0.8.
		view := `Scale 0.5 0.5 0.5 Camera "perspective" "float screenwindow" [-1 1 -0.5 0.5] ` + c.camera
		s := set{view: view, world: glowAt(0.25, 0, depth, 1.0/6) + c.world}.load(t)
		c.view.FStop = stop
		_, _, got := moments(renderWhole(t, s, render.Options{Integrator: render.Path, Width: 48, Height: 24, SamplesPerPixel: 32, View: c.view}))
		blur, square := 24*0.009/stop*math.Abs(1/depth-1/c.focus), 24.0/6
		if want := math.Sqrt(blur*blur/2 + square*square/6 + 1.0/6); !(math.Abs(got-want) < 0.03*want+0.15) {
			t.Errorf("focused %s, a point is spread over %.3f pixels, want %.3f", name, got, want)
		}
	}
}

func TestShiftMovesTheFrame(t *testing.T) {
	for _, camera := range []string{"perspective", "orthographic"} {
		s := set{view: fmt.Sprintf("Camera %q", camera), world: glowAt(0, 0, 1, 0.5)}.load(t)
		o := render.Options{Integrator: render.Path, Width: 16, Height: 32, SamplesPerPixel: 16, View: render.View{Shift: [2]float64{0.125, 0.25}}}
		if x, y, _ := moments(renderWhole(t, s, o)); !(math.Hypot(x-4, y-24) < 0.05) {
			t.Errorf("the %s camera has its axis at (%.2f, %.2f), want (4, 24)", camera, x, y)
		}
	}
}

func TestCropIsAPartOfThePicture(t *testing.T) {
	s := set{view: `Camera "perspective"`, film: `"float cropwindow" [0 0.1 0 0.1]`, world: glowAt(0.5, 0.5, 1, 1.0/3)}.load(t)
	m := renderWhole(t, s, render.Options{Integrator: render.Path, SamplesPerPixel: 16, Crop: &render.Crop{Left: 0.5, Top: 1.0 / 12, Right: 1, Bottom: 0.5}})
	if x, y, _ := moments(m); m.Width != 6 || m.Height != 5 || m.Origin.X != 6 || m.Origin.Y != 1 || !(math.Hypot(x-3, y-2) < 0.05) {
		t.Errorf("the crop is %dx%d at %v, with the lamp at (%.2f, %.2f)", m.Width, m.Height, m.Origin, x, y)
	}
}

// It takes the place of the scene's balance, and keeps the scene's exposure.
func TestWhiteBalanceMakesALampWhite(t *testing.T) {
	for _, film := range []string{`"float iso" 200`, `"float iso" 200 "float whitebalance" 9000`} {
		s := set{film: film, world: `LightSource "infinite" "blackbody L" 3000`}.load(t)
		m := renderWhole(t, s, render.Options{Integrator: render.Path, SamplesPerPixel: 64, WhiteBalance: 3000})
		for channel := range 3 {
			if got := means([]*render.Image{m}, func(_, _, c int) bool { return c == channel })[0]; !(math.Abs(got-2) < 0.01) {
				t.Errorf("with %s, channel %d is %.4f, want 2", film, channel, got)
			}
		}
	}
}

func TestViewsThatACameraCannotTake(t *testing.T) {
	s := set{view: `Camera "spherical"`}.load(t)
	for _, c := range []struct {
		view render.View
		want string
	}{
		{render.View{FStop: 2}, "only a perspective camera takes an f-stop"},
		{render.View{Shift: [2]float64{0, 1}}, "only a perspective or orthographic camera can be shifted"},
		{render.View{Shift: [2]float64{math.NaN(), 0}}, "a shift of [NaN 0] is not within"},
		{render.View{FOV: 40, FStop: math.Inf(1)}, "an f-stop of +Inf is not between"},
		{render.View{FOV: 40, FStop: 2, FocusDistance: 1, FocusOn: &[3]float64{}}, "not both"},
		{render.View{From: &[3]float64{1e10, 0, 0}}, "is not within 1e9 of the origin"},
	} {
		if _, _, err := (&render.Options{View: c.view}).Size(s); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v gives the error %v, want %q", c.view, err, c.want)
		}
	}
}
