package main

import (
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/figures"
)

func newFiguresCommand() *cobra.Command {
	var options figures.Options
	var list bool
	cmd := &cobra.Command{
		Use:   "figures [NAME...]",
		Short: "Reproduce the classic figures of Metropolis sampling",
		Long: `Figures runs the classic experiments on Metropolis sampling, or those named.
It writes each as a picture with its numbers in NAME.csv, and an index.html
that shows them all and says what to see.

--step, --large, --wrap, --start and --function change the experiments in one
dimension. A function is written in x, with + - * / ^, pi, e, and abs, atan, cos,
exp, floor, log, sin, sqrt, tan and tanh.`,
		Example: `  metrolight figures
  metrolight figures 13.9 --seed 7
  metrolight figures 13.8 --function 'sin(10*x)^2' --step 0.2 --large 0.3
  metrolight figures textbook-error --runs 200 --format pdf`,
		Args:      cobra.ArbitraryArgs,
		ValidArgs: figures.Names(),
		RunE: func(cmd *cobra.Command, names []string) error {
			if list {
				return figures.List(cmd.OutOrStdout())
			}
			options.Names = names
			return figures.Write(cmd.Context(), options, cmd.OutOrStdout())
		},
	}
	flags := cmd.Flags()
	flags.StringVarP(&options.Dir, "output", "o", filepath.Join("out", "figures"), "the `folder` to write to")
	flags.StringVar(&options.Format, "format", "png", "the kind of picture: png, svg or pdf")
	flags.Uint64Var(&options.Seed, "seed", 1, "the seed of all random numbers")
	flags.Var(&options.Steps, "steps", "steps of each chain (default: the figure's own)")
	flags.Var(&options.Buckets, "buckets", "buckets of each histogram (default: the figure's own)")
	flags.Var(&options.Runs, "runs", "repeats of each experiment (default: the figure's own)")
	flags.Var(&options.Step, "step", "the longest small step (default: the figure's own, 0.05 in the book's)")
	flags.Var(&options.Large, "large", "the probability of a large step (default: 0.1 in the book's mixture, and otherwise 0)")
	flags.BoolVar(&options.Wrap, "wrap", false, "wrap small steps round the figure's range")
	flags.Var(&options.Start, "start", "where each chain starts (default: the figure's own)")
	flags.StringVar(&options.Function, "function", "", "the target, as an `expression` in x over the figure's range")
	flags.BoolVar(&list, "list", false, "list the figures and write nothing")
	return cmd
}
