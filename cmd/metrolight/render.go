package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/catalogue"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

// renderCommand is "metrolight render".
type renderCommand struct {
	renderFlags
	shot    shotFlags
	preview previewFlag

	page  *renderPage
	start time.Time
	found render.Found // in the checkpoint
}

func newRenderCommand() *cobra.Command {
	r := new(renderCommand)
	cmd := &cobra.Command{
		Use:   "render SCENE",
		Short: "Render a scene to PNG, JPEG, EXR or PFM",
		Long: `Render a scene: a Blender, pbrt, glTF, OBJ, PLY or STL file, or a name from "metrolight scenes".

With no --spp, --time or --noise it takes 20 seconds. Ctrl-C writes the picture so far.
The same --seed and --spp give the same picture with any number of threads.
With --checkpoint, the same command carries on where it stopped.

--frames and --turntable render an animation. The budget is then for each frame, and frames that exist are skipped.`,
		Example: `  metrolight render door
  metrolight render shot.blend --denoise --tonemap agx
  metrolight render scene.pbrt --time 5m -o picture.png -o picture.exr
  metrolight render model.glb --sky field.hdr --ground --auto-exposure --tonemap agx
  metrolight render scene.pbrt --noise 2% --checkpoint scene.checkpoint --preview
  metrolight render shot.blend --frames 1-120 --time 30s --denoise -o 'shot####.png'
  metrolight render model.glb --turntable 72 --ground --time 5s --denoise`,
		RunE: func(cmd *cobra.Command, args []string) error {
			args = r.preview.takeAddress(args)
			if err := oneScene(cmd, args); err != nil {
				return err
			}
			if err := r.shot.check(cmd, args[0], &r.outputs); err != nil {
				return err
			}
			if wantsShot(cmd) {
				return r.animate(cmd, args[0])
			}
			return r.run(cmd, args[0])
		},
	}
	r.register(cmd)
	r.shot.register(cmd)
	flags, o := cmd.Flags(), &r.options
	flags.Float64Var(&o.Noise, "noise", 0, "stop when the estimated noise, the root of the relative MSE, falls to `X`, such as 0.02 or 2%")
	flags.StringVar(&o.Checkpoint.Path, "checkpoint", "", "keep the render in `FILE`, and resume from it")
	flags.Var(shardFlag{&o.Shard}, "shard", `do one of N parts of the render, for "metrolight merge"; or every Nth of an animation's frames`)
	r.preview.register(cmd)
	return cmd
}

func (r *renderCommand) run(cmd *cobra.Command, name string) (err error) {
	r.start = time.Now()
	title := catalogue.Title(name)
	if err := r.prepare(cmd, title); err != nil {
		return err
	}
	if r.page, err = r.servePreview(cmd, title); err != nil {
		return err
	}
	defer func() { r.page.close(err) }()
	s, err := r.loader.load(cmd, name)
	if err != nil {
		return err
	}
	r.options.Transparent = r.outputs.finish.Transparent // which a .blend file may have set
	if err := cmp.Or(checkOverwrites(r.loader.read, r.written()), r.budget(s)); err != nil {
		return err
	}
	stopStatus := r.watch(cmd, title)
	defer stopStatus()
	picture, err := render.Render(cmd.Context(), s, r.options)
	if picture == nil {
		return err
	}
	r.page.applyLook()
	errWrite := r.outputs.write(picture) // before any word to a terminal that may have stalled
	stopStatus()
	return r.finish(cmd, picture, err, errWrite)
}

// written returns the files that the command writes.
func (r *renderCommand) written() []use {
	return slices.Concat(usesOf("the checkpoint", r.options.Checkpoint.Path), r.outputs.uses())
}

// budget finds the memory for the render, and leaves it what time loading and writing do not take.
func (r *renderCommand) budget(s *scene.Scene) error {
	o := &r.options
	width, height, need, err := r.need(s)
	if err != nil {
		return err
	}
	if r.page != nil {
		need += r.previewBytes(s, width*height)
	}
	makeRoom(need)
	if err := checkRoom(width, height, need); err != nil {
		return err
	}
	if o.Time > 0 || o.SamplesPerPixel == 0 && o.Noise == 0 {
		writing := r.outputs.forecast(width, height, r.layersOf(s))
		o.Time = max(cmp.Or(o.Time, render.DefaultTime)-time.Since(r.start)-writing, time.Nanosecond)
	}
	return nil
}

