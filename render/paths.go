package render

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/inspect"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/scene"
)

// Strategy is a way to make a path: by joining S vertices that start on a light to T that start at the camera.
type Strategy struct {
	S int `json:"s"`
	T int `json:"t"`
}

// Depth returns how often its paths scatter.
func (s Strategy) Depth() int { return s.S + s.T - 2 }

// LightPath is one way that light takes to the camera.
type LightPath struct {
	Strategy Strategy   `json:"strategy"`
	Position [2]float64 `json:"position"` // in pixels from the picture's top left corner

	// Colour is the path's value over its density, times the Weight. Its mean over
	// uniform points, summed over the strategies, is the mean radiance over the PathSpace's Window.
	Colour [3]float32 `json:"colour"`
	Weight float32    `json:"mis_weight"`

	Vertices []PathVertex    `json:"vertices"`        // from the camera to the light
	Samples  []PrimarySample `json:"primary_samples"` // all that it depends on, by dimension
}

// PathVertex is a point of a LightPath.
type PathVertex struct {
	// Kind is "camera", "surface", "specular" (a surface that scatters this path by a delta lobe), "medium", "light", "distant"
	// (a sun or a sky, whose Position is a point towards it, outside the scene) or "glow" (a medium that emits, which has no Position).
	Kind     string     `json:"kind"`
	Name     string     `json:"name,omitzero"`     // of its material, or of its light's group
	Position [3]float64 `json:"position,omitzero"` // in the coordinates of the scene's file
}

// PrimarySample is one of the uniform numbers that a path is made from.
type PrimarySample struct {
	Dim int     `json:"dim"`
	X   float64 `json:"x"`
}

// Point returns one from which the path's Strategy makes it again.
func (p *LightPath) Point() mlt.Point {
	return func(dim int) float64 {
		if i := slices.IndexFunc(p.Samples, func(s PrimarySample) bool { return s.Dim == dim }); i >= 0 {
			return p.Samples[i].X
		}
		return 0
	}
}

// PathSpace makes the paths of a scene from primary samples, as bidirectional path tracing does with one
// light subpath for each camera subpath. It does not join a lamp straight to the camera. It is for one goroutine at a time.
type PathSpace struct {
	paths   *inspect.Paths
	world   *world.World
	samples []PrimarySample // scratch space
}

// NewPathSpace returns that of s, with the camera, the film and the depths of some options.
func NewPathSpace(s *scene.Scene, o Options) (*PathSpace, error) {
	w := (*world.Handle)(s).World()
	settings, err := o.settings(w)
	if err != nil {
		return nil, err
	}
	return &PathSpace{paths: inspect.NewPaths(w, &settings), world: w}, nil
}

// Window returns the pixels that paths are spread over: the picture's, and those around it that their filters reach.
func (ps *PathSpace) Window() image.Rectangle { return ps.paths.Window() }

// Evaluate returns the path that a strategy makes from a point of the unit cube, or nil if it carries no light. In an [mlt.Target],
// the point is the At of the sample. Dimension zero is never read, and so is free to choose the strategy.
func (ps *PathSpace) Evaluate(s Strategy, at mlt.Point) *LightPath {
	ps.samples = ps.samples[:0]
	made := ps.paths.Evaluate(path.Strategy(s), func(dim int) float64 {
		x := at(dim)
		ps.samples = append(ps.samples, PrimarySample{dim, x})
		return x
	})
	if made == nil {
		return nil
	}
	slices.SortFunc(ps.samples, func(a, b PrimarySample) int { return cmp.Compare(a.Dim, b.Dim) })
	return &LightPath{
		Strategy: s, Position: [2]float64{float64(made.Position.X), float64(made.Position.Y)},
		Colour: channels(made.Colour), Weight: made.Weight, Vertices: ps.vertices(made), Samples: slices.Clone(ps.samples),
	}
}

func channels(c spectrum.RGB) [3]float32 { return [3]float32{c.R, c.G, c.B} }

