// Package inspect takes bidirectional path tracing apart, for people who want to see inside it: the light
// by depth and by strategy, single paths, and the paths of one pixel. Nothing in it is tuned, guided or merged.
package inspect

import (
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/render/internal/estimator"
	"github.com/metrolight/metrolight/render/internal/film"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pilot"
	"github.com/metrolight/metrolight/render/internal/probe"
	"github.com/metrolight/metrolight/render/internal/tuning"
)

// view is a scene as some settings see it.
type view struct {
	*estimator.Settings
	scene   *path.Scene
	plan    *path.Plan
	layout  *film.Layout
	typical float32 // radiance
}

// newView returns the view whose plan is the one that a method starts with.
func newView(w *world.World, s *estimator.Settings, method tuning.Method) view {
	v := view{Settings: s, layout: s.Layout(), plan: &path.Plan{MinDepth: s.MinDepth, MaxDepth: s.MaxDepth}}
	tuning.New(v.plan, method)
	v.scene = &path.Scene{World: w, Camera: camera.New(&s.Camera, v.layout.Size, v.layout.Window), Lights: w.Lights, HideSky: s.Transparent}
	look := probe.New(v.scene, v.layout.Window.Size(), v.plan)
	v.scene.Lights, v.plan.Pilot, v.typical = look.Focus(w.Lights), pilot.Flat(look.Radiance), look.Radiance
	return v
}
