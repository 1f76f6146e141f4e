package spectrum

import "testing"

func TestSampledArithmetic(t *testing.T) {
	a, b := Sampled{1, 2, 3, 4, 5, 6, 7, 8}, Sampled{3, -1, 4, 1, -5, 9, 2, 6}
	for name, test := range map[string]struct {
		do   func(s *Sampled) // s starts as a, so every case has it alias an argument
		want func(a, b float32) float32
	}{
		"Fill":      {func(s *Sampled) { s.Fill(3) }, func(_, _ float32) float32 { return 3 }},
		"Scale":     {func(s *Sampled) { s.Scale(s, 3) }, func(a, _ float32) float32 { return 3 * a }},
		"Mul":       {func(s *Sampled) { s.Mul(s, &b) }, func(a, b float32) float32 { return a * b }},
		"MulScale":  {func(s *Sampled) { s.MulScale(&b, s, 3) }, func(a, b float32) float32 { return 3 * a * b }},
		"AddScaled": {func(s *Sampled) { s.AddScaled(&b, 3) }, func(a, b float32) float32 { return a + 3*b }},
	} {
		s := a
		test.do(&s)
		for i := range s {
			if want := test.want(a[i], b[i]); s[i] != want {
				t.Errorf("%s: lane %d is %g, want %g", name, i, s[i], want)
			}
		}
	}
}

func TestMeanAndMaxSeeEveryLane(t *testing.T) {
	for i := range Lanes {
		var s Sampled
		s.Fill(-10)
		s[i] = 6
		if s.Mean() != -8 || s.Max() != 6 {
			t.Errorf("%v has mean %g and maximum %g", s, s.Mean(), s.Max())
		}
	}
}
