// Package mutation reads and lists the names by which the command line chooses
// the mutations of package mlt:
//
//	spec = part { "+" part }
//	part = NAME [ ":" key "=" value { "," key "=" value } ]
package mutation

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/metrolight/metrolight/mlt"
)

// Spec is a strategy with its parameters, or a weighted mixture of several.
type Spec struct{ parts []part }

type part struct {
	*strategy
	given map[string]float64
}

// exponentPlus finds the + in a number such as 1e+3, which does not join parts.
var exponentPlus = regexp.MustCompile(`([0-9.][eE])\+([0-9])`)

// Parse reads a Spec.
func Parse(text string) (Spec, error) {
	var s Spec
	for word := range strings.SplitSeq(exponentPlus.ReplaceAllString(text, "$1$2"), "+") {
		p, err := parsePart(word)
		if err != nil {
			return Spec{}, err
		}
		s.parts = append(s.parts, p)
	}
	return s, nil
}

func parsePart(text string) (part, error) {
	name, settings, hasSettings := strings.Cut(text, ":")
	i := slices.Index(Names(), strings.TrimSpace(name))
	if i < 0 {
		return part{}, fmt.Errorf("there is no mutation %q: choose from %s", name, strings.Join(Names(), ", "))
	}
	p := part{&strategies[i], map[string]float64{}}
	if !hasSettings {
		return p, nil
	}
	for setting := range strings.SplitSeq(settings, ",") {
		key, word, ok := strings.Cut(setting, "=")
		if key = strings.TrimSpace(key); !ok {
			return p, fmt.Errorf("%s: want key=value, not %q", p.name, setting)
		}
		if _, twice := p.given[key]; twice {
			return p, fmt.Errorf("%s: %s is given twice", p.name, key)
		}
		value, err := ParseNumber(word)
		if err != nil {
			return p, fmt.Errorf("%s: %s: %w", p.name, key, err)
		}
		if err := p.set(key, value); err != nil {
			return p, err
		}
	}
	return p, nil
}

// ParseNumber reads a value: a decimal number, or a fraction such as 1/64.
func ParseNumber(text string) (float64, error) {
	top, bottom, isFraction := strings.Cut(text, "/")
	if !isFraction {
		bottom = "1"
	}
	a, errA := strconv.ParseFloat(strings.TrimSpace(top), 64)
	b, errB := strconv.ParseFloat(strings.TrimSpace(bottom), 64)
	if errA != nil || errB != nil {
		return 0, fmt.Errorf("%q is not a number", text)
	}
	return a / b, nil
}

// FormatNumber writes a value as briefly as ParseNumber can read it back.
func FormatNumber(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

func (p part) set(key string, value float64) error {
	var keys []string
	for _, known := range p.settable() {
		if keys = append(keys, known.key); known.key != key {
			continue
		}
		if !(value >= known.low && value <= known.high) {
			return fmt.Errorf("%s: %s=%v is not between %v and %v", p.name, key, value, known.low, known.high)
		}
		if known.whole && value != math.Trunc(value) {
			return fmt.Errorf("%s: %s=%v is not a whole number", p.name, key, value)
		}
		p.given[key] = value
		return nil
	}
	return fmt.Errorf("%s has no parameter %q: it has %s", p.name, key, strings.Join(keys, ", "))
}

func (p part) settable() []parameter { return append(slices.Clip(p.parameters), weight) }

// value returns what a parameter was set to, or else its default. It is zero if there is no such parameter.
func (p part) value(key string) float64 {
	if value, ok := p.given[key]; ok {
		return value
	}
	for _, known := range p.settable() {
		if known.key == key {
			return known.byDefault
		}
	}
	return 0
}

func (p part) has(key string) bool {
	return slices.ContainsFunc(p.parameters, func(known parameter) bool { return known.key == key })
}

// Has reports whether a strategy in s has a parameter. A part's weight is not one.
func (s Spec) Has(key string) bool {
	return slices.ContainsFunc(s.parts, func(p part) bool { return p.has(key) })
}

// NeedsScene reports whether s makes a move that only light paths have.
func (s Spec) NeedsScene() bool { return s.Has(jump.key) }

// With returns s with a parameter set in every part that has it.
func (s Spec) With(key string, value float64) (Spec, error) {
	parts := slices.Clone(s.parts)
	for i, p := range parts {
		if p.has(key) {
			parts[i].given = maps.Clone(p.given)
			if err := parts[i].set(key, value); err != nil {
				return Spec{}, err
			}
		}
	}
	return Spec{parts}, nil
}

// String returns s in canonical form, with the parameters that were set, in the order of the listing.
func (s Spec) String() string { return s.format(false) }

// Full is like String, with every default spelt out.
func (s Spec) Full() string { return s.format(true) }

func (s Spec) format(defaults bool) string {
	words := make([]string, len(s.parts))
	for i, p := range s.parts {
		word, separator := p.name, ":"
		for _, known := range p.settable() {
			_, given := p.given[known.key]
			if given || defaults && (known != weight || len(s.parts) > 1) {
				word, separator = word+separator+known.key+"="+FormatNumber(p.value(known.key)), ","
			}
		}
		words[i] = word
	}
	return strings.Join(words, "+")
}

// Mutation returns the mutation that s names.
func (s Spec) Mutation() mlt.Mutation {
	var mixture mlt.Mixture
	for _, p := range s.parts {
		share, chance, small := p.value(weight.key), p.value(large.key), p.small(p.value)
		if _, ok := small.(mlt.Tempering); ok {
			chance = 0 // its large steps are inside it, for the replicas need them too
		}
		if chance > 0 {
			mixture = append(mixture, mlt.Weighted{Weight: share * chance, Mutation: mlt.Large{}})
		}
		if chance < 1 {
			mixture = append(mixture, mlt.Weighted{Weight: share * (1 - chance), Mutation: small})
		}
	}
	if len(mixture) == 1 {
		return mixture[0].Mutation
	}
	return mixture
}
