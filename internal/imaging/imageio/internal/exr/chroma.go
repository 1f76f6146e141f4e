package exr

// chromaToRGB turns pixels of RY = (R−Y)/Y, Y and BY = (B−Y)/Y into RGB, where
// weights give Y as a sum of R, G and B.
func (m *Image) chromaToRGB(channels []channel, weights [3]float32) {
	for _, c := range channels {
		if c.slot == unused {
			continue
		}
		for y := 0; y < m.Height; y += c.yStep {
			interpolate(m.Values[m.index(0, y)+c.slot:], m.Width, m.index(1, 0), c.xStep)
		}
		for x := range m.Width {
			interpolate(m.Values[m.index(x, 0)+c.slot:], m.Height, m.index(0, 1), c.yStep)
		}
	}
	for i := 0; i < len(m.Values); i += m.Channels {
		p := m.Values[i:]
		y := p[1]
		r, b := (p[0]+1)*y, (p[2]+1)*y
		p[0], p[1], p[2] = r, (y-r*weights[0]-b*weights[2])/weights[1], b
	}
}

// interpolate fills in a line of n values, stride apart, of which every step-th
// is known: linearly between those, and with the last one beyond them.
func interpolate(values []float32, n, stride, step int) {
	for i := 0; step > 1 && i < n; i += step {
		a, b := values[i*stride], values[min(i+step, n-step)*stride]
		for j := 1; j < step; j++ {
			values[(i+j)*stride] = a + (b-a)*float32(j)/float32(step)
		}
	}
}
