// Package reuse shares the light that one camera path has found with the pixels around it
// (Bekaert, Sbert and Halton, "Accelerating Path Tracing by Re-Using Paths", 2002).
//
// Call the first vertex of a path that is no mirror x, the next y, and all from y on its tail. The tail would
// have served any x nearby that sees y, and one shadow ray finds out whether it does. So a bright tail, which
// costs many rays to find, is divided among a group of such receivers, in proportion to what it gives
// each. That is multiple importance sampling over all the receivers that could have found it.
// A glimpse of the sky is shared in the same way, with y at infinity.
//
// What a tail gives a receiver is known only approximately, since the two were sampled at different
// wavelengths. So it acts as a control variate: a sample keeps its exact estimate, gives up the
// approximation of what it found itself, and gets its part of the group's. Both have the same mean,
// so the picture has no bias. For that, neither the approximation nor the choice of the group
// may depend on which receiver found the tail. Faint light has a cheap approximation, and bright light a close one.
package reuse
