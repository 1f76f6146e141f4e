package main

import (
	"cmp"
	"fmt"
	"image"
	"image/png"
	"io"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/catalogue"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/export"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/sheets"
	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/system/atomicfile"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

// inspectCommand is "metrolight inspect".
type inspectCommand struct {
	renderFlags
	folder string
}

const (
	inspectedWidth  = 240 // of each picture on a sheet, unless --resolution says otherwise
	inspectedDepths = 6   // how many a sheet has, unless --max-depth does
	maxStrategies   = 300
)

// inspectedFiles are what it writes.
var inspectedFiles = [...]string{"depths.png", "strategies.png", "strategies-unweighted.png", "mutations.png", "layers.exr"}

func newInspectCommand() *cobra.Command {
	c := new(inspectCommand)
	cmd := &cobra.Command{
		Use:   "inspect SCENE",
		Short: "Draw a scene's light by depth and by strategy, and maps of its chains' steps",
		Long: `Draw what goes on inside a render, as sheets in a folder:

  depths.png                 the light by how often it has scattered
  strategies.png             what each bidirectional strategy finds, with its MIS weights
  strategies-unweighted.png  the same without them
  mutations.png              where each kind of step was tried, and how often it was accepted
  layers.exr                 the numbers of all those pictures

The first three are by bidirectional path tracing, and show six depths unless --max-depth is given.
The maps are of a render by --integrator and --mutation. The default leaves chains only the light
that is hard to find, which may be none: --chains-only gives them all of it.`,
		Example: "  metrolight inspect cornell --chains-only\n  metrolight inspect door --min-depth 2 --spp 256 -o door-inside",
		Args:    oneScene,
		RunE:    func(cmd *cobra.Command, args []string) error { return c.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVarP(&c.folder, "output", "o", "", "the `FOLDER` to write to (default out/SCENE-inside)")
	flags.IntVar(&c.options.SamplesPerPixel, "spp", 64, "take `N` samples a pixel for the sheets, and as many samples and mutations for the maps")
	flags.BoolVarP(&c.outputs.quiet, "quiet", "q", false, "print only warnings and errors")
	c.outputs.registerLook(cmd)
	c.registerIntegrator(cmd)
	c.registerScene(cmd)
	cmd.Flag("resolution").Usage = fmt.Sprintf("the size of each picture, or its width (default a width of %d at most)", inspectedWidth)
	explainStrayWords(cmd)
	return cmd
}

func (c *inspectCommand) run(cmd *cobra.Command, name string) error {
	title := catalogue.Title(name)
	var files []string
	for _, file := range inspectedFiles {
		files = append(files, filepath.Join(cmp.Or(c.folder, filepath.Join("out", title+"-inside")), file))
	}
	s, err := c.loadFor(cmd, name, files)
	if err != nil {
		return err
	}
	parts, mapped, err := c.render(cmd, title, s)
	if err != nil {
		return err
	}
	light := sheets.NewLight(title, parts, c.outputs.look)
	if light.Sum().IsBlack() {
		warn(cmd, "no light reached the camera at these depths, so the sheets are black")
	}
	for i, encode := range [len(inspectedFiles)]func(io.Writer) error{
		asPNG(light.Depths()), asPNG(light.Strategies(true)), asPNG(light.Strategies(false)), asPNG(sheets.Mutations(title, mapped, c.outputs.look)),
		func(w io.Writer) error {
			return imageio.EncodeEXR(w, export.Inside(light.Sum(), parts, mapped.Mutations))
		},
	} {
		if err := atomicfile.Write(files[i], encode); err != nil {
			return err
		}
		if !c.outputs.quiet {
			fmt.Fprintln(cmd.OutOrStdout(), files[i])
		}
	}
	return nil
}

func asPNG(m image.Image) func(io.Writer) error {
	return func(w io.Writer) error { return png.Encode(w, m) }
}

// loadFor checks the flags, and that some files can be written, and returns the scene.
func (r *renderFlags) loadFor(cmd *cobra.Command, name string, files []string) (*scene.Scene, error) {
	if err := cmp.Or(r.check(cmd), r.options.Check(), r.outputs.look.Check()); err != nil {
		return nil, err
	}
	for _, file := range files {
		if err := atomicfile.Check(file); err != nil {
			return nil, err
		}
	}
	s, err := r.loader.load(cmd, name)
	if err != nil {
		return nil, err
	}
	return s, checkOverwrites(r.loader.read, usesOf("an output", files...))
}

// showWork says what is being done, if that takes long, until stop is called.
func (r *renderFlags) showWork(cmd *cobra.Command, what string) (stop func()) {
	if r.outputs.quiet {
		return func() {}
	}
	return showStatus(cmd.ErrOrStderr(), func(elapsed time.Duration) (string, float64) {
		return fmt.Sprintf("%s for %v", what, elapsed.Round(time.Second)), -1
	})
}

// render returns the light in its parts, and a picture that has the maps.
func (c *inspectCommand) render(cmd *cobra.Command, title string, s *scene.Scene) (*render.Breakdown, *render.Image, error) {
	defer c.showWork(cmd, title+": rendering")()
	o, summary := c.options, s.Summary()
	if o.Width == 0 {
		o.Width = min(summary.Width, inspectedWidth)
	}
	shallow := o
	shallow.MaxDepth = cmp.Or(o.MaxDepth, new(min(summary.MaxDepth, o.MinDepth+inspectedDepths-1)))
	if least, most := o.MinDepth, *shallow.MaxDepth; least <= most && (most-least+1)*(least+most+4)/2 > maxStrategies {
		return nil, nil, fmt.Errorf("the depths from %d to %d have more than the %d strategies that a sheet holds: bring --min-depth and --max-depth closer", least, most, maxStrategies)
	}
	parts, err := render.BreakDown(cmd.Context(), s, shallow)
	if err != nil {
		return nil, nil, err
	}
	o.MapMutations, o.Abandon, o.Layers = true, true, []render.Layer{}
	mapped, err := render.Render(cmd.Context(), s, o)
	return parts, mapped, err
}
