package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/blender"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/catalogue"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/frames"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

// shot gives the scene and the view of each frame that the flags ask for.
//
// What holds for all frames is chosen from a few samples. Those are spread over the whole animation, and
// not over the frames that were asked for, so a frame is the same in whichever run or task it is rendered.
type shot struct {
	shotFlags
	cmd    *cobra.Command
	loader *loader
	name   string

	scenes  *scene.Shot
	samples frames.List
	first   *scene.Scene // the first sample, as it is before any turn; nil once a frame has been loaded
	view    render.View  // before any turn
	read    int          // how many of the loader's files were read for all frames

	// source finds a frame, but for its turn.
	source func(frame int) (frameSource, error)
}

// frameSource is where a frame is to be had.
type frameSource struct {
	scene.Frame
	export *blender.Export // that has its File, or nil
}

func (f frameSource) close() {
	if f.export != nil {
		f.export.Close()
	}
}

// A shot has fewer samples if each is a file to be read, or to be exported.
const samplesOfFile, samplesOfSequence = 5, 3

// openShot loads what all frames share, and completes the list of frames.
func (r *renderFlags) openShot(cmd *cobra.Command, name string, flags shotFlags) (s *shot, err error) {
	s = &shot{shotFlags: flags, cmd: cmd, loader: &r.loader, name: name, view: r.options.View}
	if s.frames == nil && s.turntable > 0 {
		s.frames = frames.Range(1, s.turntable, 1)
	}
	switch {
	case isSequence(name):
		err = s.openSequence()
	case !blender.IsFile(name):
		err = s.openFile()
	case s.turntable > 0:
		err = s.openBlendTurntable()
	default:
		err = s.openBlend()
	}
	if err != nil {
		return nil, err
	}
	r.applyFinish() // a .blend file may have a transparent film
	s.read = len(r.loader.read)
	s.view, err = heldView(s.first, r.options)
	return s, cmp.Or(err, r.checkLights(s.first))
}

func (s *shot) options(o scene.Options) scene.ShotOptions {
	return scene.ShotOptions{Options: o, Turntable: s.turntable > 0, Pivot: s.view.At}
}

// openFile opens a scene that is one file. On a turntable it stands still, unless an animation is named.
func (s *shot) openFile() (err error) {
	l, posed := s.loader, s.cmd.Flags().Changed("frame")
	s.source = func(frame int) (f frameSource, _ error) {
		if posed {
			frame = l.blend.frame
		}
		f.Seconds = l.playback.clock(s.scenes).Seconds(frame)
		return f, nil
	}
	s.first, err = s.load(frameSource{}, func(o scene.Options) (_ *scene.Scene, err error) {
		options := s.options(o)
		options.Animation = l.playback.animation
		options.AtRest = s.turntable > 0 && options.Animation == "" && !posed
		if s.scenes, err = catalogue.LoadShot(s.name, options); err != nil {
			return nil, err
		}
		first, _ := s.source(1)
		return s.scenes.Scene(first.Frame)
	})
	if err != nil {
		return err
	}
	last, isStill := l.playback.clock(s.scenes).LastFrame(), s.scenes.Duration() == 0
	switch {
	case isStill && posed:
		return errNoFrames(s.name)
	case s.turntable > 0:
		last = s.turntable
	case isStill && s.frames == nil:
		return fmt.Errorf("%s has no animation, so --frames cannot be all; --turntable N takes the camera round it", s.name)
	case isStill:
		warn(s.cmd, s.name+" has no animation, so its frames are all alike; --turntable N takes the camera round it")
	case s.frames == nil:
		s.frames = frames.Range(1, last, 1)
	case slices.Max(s.frames) > last:
		warn(s.cmd, fmt.Sprintf("%s: at %v frames a second the animation ends with frame %d, and stands still after that", s.name, l.playback.fps, last))
	}
	s.samples = frames.Range(1, last, 1).Spread(samplesOfFile)
	return nil
}

// openBlendTurntable opens one frame of a .blend file.
func (s *shot) openBlendTurntable() error {
	e, err := s.loader.export(s.cmd, s.name)
	if err != nil {
		return err
	}
	defer e.Close()
	s.samples = frames.Range(1, s.turntable, 1).Spread(samplesOfFile)
	s.source = func(int) (frameSource, error) { return frameSource{}, nil }
	s.first, err = s.load(frameSource{export: e}, func(o scene.Options) (_ *scene.Scene, err error) {
		if s.scenes, err = s.options(o).Load(e.Scene()); err != nil {
			return nil, err
		}
		return s.scenes.Scene(scene.Frame{})
	})
	return err
}

