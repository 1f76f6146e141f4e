// Package path turns primary samples into light paths and their colours.
//
// There is one construction, the bidirectional one of Veach and Guibas (1994)
// and Lafortune and Willems (1993), and every integrator uses it. A [Plan] says
// how often each kind of [Strategy] is tried: with no light subpaths it is a path
// tracer. [Tracer.Sample] tries them all on a Sobol point, and [Tracer.Evaluate]
// tries one on the state of a Markov chain. Given the same numbers, the two
// compute the same contribution.
//
// # Weights
//
// A path's MIS weight is h(n·p) / Σ h(nᵢ·pᵢ), where strategy i is
// tried nᵢ times a sample and finds the path with density pᵢ. Each vertex carries
// the part of that sum which its own subpath decides (see vertex.otherStrategies), so a
// connection takes constant time (Georgiev, "Implementing Vertex Connection and
// Merging", 2012).
package path
