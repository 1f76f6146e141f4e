package picture

import "github.com/metrolight/metrolight/internal/imaging/imageio"

// Shrink averages squares of pixels, so that no side of three linear channels exceeds longest.
// Squares at the edges may be cut short. A picture that fits is returned itself.
func Shrink(m *imageio.Image, longest int) *imageio.Image {
	side := (max(m.Width, m.Height) + longest - 1) / longest
	if side == 1 {
		return m
	}
	small := &imageio.Image{Width: (m.Width + side - 1) / side, Height: (m.Height + side - 1) / side, Channels: 3}
	small.Floats = make([]float32, 3*small.Width*small.Height)
	for y := range m.Height {
		rows := min(side, m.Height-y/side*side)
		in, out := m.Floats[3*y*m.Width:][:3*m.Width], small.Floats[3*(y/side)*small.Width:]
		for ; len(in) > 0; out = out[3:] {
			columns := min(side, len(in)/3)
			weight := 1 / float32(rows*columns)
			for range columns {
				out[0], out[1], out[2], in = out[0]+weight*in[0], out[1]+weight*in[1], out[2]+weight*in[2], in[3:]
			}
		}
	}
	return small
}