// prepare finds what is wrong with the flags, and with the files that they name.
func (r *renderCommand) prepare(cmd *cobra.Command, title string) error {
	checkpoint := r.options.Checkpoint.Path
	if err := cmp.Or(refuseZeros(cmd, "noise"), r.check(cmd), r.options.Check()); err != nil {
		return err
	}
	if checkpoint == "" && (cmd.Flags().Changed("checkpoint") || cmd.Flags().Changed("checkpoint-every")) {
		return errors.New("name the checkpoint's file with --checkpoint")
	}
	if !r.isShard() { // shards would overwrite one another's pictures
		r.outputs.defaultTo(title)
	}
	r.applyFinish()
	r.outputs.checkpointed, r.outputs.previewed = checkpoint != "", cmd.Flags().Changed("preview")
	r.options.MayDenoise = r.outputs.previewed
	return cmp.Or(checkOverwrites(nil, r.written()), r.outputs.open())
}

func (r *renderCommand) isShard() bool { return r.options.Shard != render.Shard{} }

// watch sets what happens while the render runs. It returns a function that ends the showing of its progress.
func (r *renderCommand) watch(cmd *cobra.Command, title string) (stop func()) {
	o, progress := &r.options, &renderProgress{title: title}
	o.Progress = func(p render.Progress) {
		progress.update(p)
		r.page.update(p)
	}
	o.Checkpoint.Found = func(found render.Found) {
		r.found = found
		r.announce(cmd)
	}
	o.Checkpoint.Saved = func(p render.Progress, err error) {
		if err == nil {
			progress.noteSave()
		}
		if len(r.outputs.uses()) > 0 && !wantsShot(cmd) { // an unfinished frame would be taken for a finished one
			r.page.applyLook()
			err = errors.Join(err, r.outputs.write(p.Picture()))
		}
		if err != nil {
			warn(cmd, err.Error()+"; the render goes on")
		}
	}
	if r.outputs.quiet {
		return func() {}
	}
	return showStatus(cmd.ErrOrStderr(), func(elapsed time.Duration) (string, float64) {
		text, done := progress.describe(elapsed)
		if cmd.Context().Err() != nil {
			text = title + ": saving; a second Ctrl-C abandons that"
		}
		return text, done
	})
}

// announce says what was found in the checkpoint.
func (r *renderCommand) announce(cmd *cobra.Command) {
	switch path := r.options.Checkpoint.Path; {
	case r.found.SetAside != "":
		warn(cmd, fmt.Sprintf("%s is from an earlier release, which gave this scene another look, so the render starts afresh; "+
			`the old one is kept as %s, which "metrolight merge" develops`, path, r.found.SetAside))
	case !r.outputs.quiet:
		say(cmd, fmt.Sprintf("resuming %s, which holds %s samples a pixel from %s", path, formatSamples(r.found.SamplesPerPixel), formatTime(r.found.Elapsed)))
	}
}

// finish reports on a picture that came with an error, or none. The loss of the last
// checkpoint fails a shard, which has nothing else to show, and no other render.
func (r *renderCommand) finish(cmd *cobra.Command, picture *render.Image, err, errWrite error) error {
	written := r.outputs.paths
	switch lost := errors.Is(err, render.ErrNotSaved); {
	case lost && (!r.isShard() || cmd.Context().Err() != nil):
		warn(cmd, err.Error())
		err = cmd.Context().Err()
	case !lost && r.options.Checkpoint.Path != "":
		written = append(written, r.options.Checkpoint.Path)
	}
	if errWrite != nil {
		r.page.noteResult(cmd, picture, nil)
		return errWrite
	}
	r.page.noteResult(cmd, picture, written)
	for _, warning := range picture.Warnings {
		warn(cmd, warning)
	}
	r.outputs.report(cmd, written, picture, r.took(picture))
	return err
}

// took says how long a picture's samples took, and how many of them are this run's.
func (r *renderCommand) took(picture *render.Image) string {
	thisRun, added := time.Since(r.start), picture.Stats.SamplesPerPixel-r.found.SamplesPerPixel
	switch {
	case r.found.SamplesPerPixel == 0:
		return "in " + formatTime(thisRun)
	case added == 0:
		return fmt.Sprintf("in %s (the limit was reached already, so this run added none)", formatTime(r.found.Elapsed))
	}
	return fmt.Sprintf("in %s (this run added %s in %s)", formatTime(r.found.Elapsed+thisRun), formatSamples(added), formatTime(thisRun))
}
