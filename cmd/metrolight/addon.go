package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/blender"
	"github.com/metrolight/metrolight/internal/system/atomicfile"
)

func newAddonCommand() *cobra.Command {
	var path string
	cmd := &cobra.Command{
		Use:   "addon",
		Short: "Write the Blender extension that makes Metrolight a render engine",
		Long: `Write an extension for Blender 4.2 or later, which holds a copy of this program.

Drag it into Blender's window, and choose Metrolight as the render engine. It works on
the kind of system and processor that this program was built for.`,
		Example: "  metrolight addon -o metrolight.zip\n  blender --command extension install-file --repo user_default --enable metrolight.zip",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if !strings.EqualFold(filepath.Ext(path), ".zip") {
				return fmt.Errorf("Blender installs only a file whose name ends in .zip, and %q does not", path) //nolint:staticcheck // It is a name.
			}
			program, err := os.Executable()
			if err != nil {
				return err
			}
			if err := atomicfile.Write(path, func(w io.Writer) error { return blender.WriteExtension(w, program) }); err != nil {
				return err
			}
			_, err = fmt.Fprintln(cmd.OutOrStdout(), path+": drag it into Blender's window to install it")
			return err
		},
	}
	cmd.Flags().StringVarP(&path, "output", "o", "metrolight.zip", "the `FILE` to write")
	return cmd
}
