// Package viewer renders a scene for as long as its page is open, and starts again whenever the user
// moves the camera, sets a control or saves a file.
//
// One goroutine loads, and another renders. Each takes the latest wish when it is free, and skips any
// that came before. The camera and its lens are options of a render, so moving them loads nothing.
package viewer

import (
	"context"
	"encoding/json"
	"errors"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/preview"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

// Config is what the command line has said.
type Config struct {
	// Command is the start of the one that makes the picture: all but the flags of the controls and of the look.
	Command []string

	Staging scene.Options
	Options render.Options

	// Load is called for one scene at a time.
	Load func(scene.Options) Loaded

	// Report is told of each problem that the page is shown.
	Report func(error)
}

// Loaded is a scene, or the reason why there is none.
type Loaded struct {
	Scene       *scene.Scene
	Err         error
	Fatal       bool     // the program cannot go on after Err
	Files       []string // that were read or looked for
	Warnings    []string
	Transparent bool // as in render.Options
}

// Viewer is one scene on one page.
type Viewer struct {
	config Config
	server *preview.Server

	restage, restart signal

	mu     sync.Mutex
	wanted settings
	loaded Loaded  // the last that has a scene
	staged staging // of that scene

	loading                    bool
	loadProblem, renderProblem error
}

// signal wakes a goroutine, once for any number of calls.
type signal chan struct{}

func (s signal) raise() {
	select {
	case s <- struct{}{}:
	default:
	}
}

// New gives a server's page the controls of a viewer.
func New(server *preview.Server, c Config) *Viewer {
	v := &Viewer{config: c, server: server, restage: make(signal, 1), restart: make(signal, 1), wanted: settingsOf(&c), loading: true}
	for route, edit := range map[string]func(*settings, preview.Request) error{
		"controls": v.setControls, "move": v.move, "focus": v.focus, "reset": v.resetCamera,
	} {
		server.Accept(route, func(r preview.Request) error { return v.change(r, edit) })
	}
	v.update(func() {})
	return v
}

// Run returns when ctx ends, with no error, or after a fatal one.
func (v *Viewer) Run(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return v.keepLoading(ctx) })
	group.Go(func() error { v.keepRendering(ctx); return nil })
	return group.Wait()
}

var errNoScene = errors.New("there is no scene yet")

// change does what a request asks, unless the scene could not be rendered so.
func (v *Viewer) change(r preview.Request, edit func(*settings, preview.Request) error) (err error) {
	v.update(func() {
		next := v.wanted
		if err = edit(&next, r); err != nil {
			return
		}
		if next.camera.isSame(&v.wanted.camera) {
			v.wanted.staging = next.staging
		} else if err = v.checkCamera(&next.camera); err == nil {
			v.wanted = next
			v.restart.raise()
		}
	})
	return err
}

// checkCamera reports a camera that the scene cannot have. It first lets go of a
// focus that has come to lie behind the camera, or that has lost its aperture.
func (v *Viewer) checkCamera(c *camera) error {
	if v.loaded.Scene == nil {
		return errNoScene
	}
	_, _, err := v.optionsFor(c).Size(v.loaded.Scene)
	if err != nil && c.hasFocus() && c.FocusOn == v.wanted.camera.FocusOn {
		c.FocusOn, c.FocusDistance = nil, 0
		return v.checkCamera(c)
	}
	return err
}

// optionsFor needs the lock.
func (v *Viewer) optionsFor(c *camera) *render.Options {
	o := v.config.Options
	o.View, o.WhiteBalance, o.MayRelight, o.Transparent = c.View, c.whiteBalance, c.lightGroups, v.loaded.Transparent
	return &o
}

// description is what the page is told of the viewer.
type description struct {
	Controls controls `json:"controls"`
	FOV      float64  `json:"fov"`       // of the picture, whether the controls or the scene have chosen it
	SkyImage string   `json:"sky_image"` // the one that may be chosen
	Loading  bool     `json:"loading"`
	Problem  string   `json:"problem"`
	Warnings []string `json:"warnings"`
}

// update makes an edit under the lock, and tells the loader and the page what has come of it.
func (v *Viewer) update(edit func()) {
	v.mu.Lock()
	defer v.mu.Unlock()
	before := v.wanted.staging
	if edit(); v.wanted.staging != before {
		v.loading = true
		v.restage.raise()
	}
	d := description{Controls: v.wanted.controls(), SkyImage: v.config.Staging.Sky.Image, Loading: v.loading, Warnings: v.loaded.Warnings}
	if point, err := v.viewpoint(&v.wanted.camera); err == nil {
		d.FOV = point.FOV
	}
	if err := errors.Join(v.loadProblem, v.renderProblem); err != nil {
		d.Problem = err.Error()
	}
	data, _ := json.Marshal(d) // whose numbers are all finite
	v.server.Describe(data)
}
