// Package texture has the numbers and colours that vary over a surface.
//
// A texture is a graph of immutable nodes, [Float] or [Color], which is
// simplified as it is built wherever an input is constant. A pattern is a Float
// that says how much of a second texture to mix into a first, so it is written
// once and serves numbers and colours alike. pbrt-v4's textures are:
//
//	imagemap      NewImage(pixels), then Float or Color
//	scale         tex.Scale(scale)
//	mix           tex1.Mix(tex2, amount)
//	directionmix  tex2.Mix(tex1, Facing(dir))
//	checkerboard  tex1.Mix(tex2, Checkerboard(mapping)), or Checkerboard3D
//	dots          inside.Mix(outside, Dots(mapping)), for pbrt-v4 paints its dots with "outside"
//	bilerp        Bilerp(mapping, v00, v01, v10, v11)
//	fbm, wrinkled, windy, marble
//	              FBM, Wrinkled, Windy, Marble
//
// Paths carry no ray differentials, so nothing is prefiltered: textures are
// sampled at a point, and the pixel filter does the averaging.
package texture
