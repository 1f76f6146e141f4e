package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"time"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/blender"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/catalogue"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/frames"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/printable"
	"github.com/metrolight/metrolight/scene"
)

// blendFlags say how a .blend file is exported.
type blendFlags struct {
	exporter blender.Exporter
	settings blender.Settings
	frame    int
}

// blenderVariable stands in for --blender.
const blenderVariable = "METROLIGHT_BLENDER"

func (b *blendFlags) register(cmd *cobra.Command) {
	b.exporter.Cache = blender.DefaultCache()
	cmd.Flags().StringVar(&b.exporter.Program, "blender", "", "read a .blend file with the Blender at `PATH` (default $"+blenderVariable+", or the one that is installed)")
	cmd.Flags().IntVar(&b.frame, "frame", 0, "take frame `N` of a .blend file (default its current one) or of a glTF file's animation")
}

// chosenFrame returns the value of --frame, or nil.
func (l *loader) chosenFrame(cmd *cobra.Command) *int {
	if cmd.Flags().Changed("frame") {
		return &l.blend.frame
	}
	return nil
}

// export returns the scene of a .blend file, for the caller to close.
func (l *loader) export(cmd *cobra.Command, name string) (*blender.Export, error) {
	return l.exportFrame(cmd, name, l.chosenFrame(cmd))
}

// exportFrame is export for some frame, or for the file's current one if that is nil.
func (l *loader) exportFrame(cmd *cobra.Command, name string, frame *int) (*blender.Export, error) {
	if err := refusePlayback(cmd, name, "a .blend file has its own frames"); err != nil {
		return nil, err
	}
	exporter, settings := l.blend.exporter, l.blend.settings
	exporter.Program, settings.Camera = cmp.Or(exporter.Program, os.Getenv(blenderVariable)), l.options.Camera
	if settings.Frame = frame; frame != nil && (*frame < -frames.Max || *frame > frames.Max) {
		return nil, fmt.Errorf("--frame must be between %d and %d", -frames.Max, frames.Max)
	}
	// The size decides how the sensor fits the film, and how finely textures are baked.
	if size, ok := cmd.Flag("resolution").Value.(resolutionFlag); ok {
		settings.Width, settings.Height = *size.width, *size.height
	}
	if !l.quiet {
		defer showStatus(cmd.ErrOrStderr(), func(elapsed time.Duration) (string, float64) {
			return fmt.Sprintf("%s: exporting from Blender for %v", catalogue.Title(name), elapsed.Round(time.Second)), -1
		})()
	}
	return exporter.Export(cmd.Context(), name, settings)
}

// loadExport is like load, for a .blend file that has been exported.
func (l *loader) loadExport(cmd *cobra.Command, name string, e *blender.Export) (*scene.Scene, error) {
	return l.readExport(cmd, name, e, func(o scene.Options) (*scene.Scene, error) { return o.Load(e.Scene()) })
}

// readExport is loadExport with a function that reads the scene, and perhaps the exports of other frames with it.
func (l *loader) readExport(cmd *cobra.Command, name string, e *blender.Export, read func(scene.Options) (*scene.Scene, error)) (*scene.Scene, error) {
	l.read = append(l.read, usesOf("a file of the scene", append([]string{name}, e.Sources...)...)...)
	s, err := l.await(cmd, name, func(_ string, o scene.Options) (*scene.Scene, error) {
		o.Camera = "" // the export has no other
		return read(o)
	})
	// The folders of all exports lie side by side.
	place := regexp.MustCompile(regexp.QuoteMeta(filepath.Dir(e.Folder)) + `[/\\]?[\w-]+[/\\]` + regexp.QuoteMeta(blender.SceneFile) + `(:\d+)*`)
	if err != nil {
		if cmd.Context().Err() == nil {
			err = errors.New(place.ReplaceAllLiteralString(err.Error(), name))
		}
		return nil, err
	}
	l.cameras, l.warnings = e.Cameras, exportWarnings(name, e)
	for _, warning := range s.Warnings() {
		l.warnings = append(l.warnings, place.ReplaceAllLiteralString(warning, name))
	}
	// The film's setting is the default of the flag, which submit then hands on.
	if flag := cmd.Flag("transparent"); e.Transparent && flag != nil && !flag.Changed {
		if err := cmd.Flags().Set(flag.Name, "true"); err != nil {
			return nil, err
		}
	}
	return s, l.report(cmd, name)
}

func exportWarnings(name string, e *blender.Export) (warnings []string) {
	for _, warning := range e.Warnings {
		warnings = append(warnings, name+": "+printable.Line(warning))
	}
	return warnings
}
