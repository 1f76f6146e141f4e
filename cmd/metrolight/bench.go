package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/bench"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/bench/report"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/bench/target"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/farm"
	"github.com/metrolight/metrolight/internal/mutation"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

const benchHelp = `Compare mutation strategies, at equal time or equal work.

A target is a scene, a picture to use as a density, or a function whose answer is
known: parabola, peak, modes or ridge. With none, the default set takes about a minute.

Each strategy runs with the chains carrying all the light. Beside them stand the
baselines: mlt (the default estimator), bdpt and path for a scene, and independent
samples for a function. A scene's reference is rendered once, and cached.

It prints a table for each target, and writes results.csv, results.json and
report.html. Ctrl-C keeps the runs that are finished.`

// benchCommand is the flags of "metrolight bench".
type benchCommand struct {
	loader   loader
	opener   target.Opener
	settings bench.Settings
	sweeps   []string
	folder   report.Folder
}

func newBenchCommand() *cobra.Command {
	b := new(benchCommand)
	cmd := &cobra.Command{
		Use:   "bench [TARGET...]",
		Short: "Compare mutation strategies, and write a report",
		Long:  benchHelp,
		Example: `  metrolight bench
  metrolight bench parabola door --mutation large --mutation kelemen --time 1s --runs 3
  metrolight bench ridge --mutation gaussian --sweep size=0.003,0.01,0.03 --sweep large=0.1,0.5`,
		RunE: b.run,
	}
	flags, s, o := cmd.Flags(), &b.settings, &b.opener
	flags.SortFlags = false
	mutations := &mutationFlag{use: func(spec mutation.Spec) { s.Mutations = append(s.Mutations, spec) }}
	mutations.register(cmd, `a strategy from "metrolight mutations"; may be repeated (default all, or none if only baselines are named)`)
	flags.StringArrayVar(&s.Integrators, "integrator", nil, "the `NAME` of a baseline: mlt, bdpt, path or none; may be repeated (default all)")
	flags.DurationVar(&s.Budget.Time, "time", 0, fmt.Sprintf("the time of each run (default %v for a scene, %v for a function)", bench.SceneTime, bench.FunctionTime))
	flags.IntVar(&s.Budget.SamplesPerPixel, "spp", 0, "give each run `N` samples or mutations a pixel instead")
	flags.IntVar(&s.Runs, "runs", bench.DefaultRuns, "run each pair `N` times")
	flags.StringArrayVar(&b.sweeps, "sweep", nil, "try `key=v1,v2,...` in every strategy that has that key; may be repeated")
	flags.StringVar(&o.Reference, "reference", "", "measure the scene against this `FILE`, and render no reference")
	flags.StringVarP((*string)(&b.folder), "output", "o", filepath.Join("out", "bench"), "the `DIR` to write to")
	flags.Var(resolutionFlag{&o.Size.X, &o.Size.Y}, "resolution", fmt.Sprintf("the size of a scene's film (default its own, shrunk to %d pixels a side, or the reference's)", target.LongerSide))
	flags.Uint64Var(&s.Seed, "seed", 0, "choose the random numbers by `N`")
	flags.IntVar(&o.Threads, "threads", 0, "render scenes on `N` threads (default all cores)")
	flags.StringVar(&o.Cache, "cache", "", "keep references in `DIR` (default metrolight/references in the user's cache)")
	b.loader.register(cmd)
	suggest(cmd, "integrator", append([]string{bench.NoBaseline}, bench.Integrators...)...)
	return cmd
}

func (b *benchCommand) run(cmd *cobra.Command, names []string) error {
	if err := b.check(cmd); err != nil {
		return err
	}
	targets, err := b.open(cmd, names)
	if err != nil {
		return err
	}
	read := slices.Concat(b.loader.read, usesOf("a target", names...), usesOf("the reference", b.opener.Reference))
	if err := checkOverwrites(read, b.outputs()); err != nil {
		return err
	}
	command := farm.Quote(append([]string{"metrolight"}, os.Args[1:]...)...)
	results := &bench.Results{Command: command, Version: version(), Machine: bench.ThisMachine(cmd.Context(), b.opener.Threads)}
	printed := 0
	err = results.Run(cmd.Context(), &b.settings, targets, func(c *bench.Comparison, runs int) error {
		if runs < b.settings.Runs {
			b.opener.Log(fmt.Sprintf("%q: %d of %d runs done", c.Target.Name, runs, b.settings.Runs))
			return b.folder.WriteData(results)
		}
		printed++
		return errors.Join(b.folder.WriteData(results), report.Print(cmd.OutOrStdout(), c))
	})
	if len(results.Comparisons) == 0 {
		return err
	}
	if err := b.folder.Write(results); err != nil {
		return err
	}
	for _, c := range results.Comparisons[printed:] {
		err = errors.Join(err, report.Print(cmd.OutOrStdout(), c))
	}
	table, data, page := b.folder.Paths()
	fmt.Fprintf(cmd.OutOrStdout(), "%s, %s, %s\n", table, data, page)
	return err
}

func (b *benchCommand) outputs() []use {
	table, data, page := b.folder.Paths()
	return usesOf("an output", table, data, page)
}

// check reads the sweeps, and finds what is wrong with the flags.
func (b *benchCommand) check(cmd *cobra.Command) error {
	if err := refuseZeros(cmd, "spp", "time", "threads"); err != nil {
		return err
	}
	for _, text := range b.sweeps {
		sweep, err := bench.ParseSweep(text)
		if err != nil {
			return err
		}
		b.settings.Sweeps = append(b.settings.Sweeps, sweep)
	}
	film := render.Options{Width: b.opener.Size.X, Height: b.opener.Size.Y, Threads: b.opener.Threads}
	if err := errors.Join(b.settings.Check(), film.Check()); err != nil {
		return err
	}
	return b.folder.Check()
}

func (b *benchCommand) open(cmd *cobra.Command, names []string) ([]target.Target, error) {
	o := &b.opener
	o.Version = version()
	o.LoadScene = func(name string) (*scene.Scene, error) { return b.loader.load(cmd, name) }
	o.Log = func(message string) { fmt.Fprintln(cmd.ErrOrStderr(), message) }
	if o.Cache == "" {
		o.Cache = filepath.Join(string(b.folder), "references")
		if dir, err := os.UserCacheDir(); err == nil {
			o.Cache = filepath.Join(dir, "metrolight", "references")
		}
	}
	if len(names) == 0 {
		names = bench.DefaultTargets
	}
	return o.Open(cmd.Context(), names)
}
