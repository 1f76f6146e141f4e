package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/frames"
	"github.com/metrolight/metrolight/render"
)

// animation is "metrolight render" for many frames. It sets the command's options and outputs for each in turn.
type animation struct {
	*renderCommand
	shot *shot
	todo frames.List

	// As the flags have them, with patterns for paths.
	given    render.Options
	patterns outputs

	steady render.Steady
	began  time.Time // the first frame
}

func (r *renderCommand) animate(cmd *cobra.Command, name string) (err error) {
	part := r.takeShard()
	if err := r.prepare(cmd, shotTitle(name)); err != nil {
		return err
	}
	a := &animation{renderCommand: r}
	if a.shot, err = r.openShot(cmd, name, r.shot); err != nil {
		return err
	}
	a.shot.frames = a.shot.frames.Part(part.Index, part.Count)
	if a.todo, err = r.framesToRender(a.shot); err != nil || len(a.todo) == 0 {
		return err
	}
	if err := r.holdExposure(a.shot); err != nil {
		return err
	}
	if r.page, err = r.servePreview(cmd, shotTitle(name)); err != nil {
		return err
	}
	defer func() { r.page.close(err) }()
	a.given, a.patterns, a.began = r.options, r.outputs, time.Now()
	for i, frame := range a.todo {
		if err := a.render(cmd, i); err != nil {
			if i > 0 && !r.outputs.quiet {
				say(cmd, fmt.Sprintf("%s: the frames that are left are %v", shotTitle(name), a.todo[i:]))
			}
			return inFrame(frame, err)
		}
	}
	return nil
}

// takeShard returns which part of the frames to render. Each frame is rendered whole.
func (r *renderCommand) takeShard() render.Shard {
	if !r.isShard() {
		return render.Shard{Index: 1, Count: 1}
	}
	// To check that a file can be written is to make its folder and remove it again, perhaps from under another shard.
	for _, file := range r.written() {
		_ = os.MkdirAll(filepath.Dir(file.path), 0o777) // that check reports a failure
	}
	part := r.options.Shard
	r.options.Shard = render.Shard{}
	return part
}

// render renders and writes the i-th of the frames that are to be done. Unlike
// a single picture, a frame is never written before it has had all of its budget.
func (a *animation) render(cmd *cobra.Command, i int) error {
	frame := a.todo[i]
	s, view, err := a.shot.frame(frame)
	if err != nil {
		return err
	}
	a.start, a.found = time.Now(), render.Found{}
	a.options, a.outputs = a.optionsOf(frame, view), a.patterns.ofFrame(frame)
	if err := cmp.Or(checkOverwrites(a.loader.read, a.written()), a.outputs.open()); err != nil {
		return err
	}
	if err := a.budget(s); err != nil {
		return err
	}
	a.page.nextFrame()
	stopStatus := a.watch(cmd, fmt.Sprintf("%s, frame %d (%d of %d)", shotTitle(a.shot.name), frame, i+1, len(a.todo)))
	defer stopStatus()
	picture, errRender := render.Render(cmd.Context(), s, a.options)
	lost := errors.Is(errRender, render.ErrNotSaved)
	if lost {
		warn(cmd, errRender.Error())
		errRender = nil
	}
	if err := cmp.Or(cmd.Context().Err(), errRender); err != nil {
		return err
	}
	if err := a.outputs.write(picture); err != nil {
		return err
	}
	stopStatus()
	written := a.outputs.paths
	if checkpoint := a.options.Checkpoint.Path; checkpoint != "" && !a.keepsCheckpoints() {
		os.Remove(checkpoint)
	} else if checkpoint != "" && !lost {
		written = append(written, checkpoint)
	}
	a.page.noteFrames(picture, a.patterns.uses(), a.todo[:i+1])
	for _, warning := range picture.Warnings {
		a.loader.warnOnce(cmd, warning)
	}
	a.outputs.report(cmd, written, picture, a.took(picture)+a.forecast(i+1))
	return nil
}

// optionsOf returns those of a frame. With one seed, frames that are alike have
// errors that are alike, above all those of the first rounds, which are the least tuned.
func (a *animation) optionsOf(frame int, view render.View) render.Options {
	o := a.given
	if o.View, o.Steady = view, &a.steady; a.shot.varySeed {
		o.Seed += uint64(frame)
	}
	switch path := &o.Checkpoint.Path; {
	case *path == "":
		o.Abandon = true
	case a.keepsCheckpoints():
		*path = frames.Name(*path, frame)
	default:
		*path = fmt.Sprint(*path, ".", frame)
	}
	return o
}

// keepsCheckpoints reports whether a frame's checkpoint stays when its pictures have been written.
func (a *animation) keepsCheckpoints() bool { return frames.IsPattern(a.given.Checkpoint.Path) }

// forecast says how far the shot has come, when so many frames are done.
func (a *animation) forecast(done int) string {
	if done == len(a.todo) {
		return ""
	}
	left := time.Since(a.began) / time.Duration(done) * time.Duration(len(a.todo)-done)
	return fmt.Sprintf(" (%d of %d, %v left)", done, len(a.todo), left.Round(time.Second))
}
