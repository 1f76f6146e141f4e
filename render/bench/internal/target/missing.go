package target

import (
	"context"
	"fmt"
	"image"
	"math"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/render"
)

// mergedLight is what a render with merging on has found. It tells how much light a reference lacks.
type mergedLight struct {
	brightness float64 // the mean over its pixels and channels
	share      float64 // of its light that came from merging
}

// renderMerged renders the scene with merging on. The cache keeps the outcome as two channels of one pixel.
func (t *sceneTarget) renderMerged(ctx context.Context, b Budget) (mergedLight, error) {
	cache := newReferenceCache(t.Cache, t.scene.Fingerprint(), t.size, t.Version+" with merging")
	pixel, _ := cache.find(b)
	if pixel == nil {
		t.Log(fmt.Sprintf("%q: rendering with merging, to see whether the reference lacks any light", t.name))
		options := t.options(b, referenceSeed)
		options.Unbiased = false
		m, err := render.Render(ctx, t.scene, options)
		if err != nil {
			return mergedLight{}, err
		}
		pixel = newImage(image.Pt(1, 1))
		if pixel.Floats[0] = float32(brightness(linear(m))); m.Stats.Merging != nil {
			pixel.Floats[1] = float32(m.Stats.Merging.LightShare)
		}
		t.store(cache, pixel, b)
	}
	return mergedLight{float64(pixel.Floats[0]), float64(pixel.Floats[1])}, nil
}

func brightness(m *imageio.Image) (mean float64) {
	for _, value := range m.Floats {
		mean += float64(value) / float64(len(m.Floats))
	}
	return mean
}

// missing returns the share of the light that a reference lacks. That is no more than what was merged, however
// bright a firefly has made the render. It counts if it is over 2%, and over three times the noise of the
// comparison: the render has the budget of one half, and so twice the reference's variance.
func (l mergedLight) missing(r *Reference) float64 {
	share := min(1-brightness(r.Picture.Image())/l.brightness, l.share)
	if share/(1-share) > max(0.02, 3*math.Sqrt(1+2)*r.brightnessNoise()) {
		return share
	}
	return 0
}