func (ps *PathSpace) vertices(made *inspect.Path) []PathVertex {
	origin, last := ps.world.Origin, made.Eye
	all := append(make([]PathVertex, 0, made.Strategy.S+made.Strategy.T), PathVertex{Kind: "camera", Position: pointOfFile(origin, last)})
	for v, specular := range made.Scatterings() {
		vertex := PathVertex{Kind: "medium", Position: pointOfFile(origin, v.P)}
		if last = v.P; v.Primitive != nil {
			vertex.Kind, vertex.Name = "surface", v.Primitive.MaterialName()
		}
		if specular {
			vertex.Kind = "specular"
		}
		all = append(all, vertex)
	}
	switch line := &made.Line; {
	case line.Light == nil:
		return append(all, PathVertex{Kind: "glow", Name: made.Light})
	case line.Light.IsInfinite():
		return append(all, PathVertex{"distant", made.Light, pointOfFile(origin, last.AddScaled(line.Dir, -ps.beyond(last)))})
	default:
		return append(all, PathVertex{"light", made.Light, pointOfFile(origin, line.From)})
	}
}

// beyond returns a distance from a point at which there is no more scene.
func (ps *PathSpace) beyond(p geom.Vec) float32 {
	if bounds := ps.world.Bounds(); !bounds.IsEmpty() {
		return bounds.Centre().Sub(p).Len() + bounds.Size().Len()
	}
	return 1
}

// Project returns where a point of the scene's file is in the picture, and reports whether it is in the Window. It may be hidden there.
func (ps *PathSpace) Project(point [3]float64) (position [2]float64, ok bool) {
	at, ok := ps.paths.Project(pointFrom(ps.world.Origin, &point))
	return [2]float64{float64(at.X), float64(at.Y)}, ok
}

// PixelPaths is where the light of one pixel comes from. It is what "metrolight trace" writes.
type PixelPaths struct {
	Pixel    [2]int       `json:"pixel"`
	Samples  int          `json:"samples"`
	Colour   [3]float32   `json:"colour"`   // the mean radiance over the pixel's square
	Families []PathFamily `json:"families"` // the brightest first
}

// PathFamily is the paths of a pixel whose vertices have the same kinds and names.
type PathFamily struct {
	Share  float64    `json:"share"` // of the pixel's luminance
	Colour [3]float32 `json:"colour"`
	Found  int        `json:"found"` // how many paths the estimate rests on
	Path   *LightPath `json:"path"`  // one of them, drawn by its light, with a strategy drawn by its MIS weight
}

// Trace searches a pixel of the picture with so many bidirectional samples, and returns up to so many of the families that it
// finds. It uses the options' Seed and Threads, and does not depend on the latter. It cannot find what only merging finds.
func (ps *PathSpace) Trace(ctx context.Context, pixel image.Point, samples, families int) (*PixelPaths, error) {
	switch size := ps.paths.Film.Bounds().Size(); {
	case !pixel.In(image.Rectangle{Max: size}):
		return nil, fmt.Errorf("there is no pixel %d,%d in a picture of %dx%d: they go from 0,0 at the top left to %d,%d", pixel.X, pixel.Y, size.X, size.Y, size.X-1, size.Y-1)
	case samples < 1 || samples > maxSamplesPerPixel:
		return nil, fmt.Errorf("%d samples a pixel is not between 1 and %d", samples, maxSamplesPerPixel)
	}
	found, err := ps.paths.Families(ctx, pixel, samples)
	if err != nil {
		return nil, err
	}
	var sum spectrum.RGB
	for _, f := range found {
		sum = sum.Add(f.Colour)
	}
	result := &PixelPaths{Pixel: [2]int{pixel.X, pixel.Y}, Samples: samples, Colour: channels(sum), Families: []PathFamily{}}
	for i, f := range found[:min(max(families, 0), len(found))] {
		strategy, point := ps.paths.Redraw(f.Strategy, f.Point, rng.Hash(ps.paths.Seed, uint64(i)))
		share := float64(f.Colour.Luminance()) / max(float64(sum.Luminance()), 1e-45)
		result.Families = append(result.Families, PathFamily{share, channels(f.Colour), f.Found, ps.Evaluate(Strategy(strategy), point)})
	}
	return result, nil
}
