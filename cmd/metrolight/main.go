// Command metrolight renders scenes with Metropolis light transport.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

// Exit statuses other than success.
const (
	statusFailed      = 1
	statusInterrupted = 130 // as shells report Ctrl-C
)

func main() {
	// The first signal asks a command to wind up. A second one ends it at once.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)

	switch err := newRootCommand().ExecuteContext(ctx); {
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(os.Stderr, "metrolight: interrupted")
		os.Exit(statusInterrupted)
	case err != nil:
		fmt.Fprintln(os.Stderr, "metrolight:", err)
		os.Exit(statusFailed)
	}
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "metrolight",
		Short:         "A spectral Metropolis light transport renderer",
		Example:       "  metrolight render door\n  metrolight render scene.pbrt --time 2m -o picture.exr",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("metrolight {{.Version}}\n")
	root.AddCommand(
		newRenderCommand(), newMergeCommand(), newSubmitCommand(),
		newScenesCommand(), newCheckCommand(), newDiffCommand(),
		newBenchCommand(), newMutationsCommand(), newFiguresCommand(), newVersionCommand(),
	)
	return root
}
