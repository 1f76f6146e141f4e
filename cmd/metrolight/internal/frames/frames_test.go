package frames

import (
	"image"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/picture"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]List{
		"7": {7}, "1-3": {1, 2, 3}, "1..3": {1, 2, 3}, "1-6x2": {1, 3, 5}, "9, 1-2,2": {1, 2, 9}, "-2--1": {-2, -1}, "-1-0": {-1, 0},
		"": nil, "3-1": nil, "1-": nil, "1-5x0": nil, "1,,2": nil, "1.5": nil, "1-2000000": nil, "99999999999999999999": nil,
	} {
		if got, err := Parse(text); !slices.Equal(got, want) || (err == nil) != (want != nil) {
			t.Errorf("%q gives %v, %v; want %v", text, []int(got), err, []int(want))
		}
	}
	if got := (List{1, 2, 3, 5, 10, 20, 30, 31}).String(); got != "1-3,5,10-30x10,31" {
		t.Errorf("got %s", got)
	}
}

func checkRoundTrip(t interface{ Fatalf(string, ...any) }, list List) {
	if again, err := Parse(list.String()); err != nil || !slices.Equal(again, list) {
		t.Fatalf("%v is written as %s, which gives %v, %v", []int(list), list, []int(again), err)
	}
}

func TestListsSurviveWritingAndSplitting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		list := List(rapid.SliceOfN(rapid.IntRange(-9, 30), 1, 40).Draw(t, "frames")).Union(nil)
		checkRoundTrip(t, list)
		count := rapid.IntRange(1, 9).Draw(t, "parts")
		var all List
		for i := 1; i <= count; i++ {
			all = append(all, list.Part(i, count)...)
		}
		if slices.Sort(all); !slices.Equal(all, list) {
			t.Fatalf("the parts add up to %v", []int(all))
		}
		// A job's folder has some of a file's frames, with its spread, and must give the same spread.
		if spread := list.Spread(3); !slices.Equal(list.Part(1, count).Union(spread).Spread(3), spread) || spread[0] != list[0] {
			t.Fatalf("the spread %v depends on other frames", spread)
		}
	})
}

func FuzzParse(f *testing.F) {
	f.Add("-3-9x2,20..22,7")
	f.Fuzz(func(t *testing.T, text string) {
		if list, err := Parse(text); err == nil {
			checkRoundTrip(t, list)
		}
	})
}

func TestClock(t *testing.T) {
	for name, c := range map[string]struct {
		Clock
		second    float64 // the time of frame two
		lastFrame int
	}{
		"from zero":                {Clock{24, 0, 2}, 1.0 / 24, 49},
		"Blender's frames 1 to 50": {Clock{24, float64(float32(1.0 / 24)), float64(float32(50.0 / 24))}, 2.0 / 24, 50},
		"Blender's frames 9 to 50": {Clock{25, 9.0 / 25, 2}, 2.0 / 25, 50},
		"the end between frames":   {Clock{2, 0, 1.2}, 0.5, 4},
		"no end":                   {Clock{1, 0, 1e30}, 1, Max},
	} {
		if second, last := c.Seconds(2), c.LastFrame(); math.Abs(second-c.second) > 1e-6 || last != c.lastFrame {
			t.Errorf("%s: frame two is at %v s, and the last is %d; want %v and %d", name, second, last, c.second, c.lastFrame)
		}
	}
}

func TestNames(t *testing.T) {
	for pattern, want := range map[string]string{"a####.png": "a0012.png", "#.png": "12.png", "c#/take#2-###.exr": "c#/take#2-012.exr"} {
		if got := Name(pattern, 12); got != want || !IsPattern(pattern) {
			t.Errorf("%s gives %s, want %s", pattern, got, want)
		}
	}
	if IsPattern("c#/a.png") {
		t.Error("a folder's name is taken for a pattern")
	}
	dir := t.TempDir()
	for _, name := range []string{"a01.obj", "a100.obj", "a-3.obj", "a2.obj", "a004.obj", "a05.mtl", "06.obj"} {
		if err := os.WriteFile(filepath.Join(dir, name), nil, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := Existing(filepath.Join(dir, "a##.obj")); err != nil || got.String() != "-3,1,100" {
		t.Errorf("found %v, %v", got, err)
	}
}

func TestAPictureThatIsCutShortIsNotWhole(t *testing.T) {
	m := &imageio.Image{Width: 5, Height: 3, Channels: 3, Floats: slices.Repeat([]float32{0.1, 0.9, 0.4, 0.6, 0}, 9)}
	for _, name := range []string{"a.png", "a.jpg", "a.exr", "a.pfm"} {
		path := filepath.Join(t.TempDir(), name)
		file, err := picture.NewFile(path, picture.Look{})
		if err != nil {
			t.Fatal(err)
		}
		if err := file.Write(m); err != nil {
			t.Fatal(err)
		}
		if size, whole := Picture(path); !whole || size != image.Pt(5, 3) {
			t.Errorf("%s is %v, and whole is %v", name, size, whole)
		}
		for length := len(contentOf(path)) - 1; length >= 0; length-- {
			if err := os.Truncate(path, int64(length)); err != nil {
				t.Fatal(err)
			}
			if _, whole := Picture(path); whole {
				t.Errorf("the first %d bytes of %s count as whole", length, name)
			}
		}
	}
}