// openBlend opens the animation of a .blend file, as the sequence of its frames' exports.
func (s *shot) openBlend() error {
	s.source = func(frame int) (frameSource, error) {
		e, err := s.loader.exportFrame(s.cmd, s.name, &frame)
		if err != nil {
			return frameSource{}, err
		}
		return frameSource{scene.Frame{File: e.Scene()}, e}, nil
	}
	one, err := s.source(1) // any export has the range, and this one is nearly always a sample, which the cache then has
	if err != nil {
		return err
	}
	one.close()
	e := one.export
	return s.survey(frames.Range(e.FirstFrame, max(e.FirstFrame, e.LastFrame), max(e.FrameStep, 1)))
}

// openSequence opens a scene that has a file for each frame.
func (s *shot) openSequence() error {
	switch {
	case blender.IsFile(s.name):
		return fmt.Errorf("%s: no such file, and .blend files cannot be a sequence", s.name)
	case s.cmd.Flags().Changed("frame"):
		return errNoFrames(s.name)
	}
	if err := refusePlayback(s.cmd, s.name, "a sequence has a file for each frame"); err != nil {
		return err
	}
	all, err := frames.Existing(s.name)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if len(all) == 0 {
		return fmt.Errorf("%s: no such file, and none with a number in its name, such as %s", s.name, frames.Name(s.name, 1))
	}
	for _, frame := range s.frames {
		if _, found := slices.BinarySearch(all, frame); !found {
			return fmt.Errorf("%s: no such file; the sequence has the frames %v", frames.Name(s.name, frame), all)
		}
	}
	s.source = func(frame int) (frameSource, error) {
		return frameSource{Frame: scene.Frame{File: frames.Name(s.name, frame)}}, nil
	}
	return s.survey(all)
}

// survey opens a sequence, given all of its frames.
func (s *shot) survey(all frames.List) (err error) {
	if s.samples = all.Spread(samplesOfSequence); s.frames == nil {
		s.frames = all
	}
	sources, paths := make([]frameSource, len(s.samples)), make([]string, len(s.samples))
	for i, frame := range s.samples {
		if sources[i], err = s.source(frame); err != nil {
			return err
		}
		defer sources[i].close()
		paths[i] = sources[i].File
	}
	s.first, err = s.load(sources[0], func(o scene.Options) (_ *scene.Scene, err error) {
		if s.scenes, err = s.options(o).LoadSequence(paths...); err != nil {
			return nil, err
		}
		return s.scenes.Scene(sources[0].Frame)
	})
	return err
}

// load is loader.load, for a scene that a function reads from a source.
func (s *shot) load(from frameSource, read func(scene.Options) (*scene.Scene, error)) (*scene.Scene, error) {
	l := s.loader
	if from.export != nil {
		return l.readExport(s.cmd, s.name, from.export, read)
	}
	loaded, err := l.await(s.cmd, s.name, func(_ string, o scene.Options) (*scene.Scene, error) { return read(o) })
	if err != nil {
		return nil, err
	}
	if l.warnings = loaded.Warnings(); from.File != "" {
		for i, warning := range l.warnings { // so that each is given once, and not for every file
			l.warnings[i] = frames.Unnumbered(warning, s.name)
		}
	}
	return loaded, l.report(s.cmd, s.name)
}

// frame returns the scene of a frame, and the view to render it with.
func (s *shot) frame(frame int) (*scene.Scene, render.View, error) {
	s.first, s.loader.read = nil, s.loader.read[:s.read]
	from, err := s.source(frame)
	if err != nil {
		return nil, s.view, err
	}
	defer from.close()
	view := s.view
	if s.turntable > 0 {
		from.Turn = 360 * float64((frame-1)%s.turntable) / float64(s.turntable)
		for _, point := range []**[3]float64{&view.From, &view.At, &view.FocusOn} {
			if *point != nil {
				*point = new(s.scenes.Turned(**point, from.Turn))
			}
		}
	}
	loaded, err := s.load(from, func(scene.Options) (*scene.Scene, error) { return s.scenes.Scene(from.Frame) })
	return loaded, view, err
}

// inFrame adds the number of a frame to an error, unless that is nil.
func inFrame(frame int, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("frame %d: %w", frame, err)
}
