package quantity

import (
	"math"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func check[T comparable](t *testing.T, parse func(string) (T, error), good map[string]T, bad ...string) {
	t.Helper()
	for text, want := range good {
		if got, err := parse(text); err != nil || got != want {
			t.Errorf("%q gives %v and %v, want %v", text, got, err, want)
		}
	}
	for _, text := range bad {
		if got, err := parse(text); err == nil || !strings.HasPrefix(err.Error(), "want ") {
			t.Errorf("%q gives %v and %v", text, got, err)
		}
	}
}

func TestWhatPeopleType(t *testing.T) {
	check(t, Duration, map[string]time.Duration{
		"30": 30 * time.Second, "0.5": 500 * time.Millisecond, "-3": -3 * time.Second, "1ns": 1, "5 Mins": 5 * time.Minute,
		"1d": day, "1.5 days": 36 * time.Hour, "1d 12h": 36 * time.Hour, "1:30:00": 90 * time.Minute, "2-00:00:01": 2*day + time.Second,
	}, "", "soon", "1h30", "1:30", "1y", "d", "1e30", "999999d", "nan", "1,5h")
	check(t, Count, map[string]int64{"64": 64, "1k": 1000, "1.1K": 1100, "2M": 2e6, "1e3": 1000, "1,024": 1024, "0x10": 16},
		"", "k", "1.5", "1,5", "1kk", "1e30", "many")
	check(t, Fraction, map[string]float64{"0.02": 0.02, "7%": 0.07, " 0.5 % ": 0.005}, "", "%", "2%%", "inf")
	check(t, Colour, map[string][3]float64{"White": {1, 1, 1}, "#f00": {1, 0, 0}, "#00FF00": {0, 1, 0}, "0.5": {0.5, 0.5, 0.5}, "1, 2,3": {1, 2, 3}},
		"", "1,2", "#12", "sky.hdr", "1,2,nan")
	if grey, _ := Colour("#808080"); math.Abs(grey[0]-0.2159) > 1e-4 {
		t.Errorf("#808080 is %v", grey)
	}
}

func TestDurationReadsWhatGoPrints(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := time.Duration(rapid.Int64().Draw(t, "nanoseconds"))
		if got, err := Duration(want.String()); got != want || err != nil {
			t.Fatalf("%v comes back as %v, %v", want, got, err)
		}
	})
}

func FuzzErrorsSayWhatIsWanted(f *testing.F) {
	for _, text := range []string{"1d 2h", "1-02:03:04", "1.5k", "2%", "#abc", "1,2,3"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		_, errDuration := Duration(text)
		_, errCount := Count(text)
		_, errFraction := Fraction(text)
		_, errColour := Colour(text)
		for _, err := range []error{errDuration, errCount, errFraction, errColour} {
			if err != nil && !strings.HasPrefix(err.Error(), "want ") {
				t.Error(err)
			}
		}
	})
}
