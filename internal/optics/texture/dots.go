package texture

import "github.com/metrolight/metrolight/internal/numeric/geom"

// Dots returns pbrt's pattern of polka dots: 1 in a dot and 0 elsewhere.
func Dots(m Mapping) *Float { return &Float{kind: dots, cost: 1, mapping: &m} }

// dotAt lets noise decide whether the nearest point with whole coordinates has
// a dot, and how far that is shifted within its square.
func dotAt(st geom.Vec2) float32 {
	const radius, maxShift = 0.35, 0.15
	s, t := geom.Floor(st.X+0.5), geom.Floor(st.Y+0.5)
	if Noise(geom.V(s+0.5, t+0.5, 0.5)) <= 0 {
		return 0
	}
	ds := st.X - s - maxShift*Noise(geom.V(s+1.5, t+2.8, 0.5))
	dt := st.Y - t - maxShift*Noise(geom.V(s+4.5, t+9.8, 0.5))
	if ds*ds+dt*dt < radius*radius {
		return 1
	}
	return 0
}
