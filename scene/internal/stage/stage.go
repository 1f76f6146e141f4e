// Package stage makes a world of what a reader has read, with the user's choice of
// camera, sky, sun and ground. It gives a model that its own lights leave in the dark
// a studio sky. A [Shot] does the same for the frames of an animation.
package stage

import (
	"fmt"
	"slices"
	"strings"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/scene/internal/source"
)

// Verticals has the axes that may be up in a model's file, by name.
var Verticals = map[string]geom.Vec{"x": {X: 1}, "y": {Y: 1}, "z": {Z: 1}, "-x": {X: -1}, "-y": {Y: -1}, "-z": {Z: -1}}

// Options are those of package scene, which documents and checks them.
type Options struct {
	Camera  string
	Sky     Sky
	Sun     *Sun
	NoSun   bool
	SunSize *float64
	Ground  *[3]float64

	// Up names the one of the Verticals that the user has chosen, or is empty. The reader has turned the model already.
	Up string

	// IsModel says that the format is one for objects, which are often saved with no lights.
	IsModel bool

	// Files is where the sky's image is read from.
	Files *source.Files
}

// Result is a world, and what was decided in making it.
type Result struct {
	World    *world.World
	Warnings []source.Warning
	Staging  string // the options that change the picture, in words that depend on no path
	Lighting string
	Cameras  []string
}

// builder stages one scene, or one frame of a shot.
type builder struct {
	Options
	scene  *model.Scene
	file   source.Pos
	log    source.Log
	axes   axes
	ground *bsdf.Material // nil with no ground

	// These are zero for a still.
	shot    *Shot
	degrees float64 // round the turntable
	worlds  *world.Cache

	staging []string // for Result.Staging
	verdict
}

// verdict says what lights a scene, apart from the user's sun.
type verdict struct {
	lighting string
	needsSky bool // it gets the studio's
}

// Build stages a scene, which it changes, and makes it ready for rays.
func Build(s *model.Scene, path string, o Options) (*Result, error) {
	return (&builder{Options: o, scene: s, file: source.Pos{File: path}}).build()
}

func (b *builder) build() (*Result, error) {
	s, o := b.scene, &b.Options
	if err := b.chooseCamera(); err != nil {
		return nil, err
	}
	if b.shot == nil {
		b.axes = b.findAxes()
	} else {
		b.axes = b.shot.axes
		b.shot.aim(s, b.degrees)
	}
	switch {
	case o.Up == "" || Verticals[o.Up] == s.Up:
	case o.IsModel:
		b.note("%s up", o.Up)
	default:
		b.log.Warnf(b.file, "only a model can be turned to have %s up; in a scene, the camera says which way is up", o.Up)
	}
	if o.Ground != nil {
		b.addGround()
	}
	if err := b.applySky(); err != nil {
		return nil, err
	}
	w, err := b.light()
	if err != nil {
		return nil, b.file.Errorf("%w", err)
	}
	if o.Sky.isAdjusted() && !slices.ContainsFunc(s.Lights, isSky) {
		b.log.Warnf(b.file, "there is no sky to rotate or to strengthen")
	}
	r := &Result{World: w, Warnings: b.log.Warnings, Cameras: cameraNames(s), Staging: strings.Join(b.staging, "; "), Lighting: b.lighting}
	if b.Sun != nil {
		r.Lighting = "a sun, and " + r.Lighting
	}
	return r, nil
}

func (b *builder) findAxes() axes {
	if b.IsModel {
		return modelAxes
	}
	// A camera that looks steeply down along one axis could be looking up along another. Only a turntable, which
	// would go under the floor, asks the file: a still keeps the guess that its checkpoints were made with.
	var upright geom.Vec
	if b.shot != nil && b.shot.turntable != nil {
		upright = b.scene.Upright
	}
	return axesOf(&b.scene.Camera, upright)
}

// light adds the sun, and the sky that a dark model needs, and builds the world.
func (b *builder) light() (w *world.World, err error) {
	s := b.scene
	own := len(s.Lights)
	switch hasLight := own > 0 || glows(s); {
	case b.shot != nil && b.shot.verdict != nil:
		b.verdict = *b.shot.verdict
	case b.Sky.isNone():
		b.lighting = "only the scene's own lamps"
	case b.Sky.replaces():
		b.lighting = "the chosen sky, and any lamps of the scene's own"
	case !b.IsModel && (hasLight || !s.DefaultSky):
		b.lighting = "the scene's own lights"
	case !hasLight:
		b.log.Warnf(b.file, "there is no light, so a sky is added")
		b.addStudioSky("the model has no light")
	default:
		if w, err = b.worlds.Build(s); err != nil {
			return nil, err
		}
		b.judgeLights(w)
	}
	if b.needsSky {
		s.Lights = append(s.Lights, b.adjust(b.studioSky()))
	}
	if b.Sun != nil {
		s.Lights = append(s.Lights, b.sun())
	}
	if w != nil && len(s.Lights) == own {
		return w, nil
	}
	return b.worlds.Build(s)
}

func (b *builder) addStudioSky(reason string) {
	b.verdict = verdict{lighting: "a studio sky, because " + reason, needsSky: true}
}

func glows(s *model.Scene) bool {
	return slices.ContainsFunc(s.Shapes, func(s model.Shape) bool { return s.Emission != nil })
}

func (b *builder) note(format string, args ...any) {
	b.staging = append(b.staging, fmt.Sprintf(format, args...))
}

func rgb(c *[3]float64) spectrum.RGB {
	return spectrum.RGB{R: float32(c[0]), G: float32(c[1]), B: float32(c[2])}
}

func isSky(l model.Light) bool { return l.Kind == model.Sky }
