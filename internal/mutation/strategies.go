package mutation

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/metrolight/metrolight/mlt"
)

// A strategy is a family of mutations that has a name.
type strategy struct {
	name, about string
	parameters  []parameter

	// small makes the mutation from the values of its parameters, but for its large steps.
	small func(value values) mlt.Mutation
}

// values gives a strategy's parameters by key.
type values func(key string) float64

// sizes returns the least and the greatest step of a strategy that has a size and a ratio.
func (value values) sizes() (least, most float64) {
	return value("size") / value("ratio"), value("size")
}

// A parameter is a number that may be set, from low to high.
type parameter struct {
	key, about           string
	byDefault, low, high float64
	whole                bool
}

func size(byDefault float64, about string) parameter {
	return parameter{"size", about, byDefault, 1e-9, 1, false}
}

func ratio(byDefault float64, about string) parameter {
	return parameter{"ratio", about, byDefault, 1, 1e6, false}
}

var (
	large  = parameter{"large", "the probability of a large step instead", 0.3, 0, 1, false}
	jump   = parameter{"jump", "the share of jumps among the other steps", 0.2, 0, 1, false}
	weight = parameter{"weight", "its share of a mixture", 1, 1e-9, 1e9, false}
)

var strategies = []strategy{
	{
		"large", "draw a new point, whatever the current one", nil,
		func(values) mlt.Mutation { return mlt.Large{} },
	},
	{
		"uniform", "move every coordinate to x ± size·ξ mod 1",
		[]parameter{size(0.05, "the longest step"), large},
		func(value values) mlt.Mutation { return mlt.Uniform{Size: value("size")} },
	},
	{
		"kelemen", "move every coordinate by a distance that is exponential between two sizes",
		[]parameter{size(1.0/64, "the longest step"), ratio(16, "the longest step over the shortest"), large},
		func(value values) mlt.Mutation {
			least, most := value.sizes()
			return mlt.Kelemen{Min: least, Max: most}
		},
	},
	{
		"gaussian", "add a normal step to every coordinate, as pbrt does",
		[]parameter{size(0.01, "the standard deviation"), large},
		func(value values) mlt.Mutation { return mlt.Gaussian{Sigma: value("size")} },
	},
	{
		"lens", "move only the position on the film",
		[]parameter{size(0.05, "the longest step"), large},
		func(value values) mlt.Mutation { return mlt.Lens{Size: value("size")} },
	},
	{
		"one-vertex", "move only the coordinates of one vertex",
		[]parameter{size(0.1, "the longest step"), large},
		func(value values) mlt.Mutation { return mlt.OneVertex{Size: value("size")} },
	},
	{
		"delayed", "take a bold uniform step and, if that is rejected, try a timid one",
		[]parameter{size(0.1, "the longest bold step"), ratio(10, "the bold size over the timid one"), large},
		func(value values) mlt.Mutation {
			timid, bold := value.sizes()
			return mlt.Delayed{Bold: firstTry{mlt.Uniform{Size: bold}}, Timid: mlt.Uniform{Size: timid}}
		},
	},
	{
		"multiple-try", "draw several normal steps, and pick among them",
		[]parameter{size(0.02, "the standard deviation"), {"tries", "the number of steps drawn", 4, 1, 64, true}, large},
		func(value values) mlt.Mutation {
			return mlt.MultipleTry{Tries: int(value("tries")), Mutation: mlt.Gaussian{Sigma: value("size")}}
		},
	},
	{
		"tempering", "exchange points with replicas that run on flattened targets",
		[]parameter{size(0.01, "the standard deviation"), {"replicas", "the number of flattened targets", 2, 1, 8, true}, large},
		func(value values) mlt.Mutation {
			return mlt.Tempering{Replicas: int(value("replicas")), Mutation: withLarge(value("large"), mlt.Gaussian{Sigma: value("size")})}
		},
	},
	{
		"langevin", "follow the gradient, with steps that are long where the target is flat",
		[]parameter{size(0.25, "the greatest standard deviation"), ratio(8, "the greatest size over the least"), large},
		func(value values) mlt.Mutation {
			least, most := value.sizes()
			return mlt.Langevin{Min: least, Max: most}
		},
	},
	{
		"reversible-jump", "take normal steps, and jumps that change a path's strategy and keep the path (scenes only)",
		[]parameter{size(0.01, "the standard deviation"), jump, large},
		func(value values) mlt.Mutation {
			jumps := value("jump")
			return mlt.Mixture{{Weight: jumps, Mutation: mlt.ReversibleJump{}}, {Weight: 1 - jumps, Mutation: mlt.Gaussian{Sigma: value("size")}}}
		},
	},
	{
		"anchored", "move the position on the film, and keep the rest of the path in place",
		[]parameter{size(0.05, "the longest step"), large},
		func(value values) mlt.Mutation { return mlt.Anchored{Size: value("size")} },
	},
	{
		"manifold", "move the position on the film, and keep in place what the path reaches through glass",
		[]parameter{size(0.02, "the longest step"), large},
		func(value values) mlt.Mutation { return mlt.Manifold{Size: value("size")} },
	},
	{
		"adaptive", "learn which kinds and sizes of step pay (the default)", nil,
		func(values) mlt.Mutation { return mlt.Adaptive{} },
	},
}

// withLarge mixes large steps of some probability into a mutation.
func withLarge(probability float64, small mlt.Mutation) mlt.Mutation {
	return mlt.Mixture{{Weight: probability, Mutation: mlt.Large{}}, {Weight: 1 - probability, Mutation: small}}
}

// The kinds of step that the strategy "delayed" takes. A chain counts each step
// once, so a first try that is rejected appears only as a second try.
const (
	FirstTry  = "first try"
	SecondTry = "second try"
)

// firstTry keeps a bold step apart from other small ones in the statistics.
// Checkpoints know a mutation by its Go syntax, so these names must never change.
type firstTry struct{ bold mlt.Uniform }

func (m firstTry) Mutate(p *mlt.Proposal) {
	m.bold.Mutate(p)
	p.Kind = FirstTry
}

// Names returns the names of the strategies.
func Names() []string {
	names := make([]string, len(strategies))
	for i, s := range strategies {
		names[i] = s.name
	}
	return names
}

// syntax explains how a Spec is written.
const syntax = `Choose one with --mutation NAME[:key=value,...]. A value may be a fraction.
Join several with + to mix them, and give any of them a weight (default 1):

  --mutation kelemen:size=1/32,large=0.1
  --mutation gaussian:weight=3+lens:size=0.2
`

// List writes every strategy with its parameters and their defaults, and then the syntax.
func List(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, s := range strategies {
		fmt.Fprintf(table, "%s\t%s\n", s.name, s.about)
		for _, p := range s.parameters {
			fmt.Fprintf(table, "\t  %-15s%s\n", p.key+"="+FormatNumber(p.byDefault), p.about)
		}
	}
	fmt.Fprint(table, "\n", syntax)
	return table.Flush()
}

// All returns every strategy, with its defaults.
func All() []Spec {
	specs := make([]Spec, len(strategies))
	for i := range strategies {
		specs[i] = Spec{[]part{{&strategies[i], map[string]float64{}}}}
	}
	return specs
}
