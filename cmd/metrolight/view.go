package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/blender"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/catalogue"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/oom"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/preview"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/viewer"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

// viewCommand is "metrolight view".
type viewCommand struct {
	renderFlags
	address string
	noOpen  bool
}

// flagsForFiles are those of a render that mean nothing to a viewer. They are refused in words, since people turn one command into the other.
var flagsForFiles = []string{"output", "stats", "checkpoint-every", "time"}

func newViewCommand() *cobra.Command {
	v := new(viewCommand)
	cmd := &cobra.Command{
		Use:   "view SCENE",
		Short: "Look around a scene in the browser, and find the flags for its render",
		Long: `Open a scene in the browser, and render it for as long as the page is open.

Drag to move the camera, and click to focus. Saving any file of the scene loads it again.
The page shows the "metrolight render" command that makes its picture. Ctrl-C ends the viewer.`,
		Example: `  metrolight view drinks --denoise
  metrolight view model.glb --sky field.hdr --ground --tonemap agx
  metrolight view shot.blend --resolution 960 --address 8080 --no-open`,
		Args: oneScene,
		RunE: func(cmd *cobra.Command, args []string) error { return v.run(cmd, args[0]) },
	}
	cmd.Flags().StringVar(&v.address, "address", preview.DefaultAddress, "serve the page at `ADDRESS`, which is a port, or a host and port")
	cmd.Flags().BoolVar(&v.noOpen, "no-open", false, "only print the address, and open no browser")
	v.register(cmd)
	for _, name := range flagsForFiles {
		cmd.Flag(name).Hidden = true
	}
	cmd.Flag("layers").Usage = "with the `LIST` lights, start with a slider for each light group"
	return cmd
}

func (v *viewCommand) run(cmd *cobra.Command, name string) error {
	if err := v.prepare(cmd, name); err != nil {
		return err
	}
	server, err := preview.Listen(v.address, preview.Options{Title: catalogue.Title(name), Look: v.outputs.pageLook(), Private: true})
	if err != nil {
		return err
	}
	defer server.Close()
	stderr := cmd.ErrOrStderr()
	session := viewer.New(server, viewer.Config{
		Command: v.renderCommand(cmd, name), Staging: v.loader.options, Options: v.options,
		Load:   func(o scene.Options) viewer.Loaded { return v.load(cmd, name, o) },
		Report: func(err error) { fmt.Fprintln(stderr, "metrolight:", err) },
	})
	fmt.Fprintln(stderr, "view:", server.URL())
	if server.IsPublic() {
		warn(cmd, "the page is served without TLS, and anyone who learns its address can use it")
	}
	if !v.noOpen {
		if err := openBrowser(server.URL()); err != nil {
			warn(cmd, fmt.Sprintf("no browser was opened: %v", err))
		}
	}
	if err := session.Run(cmd.Context()); err != nil {
		return err
	}
	if command := server.Command(); command != "" && !v.outputs.quiet {
		fmt.Fprintln(cmd.OutOrStdout(), command)
	}
	server.End(preview.Ending{Cause: preview.Stopped})
	return nil
}

// prepare finds what is wrong with the flags. A mistake in the scene is for the page to show, but a scene that is not there is not.
func (v *viewCommand) prepare(cmd *cobra.Command, name string) error {
	for _, flag := range flagsForFiles {
		if cmd.Flags().Changed(flag) {
			return fmt.Errorf("view writes no files and has no limit on time, so it takes no --%s; add that to the command that its page shows", flag)
		}
	}
	if slices.ContainsFunc(v.outputs.finish.Layers, func(l render.Layer) bool { return l != render.Lights }) {
		return errors.New("view shows no layers but lights, which gives each light group a slider")
	}
	if err := cmp.Or(v.check(cmd), v.options.Check(), v.outputs.look.Check()); err != nil {
		return err
	}
	v.options.Layers, v.options.MayRelight = []render.Layer{}, v.outputs.wantsLights() // and none of the layers that the scene's film asks for
	if isFile(name) || isBuiltIn(name) {
		return nil
	}
	_, err := catalogue.Load(name, scene.Options{})
	return err
}

// renderCommand returns the command for a render with the flags that were given, less those that the page controls.
func (v *viewCommand) renderCommand(cmd *cobra.Command, name string) []string {
	if strings.HasPrefix(name, "-") {
		name = "./" + name
	}
	words := []string{cmd.Root().Name(), "render", name}
	leftOut := slices.Concat(viewer.Flags, preview.LookFlags, []string{"address", "no-open", "quiet", "threads", "layers"})
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		switch value := flag.Value.String(); {
		case slices.Contains(leftOut, flag.Name):
		case flag.Value.Type() == "bool" && value == "true":
			words = append(words, "--"+flag.Name)
		default:
			words = append(words, "--"+flag.Name+"="+value)
		}
	})
	return words
}

// load reads the scene as a render would. The terminal is told of the first load alone, and the page of all.
func (v *viewCommand) load(cmd *cobra.Command, name string, o scene.Options) (result viewer.Loaded) {
	l := &loader{options: o, blend: v.loader.blend, playback: v.loader.playback, strict: v.loader.strict, quiet: v.loader.quiet}
	defer cmd.SetErr(io.Discard)
	var named []string // the files of a .blend file, whose export is all that the loader reads
	if blender.IsFile(name) {
		result, named = v.loadBlend(cmd, l, name)
	} else {
		l.options.OnMissing = func(path string) { l.noteRead(path, 0) }
		result.Scene, result.Err = l.load(cmd, name)
		result.Transparent = v.outputs.finish.Transparent
		named = l.paths()
	}
	result.Files, result.Warnings = append(named, name), l.warnings
	if o.Sky.Image != "" {
		result.Files = append(result.Files, o.Sky.Image)
	}
	if l.strict && result.Scene != nil && result.Err != nil { // whose words are about the warnings above it
		result.Err = fmt.Errorf("%s\n%w", strings.Join(l.warnings, "\n"), result.Err)
	}
	if result.Err == nil {
		if err := v.checkLights(result.Scene); err != nil { // which the sky and the sun on the page may yet mend
			warn(cmd, err.Error())
			result.Warnings = append(result.Warnings, err.Error())
		}
	}
	_, result.Fatal = errors.AsType[oom.Error](result.Err)
	return result
}

func (v *viewCommand) loadBlend(cmd *cobra.Command, l *loader, name string) (result viewer.Loaded, sources []string) {
	e, err := l.export(cmd, name)
	if err != nil {
		return viewer.Loaded{Err: err}, nil
	}
	defer e.Close()

	// The film's setting becomes the flag's, but only until the file is saved with another.
	flag, given := cmd.Flag("transparent"), v.outputs.finish.Transparent
	defer func(changed bool) { flag.Changed, v.outputs.finish.Transparent = changed, given }(flag.Changed)
	result.Scene, result.Err = l.loadExport(cmd, name, e)
	result.Transparent = v.outputs.finish.Transparent
	return result, e.Sources
}

// paths returns those of the files that have been read so far.
func (l *loader) paths() (paths []string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, file := range l.read {
		paths = append(paths, file.path)
	}
	return paths
}
