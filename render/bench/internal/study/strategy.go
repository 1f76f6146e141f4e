package study

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/metrolight/metrolight/internal/mutation"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/bench/internal/target"
)

// Strategy is a mutation to compare: one of ours by its Spec, or else the caller's Own by a Name.
type Strategy struct {
	Spec mutation.Spec
	Name string
	Own  mlt.Mutation
}

func (s Strategy) name() string {
	if s.Own != nil {
		return s.Name
	}
	return s.Spec.String()
}

// strategies returns a method for each strategy, and for each setting that the sweeps give it.
func (s *Settings) strategies() ([]method, error) {
	strategies := s.Strategies
	if len(strategies) == 0 && (len(s.Integrators) == 0 || s.noBaseline() || len(s.Sweeps) > 0) {
		for _, spec := range mutation.All() {
			strategies = append(strategies, Strategy{Spec: spec})
		}
	}
	variants, err := expand(strategies, s.Sweeps)
	if err != nil {
		return nil, err
	}
	methods := make([]method, len(variants))
	for i, v := range variants {
		m := method{Label: Label{Name: v.name(), IsOwn: v.Own != nil, Family: v.family, Swept: v.swept}}
		if v.Own == nil {
			m.Full, m.sampler, m.needsScene = v.Spec.Full(), target.Sampler{Mutation: v.Spec.Mutation()}, v.Spec.NeedsScene()
		} else {
			if err := s.checkName(v.Name, slices.Concat(variants[:i], variants[i+1:])); err != nil {
				return nil, err
			}
			m.Full, m.sampler = describeMutation(v.Own), target.Sampler{Mutation: v.Own}
		}
		methods[i] = m
	}
	return methods, nil
}

// checkName makes sure that the name of a caller's mutation tells it from every other row.
func (s *Settings) checkName(name string, others []variant) error {
	switch {
	case strings.TrimSpace(name) == "" || strings.ContainsFunc(name, unicode.IsControl):
		return fmt.Errorf("a mutation needs a name of one line, not %q", name)
	case name == independent || slices.Contains(integrators, name) || slices.Contains(s.Integrators, name) ||
		slices.ContainsFunc(others, func(v variant) bool { return v.name() == name }):
		return fmt.Errorf("the name %q is given to two strategies, or to a strategy and a baseline", name)
	}
	return nil
}
