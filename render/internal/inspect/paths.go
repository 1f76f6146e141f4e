package inspect

import (
	"image"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/estimator"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/tuning"
)

// Paths makes single paths from primary samples, for one goroutine.
type Paths struct {
	view
	evaluator *path.Evaluator
	chain     mlt.Chain[struct{}] // which is the way to an mlt.Sample
	path      Path
}

// Path is one that has found light. It is good until the next call of a method of its Paths.
type Path struct {
	path.Outline
	Strategy path.Strategy
	Position geom.Vec2    // in the picture
	Colour   spectrum.RGB // its value over its density, times the MIS weight
	Weight   float32
	Light    string // the name of its group
}

// NewPaths returns those of a scene.
func NewPaths(w *world.World, s *estimator.Settings) *Paths {
	return newPaths(newView(w, s, tuning.Published))
}

func newPaths(v view) *Paths { return &Paths{view: v, evaluator: path.NewEvaluator(v.scene, v.plan)} }

// Evaluate returns the path that a strategy makes from a point, or nil if it finds no light.
func (p *Paths) Evaluate(s path.Strategy, at mlt.Point) (made *Path) {
	if s.S < 0 || s.T < 1 || s.S > p.MaxDepth+1 || s.T > p.MaxDepth+2 || s.Depth() < 0 || s.Depth() > p.MaxDepth {
		return nil
	}
	p.chain.Target = func(u *mlt.Sample, _ *struct{}) float64 {
		p.evaluator.Forget()
		made = p.describe(p.evaluator.Evaluate(u, s))
		return 1
	}
	if p.chain.Start(at, 0) == 0 { // the point is outside the unit cube
		return nil
	}
	return made
}

// describe makes one Path of all that the evaluator has just found.
func (p *Paths) describe(found []path.Contribution) *Path {
	if len(found) == 0 {
		return nil
	}
	made, last, corner := &p.path, &found[len(found)-1], p.layout.Picture().Min
	p.evaluator.Outline(&made.Outline)
	made.Strategy, made.Weight, made.Light, made.Colour = last.Strategy, last.Weight, p.scene.World.LightGroups[last.Group].Name, spectrum.RGB{}
	made.Position = geom.Vec2{X: last.Position.X - float32(corner.X), Y: last.Position.Y - float32(corner.Y)}
	for i := range found {
		made.Colour = made.Colour.Add(p.Film.Response.Apply(found[i].Colour.Scale(found[i].Rate))) // it played no roulette
	}
	return made
}

// Window returns the part of the picture's plane that paths are spread over.
func (p *Paths) Window() image.Rectangle { return p.layout.Window.Sub(p.layout.Crop.Min) }

// Project returns where the middle of the lens sees a point in the picture's plane, and reports whether that is in the Window.
func (p *Paths) Project(point geom.Vec) (at geom.Vec2, ok bool) {
	var sight camera.Projection
	ok, corner := p.scene.Camera.Project(&sight, point, geom.Vec2{}), p.layout.Picture().Min
	return geom.Vec2{X: sight.Position.X - float32(corner.X), Y: sight.Position.Y - float32(corner.Y)}, ok
}
