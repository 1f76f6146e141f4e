package study

import (
	"fmt"
	"slices"
	"strings"

	"github.com/metrolight/metrolight/internal/mutation"
)

// Sweep tries several values of a parameter, in every strategy that has it.
type Sweep struct {
	Key    string    `json:"key"`
	Values []float64 `json:"values"`
}

// ParseSweep reads key=v1,v2,...
func ParseSweep(text string) (Sweep, error) {
	key, words, ok := strings.Cut(text, "=")
	if !ok {
		return Sweep{}, fmt.Errorf("want a sweep such as size=0.01,0.1, not %q", text)
	}
	s := Sweep{Key: strings.TrimSpace(key)}
	for word := range strings.SplitSeq(words, ",") {
		value, err := mutation.ParseNumber(word)
		if err != nil {
			return s, fmt.Errorf("the sweep of %q: %w", s.Key, err)
		}
		s.Values = append(s.Values, value)
	}
	slices.Sort(s.Values)
	s.Values = slices.Compact(s.Values)
	return s, nil
}

// Setting is the value that a Sweep gave to a parameter.
type Setting struct {
	Key   string  `json:"key"`
	Value float64 `json:"value"`
}

func (s Setting) String() string { return s.Key + "=" + mutation.FormatNumber(s.Value) }

// variant is a strategy as the sweeps so far have left it.
type variant struct {
	Strategy
	family string
	swept  []Setting
}

// expand returns each strategy with every combination of the values that it has parameters for.
func expand(strategies []Strategy, sweeps []Sweep) (variants []variant, err error) {
	for _, s := range strategies {
		variants = append(variants, variant{Strategy: s, family: s.name()})
	}
	for i, sweep := range sweeps {
		if slices.ContainsFunc(sweeps[:i], func(s Sweep) bool { return s.Key == sweep.Key }) {
			return nil, fmt.Errorf("%q is swept twice", sweep.Key)
		}
		if !slices.ContainsFunc(strategies, func(s Strategy) bool { return s.Spec.Has(sweep.Key) }) {
			return nil, fmt.Errorf(`none of the strategies has a parameter %q to sweep: see "metrolight mutations"`, sweep.Key)
		}
		if variants, err = sweep.apply(variants); err != nil {
			return nil, err
		}
	}
	return variants, nil
}

func (s Sweep) apply(variants []variant) (swept []variant, err error) {
	for _, v := range variants {
		if !v.Spec.Has(s.Key) {
			swept = append(swept, v)
			continue
		}
		for _, value := range s.Values {
			spec, err := v.Spec.With(s.Key, value)
			if err != nil {
				return nil, err
			}
			swept = append(swept, variant{Strategy{Spec: spec}, v.family, append(slices.Clip(v.swept), Setting{s.Key, value})})
		}
	}
	if len(swept) > maxStrategies {
		return nil, fmt.Errorf("the sweeps make %d strategies or more, and the most is %d", len(swept), maxStrategies)
	}
	return swept, nil
}
