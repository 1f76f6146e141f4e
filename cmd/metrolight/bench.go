package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/farm"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/quantity"
	"github.com/metrolight/metrolight/internal/mutation"
	"github.com/metrolight/metrolight/render/bench"
	"github.com/metrolight/metrolight/scene"
)

const benchHelp = `Compare mutation strategies, at equal time or equal work.

A target is a scene, a picture to use as a density, or a function whose answer is
known: parabola, peak, modes or ridge. With none, the default set takes about a minute.

Each strategy runs with the chains carrying all the light. Beside them stand the
baselines: mlt (the default estimator), bdpt and path for a scene, and independent
samples for a function. --integrator also takes the published methods pssmlt, mmlt,
rjmlt and erpt. A scene's reference is rendered once, and cached. A method whose
runs differ from it by more than chance is marked as biased, and cannot win.

It prints a table for each target, and writes report.html, results.csv, results.json,
and tables, plots and pictures for a paper. Ctrl-C keeps the runs that are finished.
To compare a mutation of your own, use the Go package render/bench.`

// benchCommand is the flags of "metrolight bench".
type benchCommand struct {
	loader    loader
	options   bench.Options
	precision string
}

func newBenchCommand() *cobra.Command {
	b := new(benchCommand)
	cmd := &cobra.Command{
		Use:   "bench [TARGET...]",
		Short: "Compare mutation strategies, and write a report",
		Long:  benchHelp,
		Example: `  metrolight bench
  metrolight bench parabola door --mutation large --mutation kelemen --time 1s --runs 3
  metrolight bench modes --work 100 --precision 10% --against gaussian
  metrolight bench ridge --mutation gaussian --sweep size=0.003,0.01,0.03 --sweep large=0.1,0.5
  metrolight bench door --integrator mlt --integrator mmlt --work 400 --crop 0.4,0.3,0.6,0.6`,
		RunE: b.run,
	}
	flags, o := cmd.Flags(), &b.options
	flags.SortFlags = false
	mutations := &mutationFlag{use: func(spec mutation.Spec) { o.Strategies = append(o.Strategies, bench.Strategy{Name: spec.String()}) }}
	mutations.register(cmd, `a strategy from "metrolight mutations"; may be repeated (default all, or none if only baselines are named)`)
	flags.StringArrayVar(&o.Integrators, "integrator", nil, "the `NAME` of a baseline: mlt, bdpt, path, pssmlt, mmlt, rjmlt, erpt or none; may be repeated (default the first three)")
	flags.StringVar(&o.Against, "against", "", "take ratios against the strategy or baseline of this `NAME` (default the first baseline)")
	flags.DurationVar(&o.Budget.Time, "time", 0, "the time of each run (default 250ms for a scene, 40ms for a function)")
	flags.IntVar(&o.Budget.Work, "work", 0, "give each run `N` evaluations of a function, or rays in a scene, a pixel instead")
	flags.IntVar(&o.Budget.SamplesPerPixel, "spp", 0, "give each run `N` samples or mutations a pixel instead")
	flags.IntVar(&o.Runs, "runs", 6, "run each pair `N` times, or at least so many with --precision")
	flags.StringVar(&b.precision, "precision", "", "run on until each interval is within this `FRACTION` of its mean, such as 10%")
	flags.IntVar(&o.MaxRuns, "max-runs", 0, "give up on the precision after `N` runs (default 1000)")
	flags.StringArrayVar(&o.Sweeps, "sweep", nil, "try `key=v1,v2,...` in every strategy that has that key; may be repeated")
	flags.StringVar(&o.Reference, "reference", "", "measure the scene against this `FILE`, and render no reference")
	flags.StringVarP(&o.Dir, "output", "o", filepath.Join("out", "bench"), "the `DIR` to write to")
	flags.Var(&textFlag{parse: b.addCrop}, "crop", "enlarge the part at `L,T,R,B`, in shares of each picture; may be repeated (default where they are worst)")
	flags.Var(resolutionFlag{&o.Width, &o.Height}, "resolution", "the size of a scene's film (default its own, shrunk to 160 pixels a side, or the reference's)")
	flags.Uint64Var(&o.Seed, "seed", 0, "choose the random numbers by `N`")
	flags.IntVar(&o.Threads, "threads", 0, "render scenes on `N` threads (default all cores)")
	flags.StringVar(&o.Cache, "cache", "", "keep references in `DIR` (default metrolight/references in the user's cache)")
	b.loader.register(cmd)
	suggest(cmd, "integrator", "none", "mlt", "bdpt", "path", "pssmlt", "mmlt", "rjmlt", "erpt")
	return cmd
}

func (b *benchCommand) addCrop(text string) error {
	crop, err := parseCrop(text)
	if err == nil {
		b.options.Crops = append(b.options.Crops, *crop)
	}
	return err
}

func (b *benchCommand) run(cmd *cobra.Command, names []string) error {
	o := &b.options
	if err := b.check(cmd); err != nil {
		return err
	}
	o.Dir = filepath.Clean(o.Dir)
	outputs := usesOf("an output", o.Files()...)
	if err := checkOverwrites(slices.Concat(usesOf("a target", names...), usesOf("the reference", o.Reference)), outputs); err != nil {
		return err
	}
	for _, name := range names {
		o.Targets = append(o.Targets, bench.Target{Name: name})
	}
	o.LoadScene = func(name string) (*scene.Scene, error) {
		s, err := b.loader.load(cmd, name)
		if err != nil {
			return nil, err
		}
		return s, checkOverwrites(b.loader.read, outputs)
	}
	if o.Cache == "" {
		o.Cache = filepath.Join(o.Dir, "references")
		if dir, err := os.UserCacheDir(); err == nil {
			o.Cache = filepath.Join(dir, "metrolight", "references")
		}
	}
	o.Output, o.Log = cmd.OutOrStdout(), cmd.ErrOrStderr()
	o.Command, o.Version = farm.Quote(append([]string{"metrolight"}, os.Args[1:]...)...), version()
	_, err := bench.Run(cmd.Context(), *o)
	return err
}

// check reads the precision, and refuses the zeros that the library would take for its defaults.
func (b *benchCommand) check(cmd *cobra.Command) (err error) {
	if b.options.Runs == 0 {
		return errors.New("0 runs is not between 1 and 10000")
	}
	if cmd.Flag("precision").Changed {
		if b.options.Precision, err = quantity.Fraction(b.precision); err != nil || b.options.Precision == 0 {
			return fmt.Errorf("--precision wants a fraction above zero, such as 10%% or 0.1, not %q", b.precision)
		}
	}
	return refuseZeros(cmd, "spp", "time", "work", "max-runs", "threads")
}
