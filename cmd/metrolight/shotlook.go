package main

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

// heldView returns the options' view, with what it leaves to the middle of the picture chosen from
// one scene. Left to each frame, the aim and the focus would jump whenever something passed there.
func heldView(s *scene.Scene, o render.Options) (render.View, error) {
	view := o.View
	camera, err := o.Viewpoint(s)
	if err != nil {
		return view, err
	}
	if view.From != nil && view.At == nil {
		view.At = &camera.At
	}
	hasFocus := view.FocusDistance > 0 || view.FocusOn != nil || (*world.Handle)(s).World().Camera.LensRadius > 0
	if view.FStop == 0 || hasFocus {
		return view, nil
	}
	o.View.Shift = [2]float64{} // so that the middle is on the camera's axis
	subject, err := o.PointAt(s, 0.5, 0.5)
	p, eye := cmp.Or(subject, &camera.At), camera.From
	view.FocusDistance = math.Hypot(math.Hypot(p[0]-eye[0], p[1]-eye[1]), p[2]-eye[2])
	return view, err
}

// The pictures that are metered have about so many pixels, and samples in each.
const meterPixels, meterSamples = 1024, 128

// holdExposure replaces an automatic exposure with one for the whole shot: the lowest that any of its samples
// would get, so that a fade does not burn out the rest. It depends on neither the seed nor the budget.
func (r *renderFlags) holdExposure(s *shot) error {
	look := &r.outputs.look
	if !look.AutoExposure {
		return nil
	}
	lowest := math.Inf(1)
	for _, frame := range s.samples {
		m, err := r.meter(s, frame)
		if err != nil {
			return inFrame(frame, err)
		}
		if !m.IsBlack() {
			lowest = min(lowest, m.AutoExposure())
		}
	}
	if look.AutoExposure = false; !math.IsInf(lowest, 1) {
		look.Exposure += math.Round(100*lowest) / 100 // as it is printed
	}
	if !r.outputs.quiet {
		say(s.cmd, fmt.Sprintf("%s: exposure %+.2f for every frame", shotTitle(s.name), look.Exposure))
	}
	return look.Check()
}

// meter returns a small picture of a frame.
func (r *renderFlags) meter(s *shot, frame int) (*render.Image, error) {
	loaded, view, err := s.frame(frame)
	if err != nil {
		return nil, err
	}
	o := r.options
	o.View, o.Seed, o.SamplesPerPixel, o.Time, o.Noise = view, 0, meterSamples, 0, 0
	o.Denoise, o.MayDenoise, o.Layers, o.Checkpoint, o.Abandon = false, false, []render.Layer{}, render.Checkpoint{}, true
	width, height, err := o.Size(loaded)
	if err != nil {
		return nil, err
	}
	const leastSide = 2 // of a thin crop, which might otherwise hold no pixel
	scale := min(max(math.Sqrt(meterPixels/float64(width*height)), leastSide/float64(min(width, height))), 1)
	o.Width, o.Height = int(math.Ceil(scale*float64(cmp.Or(o.Width, loaded.Summary().Width)))), int(math.Ceil(scale*float64(o.Height)))
	if !r.outputs.quiet {
		defer showStatus(s.cmd.ErrOrStderr(), func(time.Duration) (string, float64) {
			return fmt.Sprintf("%s: metering frame %d", shotTitle(s.name), frame), -1
		})()
	}
	m, err := render.Render(s.cmd.Context(), loaded, o)
	if err != nil {
		return nil, err
	}
	return m.Relit(r.outputs.gains)
}
