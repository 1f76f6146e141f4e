package pbrt

import (
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

// solidSpace returns the transform from the world to a solid texture's space. pbrt-v3 does not invert the current one.
func (e *element) solidSpace() geom.Transform {
	t := byVersion(e.reader, e.fromWorld, e.toWorld)()
	if !e.precise || e.err != nil {
		return t
	}
	return e.textureSpace(byVersion(e.reader, e.exact[0].Inverse(), e.exact[0]))
}

// planarMapping reads the mapping that projects the world on two vectors. In pbrt-v3 the current transform does not apply.
func (e *element) planarMapping() texture.Mapping {
	space := byVersion(e.reader, e.fromWorld(), geom.Identity())
	s, t := e.vector("v1", geom.V(1, 0, 0)), e.vector("v2", geom.V(0, 1, 0))
	ds, dt := e.float("udelta", 0, anyNumber), e.float("vdelta", 0, anyNumber)
	if !e.precise || e.err != nil {
		return texture.Planar(space, s, t, ds, dt)
	}
	project := survey.TransformOf(geom.FromColumns(geom.V(s.X, t.X, 0), geom.V(s.Y, t.Y, 0), geom.V(s.Z, t.Z, 0), geom.V(ds, dt, 0)))
	space = e.textureSpace(project.Mul(byVersion(e.reader, e.exact[0].Inverse(), survey.Identity())))
	return texture.Planar(space, geom.V(1, 0, 0), geom.V(0, 1, 0), 0, 0)
}

// textureSpace takes a transform that starts from the file's world, and returns it as it starts from the
// scene's. A texture that repeats does so in two units at most, and is spared all their multiples.
func (e *element) textureSpace(t survey.Transform) geom.Transform {
	t = t.Between(e.scene.Origin, survey.Point{})
	wrap := e.peek("wrap", typeString)
	if e.kind() == "checkerboard" || e.kind() == "imagemap" && (wrap == nil || slices.Contains(wrap.strings, "repeat") || slices.Contains(wrap.strings, "mirror")) {
		for axis, x := range t.Origin {
			t.Origin[axis] = math.Mod(x, 2)
		}
	}
	return t.Rounded()
}
