// Package mlt runs Metropolis chains in primary sample space (Kelemen,
// Szirmay-Kalos, Antal and Csonka 2002).
//
// Any Monte Carlo estimator is a function f of the uniform numbers that it
// consumes, its primary samples. A [Chain] wanders among those numbers so that it
// visits each point in proportion to f, and so stays longest where f matters.
// It knows nothing else about f, which may be a parabola that reads one number
// or a light path that reads hundreds.
//
// There are three parts to using one:
//
//   - A [Target] is f. It reads its numbers from a [Sample], and notes whatever is to
//     be recorded about the point: a bucket, or a pixel and a colour.
//   - A [Mutation] proposes moves. [Large] draws a new point, and [Uniform] takes
//     a small step; a [Mixture] of the two explores both widely and closely.
//   - A [Bootstrap] picks starting points in proportion to f and estimates ∫f, which a
//     chain alone cannot tell. Chains that start so need no burn-in, however short.
//
// The mutations of the literature are here to compare with: [Kelemen], [Delayed],
// [MultipleTry], [Tempering], [Langevin] and [ReversibleJump]. Package mlttest checks
// that a new one keeps the stationary distribution.
//
// The weights that a chain records add up to the number of steps n. With b the
// bootstrap's estimate of ∫f, the sum of weight × g(point) × b/n is an unbiased
// estimate of ∫f·g.
package mlt
