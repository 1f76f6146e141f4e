package main

import (
	"cmp"
	"errors"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

// renderFlags are the flags that render, submit and check share. The commands inspect and trace take some of them.
type renderFlags struct {
	loader   loader
	outputs  outputs
	options  render.Options
	maxDepth int
}

func (r *renderFlags) register(cmd *cobra.Command) {
	flags, o := cmd.Flags(), &r.options
	flags.SortFlags = false
	r.outputs.register(cmd, "out/SCENE.png")
	r.registerIntegrator(cmd)
	r.registerScene(cmd)
	flags.DurationVar(&o.Checkpoint.Every, "checkpoint-every", 0, "save the checkpoint and the picture this often (default 1m, or longer if saving is slow)")
	flags.IntVar(&o.SamplesPerPixel, "spp", 0, "stop after `N` samples or mutations a pixel, such as 256 or 4k")
	flags.DurationVar(&o.Time, "time", 0, "stop after this wall time, loading and writing included, such as 30 (seconds), 5m or 1d")
	explainStrayWords(cmd)
}

// registerIntegrator adds the flags that say how light is gathered.
func (r *renderFlags) registerIntegrator(cmd *cobra.Command) {
	flags, o := cmd.Flags(), &r.options
	flags.StringVar((*string)(&o.Integrator), "integrator", string(render.MLT), "the `NAME` of the integrator: mlt, bdpt or path, or the published pssmlt, mmlt, rjmlt or erpt")
	flags.BoolVar(&o.ChainsOnly, "chains-only", false, "let mlt's chains carry all the light, as in the textbook")
	flags.BoolVar(&o.Unbiased, "unbiased", false, "never merge vertices, which blurs indirect light that is seen through glass by about a pixel")
	registerMutationFlag(cmd, &o.Mutation)
	suggest(cmd, "integrator", render.MLT, render.BDPT, render.Path, render.PSSMLT, render.MMLT, render.RJMLT, render.ERPT)
}

// registerScene adds the flags that say what is seen, with the seed and the threads.
func (r *renderFlags) registerScene(cmd *cobra.Command) {
	flags, o := cmd.Flags(), &r.options
	flags.Var(resolutionFlag{&o.Width, &o.Height}, "resolution", "the size of the film, or its width (default the scene's)")
	flags.IntVar(&o.MinDepth, "min-depth", 0, "leave out paths with fewer than `N` scattering events: 2 leaves the indirect light")
	flags.IntVar(&r.maxDepth, "max-depth", 0, "allow `N` scattering events on a path (default the scene's)")
	registerStaging(cmd, &r.loader.options)
	registerView(cmd, o)
	flags.Uint64Var(&o.Seed, "seed", 0, "choose the random numbers by `N`")
	flags.IntVar(&o.Threads, "threads", 0, "render on `N` threads (default all cores)")
	r.loader.register(cmd)
}

// check completes the options, and finds what is wrong with the flags that Options.Check cannot.
func (r *renderFlags) check(cmd *cobra.Command) error {
	if cmd.Flags().Changed("max-depth") {
		r.options.MaxDepth = &r.maxDepth
	}
	if r.options.SamplesPerPixel != 0 && r.options.Time != 0 {
		return errors.New("give --spp or --time, not both")
	}
	r.options.WhiteBalance = r.outputs.finish.WhiteBalance
	r.loader.quiet = r.outputs.quiet
	return cmp.Or(refuseZeros(cmd, "spp", "time", "threads", "fov", "checkpoint-every", "sky-strength"), r.loader.options.Check())
}

// applyFinish asks the render itself for what the outputs want done to the picture.
func (r *renderFlags) applyFinish() {
	o, finish := &r.options, r.outputs.finish
	o.Denoise, o.Layers, o.Transparent = finish.Denoise, finish.Layers, finish.Transparent
	o.MayRelight = finish.MayRelight
}

// need returns the size of the picture, and the memory that it takes to render and to write.
func (r *renderFlags) need(s *scene.Scene) (width, height int, bytes int64, err error) {
	if width, height, err = r.options.Size(s); err != nil {
		return 0, 0, 0, err
	}
	if err := r.checkLights(s); err != nil {
		return 0, 0, 0, err
	}
	bytes, err = r.options.Memory(s)
	return width, height, bytes + r.outputs.relitBytes(width*height) + r.outputs.bytes(width*height, r.layersOf(s)), err
}
