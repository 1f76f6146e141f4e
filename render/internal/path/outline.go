package path

import (
	"iter"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/light"
)

// Outline is the shape of the path that an Evaluator has just made, for people to look at.
type Outline struct {
	Eye   geom.Vec
	Line  light.Line // from its light, which is nil if a medium emits
	whole wholePath
}

// Outline sets o to that of the last path, which must have found something by a strategy other than S = T = 1.
// If it has run into several lights, it ends on the last. The result is good until the next call of any method.
func (e *Evaluator) Outline(o *Outline) {
	e.describeLast(&o.whole)
	o.Line = o.whole.line
	if e.summary.strategy.T > 1 {
		o.Eye, _, _ = e.camera.Ray(e.position, e.lens)
		return
	}
	var sight camera.Projection
	e.camera.Project(&sight, e.fromLight.Tip().P, e.lens)
	o.Eye = sight.Origin
}

// Scatterings yields the vertices between the eye and the light, and whether each scatters by a delta lobe.
func (o *Outline) Scatterings() iter.Seq2[*Vertex, bool] {
	return func(yield func(*Vertex, bool) bool) {
		for _, v := range o.whole.vertices[1:] {
			if !yield(v.Vertex, v.bounce.specular) {
				return
			}
		}
	}
}
