package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/catalogue"
	"github.com/metrolight/metrolight/scene"
)

// loader is how the commands that take a scene get it.
type loader struct{ strict bool }

func (l *loader) register(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&l.strict, "strict", false, "treat warnings about the scene as errors")
	cmd.ValidArgsFunction = func(*cobra.Command, []string, string) (names []string, _ cobra.ShellCompDirective) {
		for _, entry := range catalogue.BuiltIn() {
			names = append(names, entry.Name+"\t"+entry.Description)
		}
		return names, cobra.ShellCompDirectiveDefault
	}
}

// load returns a scene, and prints its warnings. It gives up at once on Ctrl-C.
func (l *loader) load(cmd *cobra.Command, name string) (*scene.Scene, error) {
	var s *scene.Scene
	loaded := make(chan error, 1)
	go func() {
		var err error
		s, err = catalogue.Load(name)
		loaded <- err
	}()
	select {
	case <-cmd.Context().Done():
		return nil, cmd.Context().Err()
	case err := <-loaded:
		if err != nil {
			return nil, err
		}
	}
	warnings := s.Warnings()
	for _, warning := range warnings {
		warn(cmd, warning)
	}
	if l.strict && len(warnings) > 0 {
		return nil, fmt.Errorf("%s: --strict makes the warnings above errors", name)
	}
	return s, nil
}

// oneScene checks that a command was given one argument.
func oneScene(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("%s takes one scene, a file or a name from \"metrolight scenes\", and was given %d", cmd.Name(), len(args))
	}
	return nil
}

func warn(cmd *cobra.Command, message string) { fmt.Fprintln(cmd.ErrOrStderr(), "warning:", message) }
