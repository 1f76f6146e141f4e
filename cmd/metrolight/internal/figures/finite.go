package figures

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/metrolight/metrolight/internal/imaging/chart"
	"github.com/metrolight/metrolight/sampling"
)

// twoState follows the probability of the first of two states, exactly and by simulation.
func twoState(l experiment) (*figureResult, error) {
	finite, err := sampling.NewFinite([]float64{2, 3}, [][]float64{{0, 1}, {1, 0}})
	if err != nil {
		return nil, err
	}
	exact := make([]float64, l.steps+1)
	for step, p := 0, []float64{1, 0}; step <= l.steps; step, p = step+1, finite.Evolve(p) {
		exact[step] = p[0]
	}
	visits := make([]float64, l.steps+1)
	for range l.runs {
		if err := l.ctx.Err(); err != nil {
			return nil, err
		}
		chain, err := sampling.New(l.rng, finite.Target(), finite.Proposal(), sampling.At(0))
		if err != nil {
			return nil, err
		}
		inFirst, err := traceOf(chain, l.steps, func(state int) float64 { return indicator(state == 0) })
		if err != nil {
			return nil, err
		}
		visits[0]++
		floats.Add(visits[1:], inFirst)
	}

	steps, simulated := count(0, l.steps+1), scaled(1/float64(l.runs), visits)
	c := chart.New("", "step", "probability of the first state")
	c.Line("exact", chart.Black, steps, exact)
	c.Level("limit, 2/5", chart.Grey, 0.4)
	c.Dots(commas(l.runs)+" simulated chains", chart.Blue, 2.8, steps, simulated)
	t := newTable("step", "exact", "simulated")
	t.addColumns("", steps, exact, simulated)
	return &figureResult{
		charts:  chart.Sheet{c},
		table:   t,
		finding: fmt.Sprintf("The simulation is never more than %.4f from the exact probability.", floats.Distance(exact, simulated, math.Inf(1))),
	}, nil
}

// threeState counts the moves between three states, which balance pair by pair.
func threeState(l experiment) (*figureResult, error) {
	weights, uniform := []float64{3, 6, 1}, []float64{1.0 / 3, 1.0 / 3, 1.0 / 3}
	finite, err := sampling.NewFinite(weights, [][]float64{uniform, uniform, uniform})
	if err != nil {
		return nil, err
	}
	chain, err := sampling.New(l.rng, finite.Target(), finite.Proposal(), sampling.At(0))
	if err != nil {
		return nil, err
	}
	var flow [3][3]float64
	from := chain.State()
	if err := chain.Run(l.steps, func(to int, _ float64) { flow[from][to] += 1 / float64(l.steps); from = to }); err != nil {
		return nil, err
	}

	names, limit := []string{"A", "B", "C"}, scaled(1/floats.Sum(weights), weights)
	exactFlow := func(i, j int) float64 { return limit[i] * finite.Transition(i, j) }
	t := newTable("move", "transition_probability", "flow", "exact_flow")
	for i := range flow {
		for j := range flow {
			t.add(names[i]+" to "+names[j], finite.Transition(i, j), flow[i][j], exactFlow(i, j))
		}
	}

	places, shares := count(0, 3), mapSlice(flow[:], func(out [3]float64) float64 { return floats.Sum(out[:]) })
	visits := chart.New("Visits", "state", "share of the steps")
	visits.Bars(commas(l.steps)+" steps", chart.Blue, 0.6, places, shares)
	visits.Dots("exact", chart.Black, 3.5, places, limit)
	visits.Categories("A, weight 3", "B, weight 6", "C, weight 1")

	pairs := [][2]int{{0, 1}, {0, 2}, {1, 2}}
	beside := func(offset float64) []float64 { return mapSlice(places, func(x float64) float64 { return x + offset }) }
	exact := mapSlice(pairs, func(p [2]int) float64 { return exactFlow(p[0], p[1]) })
	flows := chart.New("Flows", "pair of states", "moves per step")
	flows.Bars("first to second", chart.Blue, 0.35, beside(-0.19), mapSlice(pairs, func(p [2]int) float64 { return flow[p[0]][p[1]] }))
	flows.Bars("second to first", chart.Vermilion, 0.35, beside(0.19), mapSlice(pairs, func(p [2]int) float64 { return flow[p[1]][p[0]] }))
	flows.Dots("exact", chart.Black, 3.5, append(beside(-0.19), beside(0.19)...), append(exact, exact...))
	flows.Categories("A and B", "A and C", "B and C")
	return &figureResult{
		charts: chart.Sheet{visits, flows},
		table:  t,
		finding: fmt.Sprintf("The chain spent %.3f, %.3f and %.3f of its steps in the three states. It moved from A to B in %.4f of them, and back in %.4f.",
			shares[0], shares[1], shares[2], flow[0][1], flow[1][0]),
	}, nil
}
