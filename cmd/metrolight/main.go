// Command metrolight renders scenes with Metropolis light transport.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/oom"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/printable"
	"github.com/metrolight/metrolight/internal/system/hugepage"
)

// Exit statuses other than success.
const (
	statusFailed      = 1
	statusInterrupted = 130 // as shells report Ctrl-C
	statusBrokenPipe  = 141 // as shells report SIGPIPE
)

func main() {
	if status, supervised, err := oom.Supervise(); err != nil {
		fail(err)
	} else if supervised {
		os.Exit(status)
	}
	hugepage.PrepareHeap()
	root := newRootCommand()
	root.SetOut(printable.Writer{To: os.Stdout})
	root.SetErr(printable.Writer{To: os.Stderr})
	root.SetArgs(attachValues(os.Args[1:]))
	switch err := root.ExecuteContext(watchSignals()); {
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(os.Stderr, "metrolight: interrupted")
		os.Exit(statusInterrupted)
	case errors.Is(err, syscall.EPIPE): // whoever read the output has seen enough
		os.Exit(statusBrokenPipe)
	case err != nil:
		if first := os.Args[min(1, len(os.Args)-1)]; strings.HasPrefix(err.Error(), "unknown command") && isFile(first) {
			err = fmt.Errorf("%s is a file, not a command; did you mean \"metrolight render %[1]s\"?", first)
		}
		fail(err)
	}
}

func fail(err error) {
	fmt.Fprintln(printable.Writer{To: os.Stderr}, "metrolight:", err)
	os.Exit(statusFailed)
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "metrolight",
		Short:         "A spectral Metropolis light transport renderer",
		Example:       "  metrolight render door\n  metrolight view model.glb\n  metrolight render scene.pbrt --time 2m -o picture.exr",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("metrolight {{.Version}}\n")
	root.AddCommand(
		newRenderCommand(), newViewCommand(), newMergeCommand(), newSubmitCommand(),
		newScenesCommand(), newCheckCommand(), newDiffCommand(),
		newExportCommand(), newAddonCommand(), newEngineCommand(),
		newInspectCommand(), newTraceCommand(),
		newBenchCommand(), newMutationsCommand(), newFiguresCommand(), newVersionCommand(),
	)
	root.SetFlagErrorFunc(explainFlagError)
	for _, cmd := range root.Commands() {
		makeLenient(cmd)
	}
	return root
}
