// Package path turns primary samples into light paths and their colours.
//
// There is one construction, the bidirectional one of Veach and Guibas (1994)
// and Lafortune and Willems (1993), and every integrator uses it. A [Plan] says
// how often each kind of [Strategy] is tried: with no light subpaths it is a path
// tracer. A [Tracer] tries them all on a Sobol point, and an [Evaluator] tries one
// on the state of a Markov chain. Given the same numbers, the two compute the same
// [Contribution], for they are made of the same parts:
//
//   - numbers are the primary samples of a path;
//   - a caster takes rays through media, cut-outs, panes and translucent solids;
//   - a walker grows the two subpaths, vertex by vertex;
//   - a connector joins them by each strategy;
//   - a [SpecularWalker] follows single rays through mirrors and glass, to fit and
//     to confirm a pencil, a [HighlightBox] or a manifold walk.
//
// Every weight of multiple importance sampling is in mis.go.
//
// The package knows nothing of what is learnt between rounds. The packages that
// learn put their results in the Plan, and look at the contributions or act as an [Observer].
package path
