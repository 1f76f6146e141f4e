package main

import (
	"fmt"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/blender"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/catalogue"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/oom"
	"github.com/metrolight/metrolight/internal/system/memory"
	"github.com/metrolight/metrolight/scene"
)

// loader is how the commands that take a scene get it.
type loader struct {
	options       scene.Options
	blend         blendFlags
	playback      playback
	strict, quiet bool

	warnings, cameras []string // of the last scene
	warned            map[string]bool

	mu    sync.Mutex // guards the rest during a load
	read  []use      // all the files of the scenes so far
	bytes int64
}

func (l *loader) register(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&l.strict, "strict", false, "treat warnings about the scene as errors")
	l.blend.register(cmd)
	l.playback.register(cmd)
	cmd.ValidArgsFunction = func(*cobra.Command, []string, string) (names []string, _ cobra.ShellCompDirective) {
		for _, entry := range catalogue.BuiltIn() {
			names = append(names, entry.Name+"\t"+entry.Description)
		}
		return names, cobra.ShellCompDirectiveDefault
	}
}

// load returns a scene, and prints its warnings.
func (l *loader) load(cmd *cobra.Command, name string) (*scene.Scene, error) {
	if blender.IsFile(name) {
		e, err := l.export(cmd, name)
		if err != nil {
			return nil, err
		}
		defer e.Close()
		return l.loadExport(cmd, name, e)
	}
	load := catalogue.Load
	if cmd.Flags().Changed("frame") {
		load = l.loadMoment
	} else if err := refusePlayback(cmd, name, "no --frame or --frames is given"); err != nil {
		return nil, err
	}
	s, err := l.await(cmd, name, load)
	if err != nil {
		return nil, err
	}
	l.warnings, l.cameras = s.Warnings(), s.Cameras()
	return s, l.report(cmd, name)
}

// report prints the warnings.
func (l *loader) report(cmd *cobra.Command, name string) error {
	for _, warning := range l.warnings {
		l.warnOnce(cmd, warning)
	}
	if l.strict && len(l.warnings) > 0 {
		return fmt.Errorf("%s: --strict makes the warnings above errors", name)
	}
	return nil
}

// warnOnce leaves out a warning that has been given, as most of a frame's have for the frame before.
func (l *loader) warnOnce(cmd *cobra.Command, warning string) {
	if l.warned == nil {
		l.warned = map[string]bool{}
	}
	if !l.warned[warning] {
		warn(cmd, warning)
	}
	l.warned[warning] = true
}

// await shows the progress of loading, and gives up at once on Ctrl-C, or when memory is about to run out.
func (l *loader) await(cmd *cobra.Command, name string, load func(string, scene.Options) (*scene.Scene, error)) (*scene.Scene, error) {
	if !l.quiet {
		defer showStatus(cmd.ErrOrStderr(), func(elapsed time.Duration) (string, float64) {
			l.mu.Lock()
			defer l.mu.Unlock()
			return fmt.Sprintf("%s: loading for %v, %s read", catalogue.Title(name), elapsed.Round(time.Second), memory.Format(l.bytes)), -1
		})()
	}
	var s *scene.Scene
	loaded := make(chan error, 1)
	l.options.OnRead, l.bytes = l.noteRead, 0
	exhausted, stop := oom.Watch(name + ": loading it")
	defer stop()
	go func() {
		var err error
		s, err = load(name, l.options)
		loaded <- err
	}()
	select {
	case <-cmd.Context().Done():
		return nil, cmd.Context().Err()
	case err := <-exhausted:
		return nil, err
	case err := <-loaded:
		return s, err
	}
}

func (l *loader) noteRead(path string, bytes int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.read, l.bytes = append(l.read, use{path, "a file of the scene"}), l.bytes+int64(bytes)
}

// oneScene checks that a command was given one argument.
func oneScene(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("%s takes one scene, a file or a name from \"metrolight scenes\", and was given %d", cmd.Name(), len(args))
	}
	return nil
}

func warn(cmd *cobra.Command, message string) { say(cmd, "warning: "+message) }
