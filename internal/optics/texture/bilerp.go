package texture

// Bilerp returns the bilinear blend of four textures, which is v01 at
// (s, t) = (0, 1) and so on. It extrapolates beyond the unit square.
func Bilerp[T Texture[T]](m Mapping, v00, v01, v10, v11 T) T {
	s := &Float{kind: coordinateS, cost: 1, mapping: &m}
	t := &Float{kind: coordinateT, cost: 1, mapping: &m}
	return v00.Mix(v10, s).Mix(v01.Mix(v11, s), t)
}
