// Package spectrum turns colours into spectra, and spectra back into colours.
//
// The wavelengths from 360 to 830 nm are cut into 512 cells, narrow where the
// eye is keen and wide where it is not, so that a uniformly chosen cell is an
// importance sample of visible light. A path carries eight cells, 64 apart:
// its [Wavelengths]. There are only 64 such sets, so a fixed spectrum is a
// [Table] of 64 rows, and evaluating it is taking a pointer to a row.
//
//	w := spectrum.Sample(u)
//	var s spectrum.Sampled
//	s.Mul(lamp.At(w), paint.At(w))
//	colour := w.RGB(&s)
//
// An RGB colour becomes the smooth spectrum of Jakob and Hanika, "A
// Low-Dimensional Function Space for Efficient Spectral Upsampling" (2019):
// exactly, by [Space.Table], when a scene is read, and by interpolation, in
// [FromRGB], for the texels that a path meets.
//
// Spectra mean what they mean in pbrt-v4. The measured data in the folder
// "data" are the CIE's and others'; the README there gives the credits.
package spectrum
