package main

import (
	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/internal/mutation"
	"github.com/metrolight/metrolight/mlt"
)

func newMutationsCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "mutations",
		Short: "List the mutation strategies and their parameters",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return mutation.List(cmd.OutOrStdout()) },
	}
}

// registerMutationFlag adds --mutation to a command. Unless it is given, into is left alone.
func registerMutationFlag(cmd *cobra.Command, into *mlt.Mutation) {
	flag := &mutationFlag{use: func(spec mutation.Spec) { *into = spec.Mutation() }}
	flag.register(cmd, `how mlt's chains move: NAME[:key=value,...], from "metrolight mutations" (default adaptive)`)
}

// mutationFlag is --mutation. It hands on each value that it is given.
type mutationFlag struct {
	use  func(mutation.Spec)
	last mutation.Spec
}

func (f *mutationFlag) register(cmd *cobra.Command, usage string) {
	cmd.Flags().Var(f, "mutation", usage)
	suggest(cmd, "mutation", mutation.Names()...)
}

func (f *mutationFlag) Type() string   { return "SPEC" }
func (f *mutationFlag) String() string { return f.last.String() }

func (f *mutationFlag) Set(text string) (err error) {
	if f.last, err = mutation.Parse(text); err == nil {
		f.use(f.last)
	}
	return err
}
