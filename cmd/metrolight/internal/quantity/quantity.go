// Package quantity reads times, counts, fractions and colours as people type them.
// Its errors say what is wanted, and leave it to the caller to say what was given.
package quantity

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/image/colornames"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
)

var (
	clock = regexp.MustCompile(`^(?:(\d+)-)?(\d+):([0-5]\d):([0-5]\d)$`) // Slurm's days-hours:minutes:seconds
	term  = regexp.MustCompile(`^\s*(\d+\.?\d*|\.\d+)\s*([a-z]+)`)

	day   = 24 * time.Hour
	units = map[string]time.Duration{
		"ms": time.Millisecond,
		"s":  time.Second, "sec": time.Second, "second": time.Second,
		"m": time.Minute, "min": time.Minute, "minute": time.Minute,
		"h": time.Hour, "hr": time.Hour, "hour": time.Hour,
		"d": day, "day": day, "w": 7 * day, "week": 7 * day,
	}
)

// Duration reads what time.ParseDuration does, and also 30 (seconds), 1d12h, "5 min" and 1:30:00.
func Duration(text string) (time.Duration, error) {
	text = strings.ToLower(strings.TrimSpace(text))
	if d, err := time.ParseDuration(text); err == nil {
		return d, nil
	}
	nanoseconds, ok := sumOfTerms(clock.ReplaceAllString(text, "0${1}d${2}h${3}m${4}s"))
	if seconds, err := Number(text); err == nil {
		nanoseconds, ok = seconds*float64(time.Second), true
	}
	if !ok || math.Abs(nanoseconds) >= math.MaxInt64 {
		return 0, errors.New("want a time, such as 30 (seconds), 5m, 1h30m or 2d")
	}
	return time.Duration(math.Round(nanoseconds)), nil
}

func sumOfTerms(text string) (nanoseconds float64, ok bool) {
	for {
		match := term.FindStringSubmatch(text)
		if match == nil {
			return nanoseconds, ok && text == ""
		}
		unit, known := units[match[2]]
		if !known {
			unit, known = units[strings.TrimSuffix(match[2], "s")]
		}
		x, err := Number(match[1])
		if !known || err != nil {
			return 0, false
		}
		nanoseconds, text, ok = nanoseconds+x*float64(unit), text[len(match[0]):], true
	}
}

var thousands = regexp.MustCompile(`^\d{1,3}(,\d{3})+$`)

// Count reads a whole number, which may be written as 1,500, 1.5k, 2M or 1e6. A k is a thousand.
func Count(text string) (int64, error) {
	text = strings.ToLower(strings.TrimSpace(text))
	if n, err := strconv.ParseInt(text, 0, 64); err == nil {
		return n, nil
	}
	if thousands.MatchString(text) {
		text = strings.ReplaceAll(text, ",", "")
	}
	x, err := Number(strings.NewReplacer(" k", "e3", "k", "e3", " m", "e6", "m", "e6").Replace(text))
	if err != nil || x != math.Trunc(x) || math.Abs(x) > 1<<53 {
		return 0, errors.New("want a whole number, such as 256 or 4k")
	}
	return int64(x), nil
}

// Fraction reads a number, or a percentage.
func Fraction(text string) (float64, error) {
	if percent, ok := strings.CutSuffix(strings.TrimSpace(text), "%"); ok {
		text = strings.TrimSpace(percent) + "e-2" // which gives the very number that 0.07 does, and 7.0/100 does not
	}
	x, err := Number(text)
	if err != nil {
		return 0, errors.New("want a fraction or a percentage, such as 0.02 or 2%")
	}
	return x, nil
}

// Number reads a finite number.
func Number(text string) (float64, error) {
	x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, errors.New("want a number, such as 2 or 0.5")
	}
	return x, nil
}

// Numbers reads numbers with commas or spaces between them. It returns nil if there is anything else.
func Numbers(text string) []float64 {
	var numbers []float64
	for word := range strings.FieldsSeq(strings.ReplaceAll(text, ",", " ")) {
		x, err := Number(word)
		if err != nil {
			return nil
		}
		numbers = append(numbers, x)
	}
	return numbers
}

var hexColour = regexp.MustCompile(`^#([0-9a-f]{3}){1,2}$`)

// Colour returns linear sRGB. It reads one number or three, which are linear, and the
// names and the #rrggbb of CSS, which are as a screen shows them.
func Colour(text string) ([3]float64, error) {
	text = strings.ToLower(strings.TrimSpace(text))
	linear := func(code uint8) float64 { return float64(imageio.SRGBToLinear(float32(code) / 255)) }
	if c, ok := colornames.Map[text]; ok {
		return [3]float64{linear(c.R), linear(c.G), linear(c.B)}, nil
	}
	if hexColour.MatchString(text) {
		if len(text) == len("#rgb") {
			text = string([]byte{'#', text[1], text[1], text[2], text[2], text[3], text[3]})
		}
		code, err := strconv.ParseUint(text[1:], 16, 24)
		return [3]float64{linear(uint8(code >> 16)), linear(uint8(code >> 8)), linear(uint8(code))}, err
	}
	switch x := Numbers(text); len(x) {
	case 1:
		return [3]float64{x[0], x[0], x[0]}, nil
	case 3:
		return [3]float64(x), nil
	}
	return [3]float64{}, errors.New("want a colour, such as white, '#87ceeb', 0.5 or 0.2,0.3,0.8")
}
