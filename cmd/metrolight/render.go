package main

import (
	"cmp"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/catalogue"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/preview"
	"github.com/metrolight/metrolight/render"
)

// renderCommand is "metrolight render".
type renderCommand struct {
	renderFlags
	preview previewFlag
}

func newRenderCommand() *cobra.Command {
	r := new(renderCommand)
	cmd := &cobra.Command{
		Use:   "render SCENE",
		Short: "Render a scene to PNG, EXR or PFM",
		Long: `Render a scene: a pbrt, OBJ or glTF file, or a name from "metrolight scenes".

With no --spp, --time or --noise it takes 20 seconds. Ctrl-C writes the picture so far.
The same --seed and --spp give the same picture with any number of threads.
With --checkpoint, the same command carries on where it stopped.`,
		Example: `  metrolight render door
  metrolight render scene.pbrt --time 5m -o picture.png -o picture.exr
  metrolight render scene.pbrt --noise 0.02 --checkpoint scene.checkpoint --preview`,
		RunE: func(cmd *cobra.Command, args []string) error {
			args = r.preview.takeAddress(args)
			if err := oneScene(cmd, args); err != nil {
				return err
			}
			return r.run(cmd, args[0])
		},
	}
	r.register(cmd)
	flags, o := cmd.Flags(), &r.options
	flags.Float64Var(&o.Noise, "noise", 0, "stop when the estimated noise, the root of the relative MSE, falls to `X`, such as 0.02")
	flags.StringVar(&o.Checkpoint.Path, "checkpoint", "", "keep the render in `FILE`, and resume from it")
	flags.Var(shardFlag{&o.Shard}, "shard", `do one of N parts of the render, for "metrolight merge"`)
	r.preview.register(cmd)
	return cmd
}

func (r *renderCommand) run(cmd *cobra.Command, name string) error {
	start, title := time.Now(), catalogue.Title(name)
	if err := r.prepare(cmd, title); err != nil {
		return err
	}
	server, err := r.servePreview(cmd, title)
	if err != nil {
		return err
	}
	if server != nil {
		defer server.Close()
	}
	s, err := r.loader.load(cmd, name)
	if err != nil {
		return err
	}

	options, summary := r.options, s.Summary()
	width, height := cmp.Or(options.Width, summary.Width), cmp.Or(options.Height, summary.Height)
	if options.Time > 0 || options.SamplesPerPixel == 0 && options.Noise == 0 {
		writing := r.outputs.forecast(width, height)
		options.Time = max(cmp.Or(options.Time, render.DefaultTime)-time.Since(start)-writing, time.Nanosecond)
	}
	collectEagerly(width * height)
	wipe := r.watch(cmd, &options, title, server)
	picture, err := render.Render(cmd.Context(), s, options)
	wipe()
	if picture == nil {
		return err
	}
	return r.finish(cmd, picture, err, start)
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
	if checkpoint != "" && r.outputs.includes(checkpoint) {
		return fmt.Errorf("%s cannot be both the checkpoint and an output", checkpoint)
	}
	return r.outputs.open()
}

func (r *renderCommand) isShard() bool { return r.options.Shard != render.Shard{} }

// servePreview returns nil if no preview is wanted.
func (r *renderCommand) servePreview(cmd *cobra.Command, title string) (*preview.Server, error) {
	if !cmd.Flags().Changed("preview") {
		return nil, nil
	}
	server, err := preview.Listen(string(r.preview), title, r.outputs.look)
	if err != nil {
		return nil, err
	}
	fmt.Fprintln(cmd.ErrOrStderr(), "preview:", server.URL())
	if server.IsPublic() {
		warn(cmd, "anyone who can reach this machine can see the preview")
	}
	return server, nil
}

// collectEagerly keeps the garbage of a large render from growing as big as its
// film. A film has no pointers, so collecting often costs next to nothing.
func collectEagerly(pixels int) {
	if pixels >= 1<<20 {
		debug.SetGCPercent(10)
	}
}

// watch sets what happens while the render runs. It returns a function that wipes the progress bar.
func (r *renderCommand) watch(cmd *cobra.Command, o *render.Options, title string, server *preview.Server) (wipe func()) {
	draw, wipe := func(render.Progress) {}, func() {}
	if !r.outputs.quiet {
		draw, wipe = newProgressBar(cmd.ErrOrStderr(), title)
	}
	o.Progress = func(p render.Progress) {
		draw(p)
		if server != nil {
			server.Update(p)
		}
	}
	o.Checkpoint.Saved = func(p render.Progress, err error) {
		if len(r.outputs.all()) > 0 {
			err = errors.Join(err, r.outputs.write(p.Picture()))
		}
		if err != nil {
			warn(cmd, err.Error()+"; the render goes on")
		}
	}
	return wipe
}

// finish writes a picture that came with an error, or none. The loss of the last
// checkpoint fails a shard, which has nothing else to show, and no other render.
func (r *renderCommand) finish(cmd *cobra.Command, picture *render.Image, err error, start time.Time) error {
	written := r.outputs.paths
	switch lost := errors.Is(err, render.ErrNotSaved); {
	case lost && (!r.isShard() || cmd.Context().Err() != nil):
		warn(cmd, err.Error())
		err = cmd.Context().Err()
	case !lost && r.options.Checkpoint.Path != "":
		written = append(written, r.options.Checkpoint.Path)
	}
	if err := r.outputs.write(picture); err != nil {
		return err
	}
	r.outputs.report(cmd, written, picture, time.Since(start))
	return err
}
