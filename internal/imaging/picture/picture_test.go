package picture_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/picture"
)

func pixel(r, g, b float32) *imageio.Image {
	return &imageio.Image{Width: 1, Height: 1, Channels: 3, Floats: []float32{r, g, b}}
}

func shown(l picture.Look, x float32) uint8 { return l.Show(pixel(x, x, x)).RGBAAt(0, 0).G }

func TestKnownCodes(t *testing.T) {
	for _, test := range []struct {
		look picture.Look
		x    float32
		want uint8
	}{
		{picture.Look{}, 0.18, 118},
		{picture.Look{Exposure: -2}, 0.72, 118},
		{picture.Look{Tonemap: picture.Reinhard}, 3, 225},            // ¾
		{picture.Look{Tonemap: picture.ACES}, 1, 214},                // 0.673
		{picture.Look{Tonemap: picture.ACES, Exposure: 1}, 0.5, 214}, // exposure comes first
		{picture.Look{Tonemap: picture.Neutral}, 0.22, 118},          // below the knee, less 0.04
		{picture.Look{Tonemap: picture.Neutral}, 1.04, 241},          // 1 − 0.24² / 0.48
		{picture.Look{Tonemap: picture.AgX}, 0.18, 128},              // middle grey is half of the display's range
		{picture.Look{AutoExposure: true}, 500, 118},
		{picture.Look{AutoExposure: true, Exposure: -2}, 1e-4, 60},
	} {
		if got := shown(test.look, test.x); got != test.want {
			t.Errorf("%+v shows %g as %d, want %d", test.look, test.x, got, test.want)
		}
	}
	for code := range 256 {
		if got := shown(picture.Look{}, imageio.SRGBToLinear(float32(code)/255)); int(got) != code {
			t.Errorf("the code %d comes back as %d", code, got)
		}
	}
}

func TestTonemapsRiseFromBlackToWhite(t *testing.T) {
	for _, tonemap := range picture.Tonemaps {
		look := picture.Look{Tonemap: tonemap}
		codes := []uint8{shown(look, float32(math.NaN())), shown(look, -1), shown(look, 0)}
		for stops := -20.0; stops < 130; stops += 0.25 {
			codes = append(codes, shown(look, float32(math.Exp2(stops))))
		}
		if look.Check() != nil || !slices.IsSorted(codes) || codes[2] != 0 || codes[len(codes)-1] != 255 {
			t.Errorf("%s gives %v", tonemap, codes)
		}
		// AgX and Neutral fade a bright colour towards white, as film does.
		fades := tonemap == picture.AgX || tonemap == picture.Neutral
		if got := look.Show(pixel(100, 0, -5)).RGBAAt(0, 0); got.R < 254 || (got.G > 0) != fades || (got.B > 0) != fades {
			t.Errorf("%s shows a bright red as %v", tonemap, got)
		}
	}
}

func TestBadLooks(t *testing.T) {
	for cause, look := range map[string]picture.Look{"filmic": {Tonemap: "filmic"}, "NaN": {Exposure: math.NaN()}, "-100": {Exposure: -100}} {
		if err := look.Check(); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%+v gives the error %v", look, err)
		}
	}
}

func TestOnlyPNGIsToneMapped(t *testing.T) {
	m, look := pixel(0.25, 1, 8), picture.Look{Exposure: 1, Tonemap: picture.ACES}
	for _, name := range []string{"a.PNG", "a.exr", "a.pfm"} {
		path := filepath.Join(t.TempDir(), name)
		file, err := picture.NewFile(path, look)
		if err != nil {
			t.Fatal(err)
		}
		if err := file.Write(m); err != nil {
			t.Fatal(err)
		}
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		got, err := imageio.Decode(name, data)
		if err != nil {
			t.Fatal(err)
		}
		if name == "a.PNG" && !slices.Equal(got.Bytes[:3], look.Show(m).Pix[:3]) || name != "a.PNG" && !slices.Equal(got.Floats, m.Floats) {
			t.Errorf("%s holds %+v", name, got)
		}
	}
	if _, err := picture.NewFile(filepath.Join(t.TempDir(), "a.gif"), look); err == nil || !strings.Contains(err.Error(), "a.gif") {
		t.Errorf("a GIF gives the error %v", err)
	}
}

func TestAutoExposureMetersTheSubject(t *testing.T) {
	for _, test := range []struct {
		name   string
		greys  map[float32]int // how many of 100 pixels have each
		result float64
	}{
		{"a black picture", map[float32]int{0: 100}, 0},
		{"a subject on black", map[float32]int{0: 90, 0.045: 10}, 2},
		{"a wall with a lamp and shadows", map[float32]int{1e-5: 30, 0.72: 67, 1000: 3}, -2},
		{"a bright subject on a dim background", map[float32]int{0.001: 80, 8: 20}, -3},
	} {
		m := &imageio.Image{Width: 10, Height: 10, Channels: 3}
		for grey, count := range test.greys {
			m.Floats = append(m.Floats, slices.Repeat([]float32{grey}, 3*count)...)
		}
		if got := picture.AutoExposure(m); math.Abs(got-test.result) > 1e-3 {
			t.Errorf("%s is brightened by %v stops, want %v", test.name, got, test.result)
		}
	}
}

func TestShrinkTakesMeans(t *testing.T) {
	m := &imageio.Image{Width: 3, Height: 3, Channels: 3}
	for i := range m.Width * m.Height {
		m.Floats = append(m.Floats, float32(i), 1, 0)
	}
	if got, want := picture.Shrink(m, 2).Floats, []float32{2, 1, 0, 3.5, 1, 0, 6.5, 1, 0, 8, 1, 0}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
