package compare

import (
	"math"

	"github.com/metrolight/metrolight/internal/imaging/picture"
)

// An Appearance is a picture as FLIP's model of the eye sees it on a screen (Andersson,
// Nilsson, Akenine-Möller, Oskarsson, Åström and Fairchild, "FLIP: A Difference Evaluator
// for Alternating Images", 2020). The constants in this file are the paper's.
type Appearance struct {
	colours       []lab     // after the eye's blur
	edges, points []float64 // the strengths of those features
}

// pixelsPerDegree is that of a screen 3,840 pixels and 0.7 m wide, seen from 0.7 m.
const pixelsPerDegree = 3840 * math.Pi / 180

// Appearance returns how the picture looks when it is shown in 8-bit sRGB.
func (p Picture) Appearance(look picture.Look) *Appearance {
	shown := look.Show(p.linear)
	width, n := p.linear.Width, p.linear.Width*p.linear.Height
	y, cx, cz := newPlane(width, n), newPlane(width, n), newPlane(width, n)
	for i := range n {
		rgb := shown.Pix[4*i:]
		c := toXYZ.apply([3]float64{decodedSRGB[rgb[0]], decodedSRGB[rgb[1]], decodedSRGB[rgb[2]]})
		y.values[i], cx.values[i], cz.values[i] = c[1], c[0]-c[1], c[1]-c[2]
	}
	a := &Appearance{colours: make([]lab, n)}
	a.edges, a.points = y.features()

	// The contrast sensitivity of each opponent channel.
	y, cx, cz = y.blur(gaussian{1, 0.0047}), cx.blur(gaussian{1, 0.0053}), cz.blur(gaussian{34.1, 0.04}, gaussian{13.5, 0.025})
	for i, luminance := range y.values {
		rgb := toRGB.apply([3]float64{luminance + cx.values[i], luminance, luminance - cz.values[i]})
		for c := range rgb {
			rgb[c] = min(max(rgb[c], 0), 1)
		}
		a.colours[i] = newLab(rgb)
	}
	return a
}

// FLIP returns the mean over the pixels of the difference that is seen on flipping between
// two pictures of one size, from zero to one. Each pixel's is ΔE_colour^(1 − ΔE_feature).
func (a *Appearance) FLIP(b *Appearance) float64 {
	const exponent, knee, atKnee = 0.7, 0.4, 0.95
	greatest := math.Pow(newLab([3]float64{0, 1, 0}).distance(newLab([3]float64{0, 0, 1})), exponent)
	var sum float64
	for i := range a.colours {
		colour := math.Pow(a.colours[i].distance(b.colours[i]), exponent) / greatest
		if colour < knee {
			colour *= atKnee / knee
		} else {
			colour = atKnee + (colour-knee)*(1-atKnee)/(1-knee)
		}
		feature := math.Sqrt(max(math.Abs(a.edges[i]-b.edges[i]), math.Abs(a.points[i]-b.points[i])) / math.Sqrt2)
		sum += math.Pow(colour, 1-feature)
	}
	return sum / float64(len(a.colours))
}

type matrix [3][3]float64

func (m *matrix) apply(v [3]float64) (w [3]float64) {
	for i, row := range m {
		w[i] = row[0]*v[0] + row[1]*v[1] + row[2]*v[2]
	}
	return w
}

// These go between linear sRGB and XYZ over that of white.
var (
	toXYZ = matrix{{0.433891, 0.376235, 0.189874}, {0.212639, 0.715169, 0.072192}, {0.017750, 0.109448, 0.872802}}
	toRGB = matrix{{3.080399, -1.537383, -0.543016}, {-0.921223, 1.875968, 0.045255}, {0.052874, -0.203977, 1.151103}}
)

var decodedSRGB = func() (table [256]float64) {
	for code := range table {
		v := float64(code) / 255
		if table[code] = v / 12.92; v > 0.04045 {
			table[code] = math.Pow((v+0.055)/1.055, 2.4)
		}
	}
	return table
}()

// lab is a CIELAB colour whose a and b are scaled by L/100, for the Hunt effect.
type lab struct{ l, a, b float64 }

func newLab(rgb [3]float64) lab {
	const delta = 6.0 / 29
	c := toXYZ.apply(rgb)
	for i, v := range c {
		if c[i] = v/(3*delta*delta) + 4.0/29; v > delta*delta*delta {
			c[i] = math.Cbrt(v)
		}
	}
	l := 116*c[1] - 16
	return lab{l, 5 * l * (c[0] - c[1]), 2 * l * (c[1] - c[2])}
}

// distance is HyAB, which suits large differences (Abasi, Amani Tehran and Fairchild 2020).
func (p lab) distance(q lab) float64 { return math.Abs(p.l-q.l) + math.Hypot(p.a-q.a, p.b-q.b) }
