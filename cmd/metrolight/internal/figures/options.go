package figures

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/quantity"
	"github.com/metrolight/metrolight/internal/imaging/chart"
)

// Options says which figures to write, where, and how.
type Options struct {
	Names  []string // all of them, if empty
	Dir    string
	Format string // png, svg or pdf
	Seed   uint64

	// Each of these, unless zero, replaces the default of every figure that has a use for it.
	Steps, Buckets, Runs Count

	Changes
}

// A Count is a positive number, or zero if it is not set. It is a command-line flag's value.
type Count int

// Set reads a positive whole number, as [quantity.Count] does.
func (c *Count) Set(text string) error {
	n, err := quantity.Count(text)
	if err != nil || n < 1 || n > math.MaxInt {
		return errors.New("it must be a positive whole number, such as 500 or 10k")
	}
	*c = Count(n)
	return nil
}

// String returns the number in decimal.
func (c *Count) String() string { return strconv.Itoa(int(*c)) }

// Type names the value in a command's help.
func (*Count) Type() string { return "int" }

// or returns the count, unless it is not set or the figure has no use for it.
func (c Count) or(standard int) int {
	if c == 0 || standard == 0 {
		return standard
	}
	return int(c)
}

// A job is a figure to be made at a certain size, with the changes that it has a use for.
type job struct {
	figure
	sizes
	changes Changes
	target  density // of a one-dimensional figure
}

// changedTitle returns the figure's title, so far as the changes leave it true.
func (j job) changedTitle() string {
	if j.changes.Function != "" && slices.Contains([]string{"13.7", "three-gaussians", "abs-sin", "cauchy"}, j.name) {
		return "The target f(x) = " + j.changes.Function
	}
	return strings.Replace(j.title, Changes{}.mixture(), j.changes.mixture(), 1)
}

// bookNumber matches the name of one of the book's figures, and the letter of its panel.
var bookNumber = regexp.MustCompile(`^(\d+\.\d+)([ab]?)$`)

// heading returns what stands over the picture: any number in the book, the title, and any changes.
func (j job) heading() string {
	title, prefix := j.changedTitle(), "Figure "
	if changes := j.changes.describe(); changes != "" {
		title, prefix = title+"\nChanged by "+changes, "After figure "
	}
	switch m := bookNumber.FindStringSubmatch(j.name); {
	case m == nil:
		return title
	case m[2] == "":
		return prefix + m[1] + ". " + title
	default:
		return prefix + m[1] + "(" + m[2] + "). " + title
	}
}

// plan checks the options and returns the work that they ask for.
func (o Options) plan() (jobs []job, err error) {
	if !slices.Contains(chart.Formats, o.Format) {
		return nil, fmt.Errorf("unknown format %q: the formats are %s", o.Format, strings.Join(chart.Formats, ", "))
	}
	if o.Dir == "" {
		return nil, errors.New("the output folder has no name")
	}
	known := Names()
	for _, name := range o.Names {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("unknown figure %q: the figures are %s", name, strings.Join(known, ", "))
		}
	}
	if err := o.check(); err != nil {
		return nil, err
	}
	var used flagSet
	for _, f := range catalogue() {
		if len(o.Names) > 0 && !slices.Contains(o.Names, f.name) {
			continue
		}
		j := job{figure: f, changes: o.only(f.uses)}
		j.sizes = sizes{o.Steps.or(f.defaults.steps), o.Buckets.or(f.defaults.buckets), o.Runs.or(f.defaults.runs)}
		if err = j.check(); err == nil && f.ownTarget != nil {
			j.target, err = j.changes.apply(f.ownTarget())
		}
		if err != nil {
			return nil, fmt.Errorf("figure %s: %w", f.name, err)
		}
		jobs, used = append(jobs, j), used|f.uses
	}
	if unused := o.only(allFlags &^ used).describe(); unused != "" {
		return nil, fmt.Errorf("%s would change nothing in %s", unused, strings.Join(o.Names, " or "))
	}
	return jobs, nil
}

// check refuses sizes that could not be drawn, or would take hours or gigabytes.
func (j job) check() error {
	for _, limit := range []struct {
		what        string
		n           int64
		least, most int64
	}{
		{"--steps", int64(j.steps), 10, int64(j.maxSteps)},
		{"--buckets", int64(j.buckets), 2, 1000},
		{"--runs", int64(j.runs), 1, 200_000},
		{"--steps × --runs", int64(j.steps) * int64(j.runs), 1, 10_000_000_000},
		{"--buckets × --runs", int64(j.buckets) * int64(j.runs), 1, 20_000_000},
	} {
		if limit.n != 0 && (limit.n < limit.least || limit.n > limit.most) {
			return fmt.Errorf("%s must be from %d to %d, not %d", limit.what, limit.least, limit.most, limit.n)
		}
	}
	return nil
}
