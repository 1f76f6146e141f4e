package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/blender"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/printable"
	"github.com/metrolight/metrolight/render"
)

// engineCommand is "metrolight engine", which the add-on runs for each picture.
// Their protocol is told at [blender.Stream].
type engineCommand struct {
	renderFlags
	previews bool

	stream   *blender.Stream
	progress renderProgress
	loaded   atomic.Bool
}

func newEngineCommand() *cobra.Command {
	e := &engineCommand{progress: renderProgress{title: "Metrolight"}}
	cmd := &cobra.Command{
		Use:    "engine",
		Short:  "Render for the Blender add-on, which talks to it through its standard streams",
		Hidden: true,
		Args:   cobra.NoArgs,
		RunE:   func(cmd *cobra.Command, _ []string) error { return e.run(cmd) },
	}
	e.register(cmd)
	flags, settings := cmd.Flags(), &e.loader.blend.settings
	flags.Float64Var(&e.options.Noise, "noise", 0, "stop when the estimated noise falls to `X`")
	flags.StringVar(&settings.Scene, "scene", "", "render the scene of this `NAME`")
	flags.StringVar(&settings.ViewLayer, "view-layer", "", "render the view layer of this `NAME`")
	flags.BoolVar(&e.previews, "previews", false, "send the picture as it converges")
	return cmd
}

func (e *engineCommand) run(cmd *cobra.Command) error {
	e.outputs.quiet = true
	e.applyFinish()
	if err := cmp.Or(e.check(cmd), e.options.Check()); err != nil {
		return err
	}
	// The folder is made here, so that it goes even if Blender is killed.
	folder, err := os.MkdirTemp("", "metrolight-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	e.stream = blender.NewStream(printable.Raw(cmd.OutOrStdout()))
	if err := e.stream.SendFolder(folder); err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(cmd.Context())
	defer cancel()
	cmd.SetContext(ctx)
	saved := make(chan struct{})
	go func() {
		defer cancel()
		input := bufio.NewReader(cmd.InOrStdin())
		if _, err := input.ReadString('\n'); err == nil {
			close(saved)
			_, _ = io.Copy(io.Discard, input) // however the input ends, the render does
		}
	}()
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-saved:
	}
	defer e.stream.KeepSendingStatus(e.describe)()
	return e.render(cmd, folder)
}

func (e *engineCommand) describe() (text string, done float64) {
	if !e.loaded.Load() {
		return "Metrolight: exporting and loading the scene", 0
	}
	return e.progress.describe(0)
}

// render renders the copy that the add-on has saved in a folder.
func (e *engineCommand) render(cmd *cobra.Command, folder string) error {
	blend := &e.loader.blend
	blend.exporter.Cache, blend.exporter.Scratch, blend.settings.Session = "", folder, folder
	s, err := e.loader.load(cmd, filepath.Join(folder, "scene.blend"))
	if err != nil {
		return err
	}
	e.loaded.Store(true)
	e.options.Transparent = e.outputs.finish.Transparent
	width, height, need, err := e.need(s)
	if err != nil {
		return err
	}
	makeRoom(need)
	if err := checkRoom(width, height, need); err != nil {
		return err
	}
	e.options.Progress = e.watch()
	picture, err := render.Render(cmd.Context(), s, e.options)
	if picture == nil {
		return err
	}
	for _, warning := range picture.Warnings {
		warn(cmd, warning)
	}
	if errors.Is(err, context.Canceled) { // which is how the user says that the picture is good enough
		err = nil
	}
	return cmp.Or(e.stream.SendPicture(picture, true), err)
}

// watch returns the function that is told of progress. Its previews take at most a tenth of the time.
func (e *engineCommand) watch() func(render.Progress) {
	const shortestGap = 500 * time.Millisecond
	var next time.Time
	return func(p render.Progress) {
		e.progress.update(p)
		if start := time.Now(); e.previews && start.After(next) {
			_ = e.stream.SendPicture(p.Preview(e.options.Denoise), false) // if Blender has gone, the input ends too
			next = time.Now().Add(max(9*time.Since(start), shortestGap))
		}
	}
}
