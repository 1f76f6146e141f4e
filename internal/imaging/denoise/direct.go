package denoise

import (
	"context"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
)

// SmoothDirect filters the direct light of a picture's features in place, guided by their other
// fields. Its noise is as in Picture, for two halves of the same size. It gives up if ctx is cancelled.
//
// That light is far less noisy than a picture, so the regression at one scale is enough.
func SmoothDirect(ctx context.Context, features []Features, noise []spectrum.RGB, width, threads int) {
	p := &Picture{
		Width: width, Height: len(features) / width, Share: 0.5, Features: features,
		At: func(x, y int) (_, _ spectrum.RGB) { return features[y*width+x].Direct, noise[y*width+x] },
	}
	f := newFilter(p, 5*typicalRadiance(p), threads) // its errors matter beside the whole of the light
	f.surfacesOnly = true
	out, rows := make([]float32, 3*len(features)), bandRows(width)
	for top := 0; top < p.Height; top += rows {
		if ctx.Err() != nil {
			return
		}
		b := f.demodulate(top, rows)
		f.modulate(out, b, new(f.regress(&b.scale)))
	}
	for i := range features {
		features[i].Direct = pixelOf(out, i)
	}
}
