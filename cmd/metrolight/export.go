package main

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/blender"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/catalogue"
)

// exportCommand is "metrolight export".
type exportCommand struct {
	loader        loader
	folder        string
	width, height int
}

func newExportCommand() *cobra.Command {
	x := new(exportCommand)
	cmd := &cobra.Command{
		Use:   "export SCENE.blend",
		Short: "Turn a .blend file into a scene that renders with no Blender",
		Long: `Turn a .blend file into a folder that holds scene.pbrt, and the meshes and images that it needs.

The folder can be moved, and gives the same picture as the .blend file. An earlier export in it is
replaced, and other files are left alone.`,
		Example: "  metrolight export shot.blend -o shot\n  metrolight render shot/scene.pbrt",
		Args:    oneScene,
		RunE:    func(cmd *cobra.Command, args []string) error { return x.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVarP(&x.folder, "output", "o", "", "the `DIR` to write to (default out/SCENE)")
	flags.StringVar(&x.loader.options.Camera, "camera", "", "use the camera of this `NAME` or number (default the active one)")
	flags.Var(resolutionFlag{&x.width, &x.height}, "resolution", "the size of the film, or its width (default the scene's)")
	x.loader.register(cmd)
	for _, name := range playbackFlags { // which are for glTF
		cmd.Flag(name).Hidden = true
	}
	flags.BoolVarP(&x.loader.quiet, "quiet", "q", false, "print only warnings and errors")
	return cmd
}

func (x *exportCommand) run(cmd *cobra.Command, name string) error {
	switch {
	case !blender.IsFile(name):
		return fmt.Errorf("%s is not a .blend file, and other scenes need no export", name)
	case isFile(x.folder):
		return fmt.Errorf("%s is a file, and an export is a folder", x.folder)
	case x.folder == "" && cmd.Flags().Changed("output"):
		return errors.New("name the folder with --output")
	case x.folder == "":
		x.folder = filepath.Join("out", catalogue.Title(name))
	}
	e, err := x.loader.export(cmd, name)
	if err != nil {
		return err
	}
	defer e.Close()
	x.loader.warnings = exportWarnings(name, e)
	if err := x.loader.report(cmd, name); err != nil {
		return err
	}
	if err := e.CopyTo(x.folder); err != nil || x.loader.quiet {
		return err
	}
	line := filepath.Join(x.folder, blender.SceneFile)
	if e.Transparent {
		line += ", to be rendered with --transparent"
	}
	_, err = fmt.Fprintln(cmd.OutOrStdout(), line)
	return err
}
