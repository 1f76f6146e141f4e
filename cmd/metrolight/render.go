package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/internal/catalogue"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

// renderCommand is the flags of "metrolight render".
type renderCommand struct {
	loader   loader
	outputs  outputs
	options  render.Options
	maxDepth int
	quiet    bool
}

func newRenderCommand() *cobra.Command {
	r := new(renderCommand)
	cmd := &cobra.Command{
		Use:   "render SCENE",
		Short: "Render a scene to PNG, EXR or PFM",
		Long: `Render a scene: a pbrt, OBJ or glTF file, or a name from "metrolight scenes".

With neither --spp nor --time it takes 20 seconds. Ctrl-C writes the picture so far.
The same --seed and --spp give the same picture with any number of threads.`,
		Example: "  metrolight render door\n  metrolight render scene.pbrt --time 5m -o picture.png -o picture.exr",
		Args:    oneScene,
		RunE:    func(cmd *cobra.Command, args []string) error { return r.run(cmd, args[0]) },
	}
	flags, o := cmd.Flags(), &r.options
	flags.SortFlags = false
	r.outputs.register(cmd)
	flags.StringVar((*string)(&o.Integrator), "integrator", string(render.MLT), "the `NAME` of the integrator: mlt, bdpt or path")
	flags.BoolVar(&o.ChainsOnly, "chains-only", false, "let mlt's chains carry all the light, as in the textbook")
	flags.IntVar(&o.SamplesPerPixel, "spp", 0, "stop after `N` samples or mutations a pixel")
	flags.DurationVar(&o.Time, "time", 0, "stop after this wall time, loading and writing included, such as 30s or 2h")
	flags.Var(resolutionFlag{&o.Width, &o.Height}, "resolution", "the size of the film (default the scene's)")
	flags.IntVar(&r.maxDepth, "max-depth", 0, "allow `N` scattering events on a path (default the scene's)")
	flags.Var(pointFlag{&o.View.From}, "look-from", "move the camera to this point")
	flags.Var(pointFlag{&o.View.At}, "look-at", "turn the camera to this point")
	flags.Float64Var(&o.View.FOV, "fov", 0, "the field of view across the shorter side, in `DEGREES`")
	flags.Uint64Var(&o.Seed, "seed", 0, "choose the random numbers by `N`")
	flags.IntVar(&o.Threads, "threads", 0, "render on `N` threads (default all cores)")
	r.loader.register(cmd)
	flags.BoolVarP(&r.quiet, "quiet", "q", false, "print only warnings and errors")
	suggest(cmd, "integrator", render.MLT, render.BDPT, render.Path)
	return cmd
}

func (r *renderCommand) run(cmd *cobra.Command, name string) error {
	start := time.Now()
	if err := r.check(cmd); err != nil {
		return err
	}
	if err := r.outputs.open(catalogue.Title(name)); err != nil {
		return err
	}
	s, err := r.loader.load(cmd, name)
	if err != nil {
		return err
	}
	options := r.options
	if options.SamplesPerPixel == 0 {
		options.Time = r.timeLeft(s, start)
	}
	wipe := func() {}
	if !r.quiet {
		options.Progress, wipe = newProgressBar(cmd.ErrOrStderr(), catalogue.Title(name))
	}
	picture, interrupted := render.Render(cmd.Context(), s, options)
	wipe()
	if picture == nil {
		return interrupted
	}
	if err := r.outputs.write(picture); err != nil {
		return err
	}
	r.report(cmd, picture, time.Since(start))
	return interrupted
}

// check finds what is wrong with the flags.
func (r *renderCommand) check(cmd *cobra.Command) error {
	if err := refuseZeros(cmd, "spp", "time", "threads", "fov"); err != nil {
		return err
	}
	if r.options.SamplesPerPixel != 0 && r.options.Time != 0 {
		return errors.New("give --spp or --time, not both")
	}
	if cmd.Flags().Changed("max-depth") {
		r.options.MaxDepth = &r.maxDepth
	}
	return r.options.Check()
}

// timeLeft returns what loading has left of the time, less what writing will take.
func (r *renderCommand) timeLeft(s *scene.Scene, start time.Time) time.Duration {
	summary := s.Summary()
	writing := r.outputs.forecast(cmp.Or(r.options.Width*r.options.Height, summary.Width*summary.Height))
	return max(cmp.Or(r.options.Time, render.DefaultTime)-time.Since(start)-writing, time.Nanosecond)
}

func (r *renderCommand) report(cmd *cobra.Command, m *render.Image, elapsed time.Duration) {
	if m.IsBlack() {
		warn(cmd, "no light reached the camera, so the picture is black")
	}
	if bad := m.Stats.BadSamples; bad > 0 {
		warn(cmd, fmt.Sprintf("%d samples were NaN or infinite, and were dropped", bad))
	}
	if !r.quiet {
		fmt.Fprintf(cmd.OutOrStdout(), "%s: %dx%d, %s, %.4g samples a pixel in %.1f s\n",
			strings.Join(r.outputs.paths, ", "), m.Width, m.Height, m.Stats.Integrator, m.Stats.SamplesPerPixel, elapsed.Seconds())
	}
}
