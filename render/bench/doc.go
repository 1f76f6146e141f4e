// Package bench compares mutation strategies, Metrolight's and your own, on scenes and
// on functions. It is what the command "metrolight bench" runs.
//
// [Run] gives every [Strategy] the same [Budget] and the same seeds on each [Target], with
// the chains carrying all the light. It measures their errors against a reference, says
// which differences are more than chance, and writes a web page, tables, plots and pictures:
//
//	_, err := bench.Run(ctx, bench.Options{
//		Strategies: []bench.Strategy{{Name: "cauchy", Mutation: Cauchy{0.02}}, {Name: "kelemen"}},
//		Targets:    []bench.Target{{Name: "modes"}, {Name: "door"}},
//		Precision:  0.1,
//		Dir:        "out/bench",
//	})
//
// A mutation that is out of balance can have a low error at a small budget. Run tests for bias, but a few
// runs find only a gross one, so check yours with package mlttest first.
// docs/mutations.md explains the figures and the files.
package bench
