package chart

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// linearTicks places up to seven ticks, a round distance apart.
func linearTicks(lo, hi float64) (ticks []plot.Tick) {
	power := math.Floor(math.Log10((hi - lo) / 6))
	var step float64
	for _, m := range []float64{1, 2, 5, 10} {
		if step = m * math.Pow(10, power); (hi-lo)/step < 7 {
			break
		}
	}
	decimals := max(0, -int(math.Floor(math.Log10(step)+1e-9)))
	for i := math.Ceil(lo/step - 1e-9); i <= hi/step+1e-9; i++ {
		ticks = append(ticks, plot.Tick{Value: min(max(i*step, lo), hi), Label: Decimal(i*step, decimals)})
	}
	return ticks
}

// logTicks labels the powers of ten, and more values between if there are few of those.
func logTicks(lo, hi float64) (ticks []plot.Tick) {
	for power := math.Floor(math.Log10(lo)); power <= math.Log10(hi)+1e-9; power++ {
		for m := 1.0; m < 10; m++ {
			tick := plot.Tick{Value: m * math.Pow(10, power)}
			switch {
			case m == 1 && power >= 3 && power <= 7 && hi >= 1e5 && hi >= 1e4*lo: // too many zeros to fit
				tick.Label = "10" + []string{"³", "⁴", "⁵", "⁶", "⁷"}[int(power)-3]
			case m == 1, hi < 200*lo && hi < 5e4 && (m == 2 || m == 5), hi < 5*lo:
				tick.Label = Decimal(tick.Value, max(0, -int(power)))
			}
			if tick.Value >= lo*(1-1e-9) && tick.Value <= hi*(1+1e-9) {
				tick.Value = min(max(tick.Value, lo), hi)
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

// Decimal writes x as a book would, with commas between thousands and a true minus sign.
func Decimal(x float64, decimals int) string {
	whole, fraction, _ := strings.Cut(strconv.FormatFloat(math.Abs(x), 'f', decimals, 64), ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		whole = whole[:i] + "," + whole[i:]
	}
	if x < 0 {
		whole = "−" + whole
	}
	if fraction == "" {
		return whole
	}
	return whole + "." + fraction
}

// Commas writes a whole number with commas between thousands.
func Commas(n int) string { return Decimal(float64(n), 0) }
