package render

import (
	"context"
	"errors"

	"github.com/metrolight/metrolight/render/internal/features"
)

// preview is Progress.Preview.
func (j *job) preview(ctx context.Context, denoise bool) *Image {
	e := j.estimator
	f := newFinish(denoise, []Layer{}, e.Transparent, &e.Film)
	f.lights = j.finish.lights
	err := j.prepareDenoising(ctx, &f)
	m := j.develop(f)
	if err != nil {
		m.warnNotDenoised(err)
	}
	return m
}

// setDenoise is Progress.SetDenoise. A limit on time makes room for the denoising, or gets that room back.
func (j *job) setDenoise(ctx context.Context, on bool) {
	f, p := j.finish, j.estimator.Picture
	f.denoise = on
	j.notDenoised = j.prepareDenoising(context.WithoutCancel(ctx), &f) // a render that is stopped is still denoised in full
	if j.budget.time > 0 {
		j.budget.time = max(j.budget.time+j.finish.forecast(p)-f.forecast(p), 1)
	}
	j.finish = f
}

// prepareDenoising does for a finish that denoises what Render has done only if its own does: it checks
// the memory, and traces the features. If it returns an error, the finish no longer denoises.
func (j *job) prepareDenoising(ctx context.Context, f *finish) (err error) {
	e := j.estimator
	if !f.denoise || j.finish.denoise {
		return nil
	}
	if !e.Keep.Halves {
		err = errors.New("the options have neither Denoise nor MayDenoise")
	} else if err = checkMemory(&e.Film, f.bytes(&e.Settings)+e.Pixels()*features.Bytes); err == nil {
		e.TraceFeatures(ctx, j.world)
	}
	f.denoise = err == nil
	return err
}
