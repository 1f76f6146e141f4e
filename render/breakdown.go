package render

import (
	"context"
	"errors"
	"fmt"
	"image"

	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/internal/system/memory"
	"github.com/metrolight/metrolight/render/internal/inspect"
	"github.com/metrolight/metrolight/render/internal/stepmap"
	"github.com/metrolight/metrolight/scene"
)

// Breakdown is a picture's light, taken apart as in Veach's thesis (1997, figure 10.3).
type Breakdown struct {
	Depths     []DepthImage    // from the least; they add up to the picture
	Strategies []StrategyImage // by depth, and then by S
}

// DepthImage is the light that has scattered so many times.
type DepthImage struct {
	Depth int
	*Image
}

// StrategyImage is what one strategy finds. The Weighted pictures of a depth add up to
// its light. An Unweighted one has all of that light which the strategy can find alone.
type StrategyImage struct {
	Strategy
	Weighted, Unweighted *Image
}

// BreakDown renders s by bidirectional path tracing, whatever the Integrator, with a film for each depth from MinDepth to
// MaxDepth and two for each of their strategies. It needs SamplesPerPixel, and has no use for the other limits, a checkpoint or layers.
func BreakDown(ctx context.Context, s *scene.Scene, o Options) (*Breakdown, error) {
	w := (*world.Handle)(s).World()
	settings, err := o.settings(w)
	if err != nil {
		return nil, err
	}
	if o.SamplesPerPixel == 0 {
		return nil, errors.New("a breakdown needs a number of samples a pixel")
	}
	f, bounds := &settings.Film, settings.Film.Bounds()
	if err := memory.Check(inspect.BreakdownBytes(&settings)); err != nil {
		return nil, fmt.Errorf("a breakdown of the depths from %d to %d, on films of %dx%d, %w", settings.MinDepth, settings.MaxDepth, bounds.Dx(), bounds.Dy(), err)
	}
	films, err := inspect.NewBreakdown(ctx, w, &settings, o.SamplesPerPixel)
	if err != nil {
		return nil, err
	}
	b, picture := new(Breakdown), func(pix []float32) *Image {
		return &Image{Width: bounds.Dx(), Height: bounds.Dy(), Origin: bounds.Min, FilmSize: image.Pt(f.Width, f.Height), Pix: pix}
	}
	for depth := settings.MinDepth; depth <= settings.MaxDepth; depth++ {
		b.Depths = append(b.Depths, DepthImage{depth, picture(films.Depth(depth))})
	}
	for _, strategy := range inspect.Strategies(&settings) {
		weighted, unweighted := films.Strategy(strategy)
		b.Strategies = append(b.Strategies, StrategyImage{Strategy(strategy), picture(weighted), picture(unweighted)})
	}
	return b, nil
}

// MutationMap says where on the film chains tried one kind of step. A step counts in the pixel
// that it starts from. Steps that were taken before a render was resumed from a checkpoint do not count.
type MutationMap struct {
	Kind     string
	Proposed []float32 // for each pixel, top row first
	Accepted []float32 // the sum of their probabilities of acceptance
}

func mutationMaps(steps *stepmap.Map) (maps []MutationMap) {
	if steps != nil {
		for _, kind := range steps.Develop() {
			maps = append(maps, MutationMap(kind))
		}
	}
	return maps
}
