package spectrum

// Role says what an RGB colour stands for, and so which spectrum it becomes.
type Role uint8

// The roles of a colour.
const (
	// Albedo is a reflectance in [0, 1], which shows its colour under the space's illuminant.
	Albedo Role = iota
	// Unbounded is any quantity that is not negative, such as a scattering coefficient.
	Unbounded
	// Illuminant is emitted light: an Unbounded spectrum times the space's
	// illuminant. It is photometric as it stands, for (1, 1, 1) has a luminance of one.
	Illuminant
)

// split clamps c to the range of the role, and factors it into an albedo and a
// scale. An unbounded colour gets an albedo whose largest channel is a half,
// where spectra are smoothest and have room to rise.
func (r Role) split(c RGB) (albedo RGB, scale float32) {
	const darkest, brightest = 1e-30, 1e30
	if r == Albedo {
		return c.Clamp(1), 1
	}
	c = c.Clamp(brightest)
	scale = 2 * c.Max()
	if scale < darkest {
		return RGB{}, 0
	}
	return RGB{c.R / scale, c.G / scale, c.B / scale}, scale
}
