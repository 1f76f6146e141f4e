// Package denoise removes the noise from a rendered picture. It has no trained weights, and
// assumes nothing about where the noise came from: all that it knows of the noise is the
// difference between two independent halves of the render. So it serves for Markov chains,
// splats and wide pixel filters, which make the noise of neighbouring pixels alike.
//
// A picture goes through these steps.
//
//  1. The albedo is divided out, so that textures are not filtered (demodulate.go).
//  2. Fireflies, which are far too bright and in one half alone, are set aside (fireflies.go).
//  3. The emission and the direct light, which the features know better than the picture does, are
//     set aside too. Windows of the rest are fitted with linear functions of the features, in regressions
//     that are weighted by non-local means (regression.go). This is the method of Bitterli et al.,
//     "Nonlinearly Weighted First-order Regression for Denoising Monte Carlo Renderings" (2016).
//  4. The same is done at a half and a quarter of the size, which removes blotches (scales.go).
//  5. Whatever was removed, but both halves agree on, is put back (detail.go).
//  6. Single pixels that stand out from a plain surface, by no more than their noise, are levelled (specks.go).
//  7. The light that all this has lost, the fireflies' too, is spread about where it was (energy.go).
//
// The direct light of the features has been through steps 1 and 3 itself, once (direct.go).
//
// Each step does less as the halves come to agree, so the result converges with the raw picture.
// It does not depend on the number of threads.
package denoise
