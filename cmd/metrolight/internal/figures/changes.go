package figures

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/expression"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/quantity"
)

// Changes alter the one-dimensional experiments. The zero value alters nothing.
type Changes struct {
	Step     Number // the longest small step, or the standard deviation of a normal one
	Large    Number // the probability of a large step in a mixture
	Wrap     bool   // small steps wrap round the figure's range
	Start    Number // the first state of each chain
	Function string // the target, on the figure's range
}

// A Number is a command-line flag's value, which may be left unset.
type Number struct {
	value float64
	isSet bool
}

// Set reads a finite number, or a percentage.
func (n *Number) Set(text string) error {
	value, err := quantity.Fraction(text)
	if err != nil {
		return errors.New("it must be a number, such as 0.3 or 30%")
	}
	*n = Number{value, true}
	return nil
}

// String returns the number, or nothing if it is not set.
func (n *Number) String() string {
	if !n.isSet {
		return ""
	}
	return strconv.FormatFloat(n.value, 'g', -1, 64)
}

// Type names the value in a command's help.
func (*Number) Type() string { return "float" }

func (n Number) or(byDefault float64) float64 {
	if n.isSet {
		return n.value
	}
	return byDefault
}

// A flagSet says which of the Changes a figure has a use for.
type flagSet uint8

const (
	stepFlag flagSet = 1 << iota
	largeFlag
	wrapFlag
	startFlag
	functionFlag

	allFlags = 1<<iota - 1
)

// only returns the changes that are in a set.
func (c Changes) only(set flagSet) (kept Changes) {
	if set&stepFlag != 0 {
		kept.Step = c.Step
	}
	if set&largeFlag != 0 {
		kept.Large = c.Large
	}
	if set&startFlag != 0 {
		kept.Start = c.Start
	}
	if set&functionFlag != 0 {
		kept.Function = c.Function
	}
	kept.Wrap = c.Wrap && set&wrapFlag != 0
	return kept
}

// describe returns the changes as the flags that make them.
func (c Changes) describe() string {
	var words []string
	add := func(isSet bool, flag string) {
		if isSet {
			words = append(words, flag)
		}
	}
	add(c.Step.isSet, "--step "+c.Step.String())
	add(c.Large.isSet, "--large "+c.Large.String())
	add(c.Wrap, "--wrap")
	add(c.Start.isSet, "--start "+c.Start.String())
	add(c.Function != "", "--function '"+c.Function+"'")
	return strings.Join(words, " ")
}

// check finds what is wrong with the changes, whatever the figure.
func (c Changes) check() error {
	switch step, large := c.Step.or(1), c.Large.or(0); {
	case step < 1e-9 || step > 1000:
		return fmt.Errorf("--step must be from 1e-09 to 1000, not %v", step)
	case large < 0 || large > 1:
		return fmt.Errorf("--large must be from 0 to 1, not %v", large)
	case c.Function != "":
		if _, err := expression.Parse(c.Function); err != nil {
			return fmt.Errorf("--function: %w", err)
		}
	}
	return nil
}

// apply returns a figure's target as the changes leave it. A function that is given,
// or one that steps wrap round, is zero outside the figure's range.
func (c Changes) apply(d density) (_ density, err error) {
	if c.Function != "" {
		if d.f, err = expression.Parse(c.Function); err == nil {
			d, err = d.truncated()
		}
	} else if c.Wrap {
		d, err = d.truncated()
	}
	switch x := c.Start.value; {
	case err != nil:
		return d, fmt.Errorf("--function: %w", err)
	case !c.Start.isSet:
	case x < d.lo || x >= d.hi:
		return d, fmt.Errorf("--start must be at least %.4g and below %.4g, not %v", d.lo, d.hi, x)
	case !(d.f(x) > 0):
		return d, fmt.Errorf("--start %v is a zero of the target, where no chain can start", x)
	}
	return d, nil
}

// truncated returns the density that is zero outside its range, if its function can be one.
func (d density) truncated() (density, error) {
	const points, rounding = 1 << 14, 1e-12
	f, lo, hi := d.f, d.lo, d.hi
	d.f = func(x float64) float64 {
		if y := f(x); x >= lo && x <= hi && y > 0 && y <= math.MaxFloat64 {
			return y
		}
		return 0
	}
	d.integral = 0
	for i := range 2*points + 1 {
		x := lo + (hi-lo)*float64(i)/(2*points)
		y, isMiddle := f(x), i%2 == 1 // a NaN at a round number alone, as in sin(x)/x, does no harm
		if y < -rounding || y > 1e100 || isMiddle && math.IsNaN(y) {
			return d, fmt.Errorf("it is %.4g at x = %.4g, and must be finite and not negative from %.4g to %.4g", y, x, lo, hi)
		}
		if isMiddle {
			d.integral += d.f(x) * (hi - lo) / points
		}
	}
	hits := 0 // at points that favour no round numbers, so that a random start is soon found
	for i := range points {
		if d.f(lo+(hi-lo)*math.Mod(float64(i)*math.Phi, 1)) > 0 {
			hits++
		}
	}
	if d.integral < 1e-100 || hits < points/1000 {
		return d, fmt.Errorf("it is zero from %.4g to %.4g, or on all but a thousandth of that", lo, hi)
	}
	return d, nil
}
