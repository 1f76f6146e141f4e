package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"path/filepath"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/catalogue"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/export"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/quantity"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/sheets"
	"github.com/metrolight/metrolight/internal/system/atomicfile"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

// traceCommand is "metrolight trace".
type traceCommand struct {
	renderFlags
	files             []string
	pixel             image.Point
	samples, families int
}

func newTraceCommand() *cobra.Command {
	c := new(traceCommand)
	cmd := &cobra.Command{
		Use:   "trace SCENE --pixel X,Y",
		Short: "List or draw the paths that carry most of a pixel's light",
		Long: `List the paths that carry most of a pixel's light.

Paths that meet the same materials in the same order make a family. For each of the brightest
families it gives the share of the pixel's light, and one path. A .json file has that path's
vertices, materials, strategy, MIS weight and primary samples. A .png has the paths over the picture.`,
		Example: "  metrolight trace door --pixel 200,330\n  metrolight trace door --pixel 200,330 -o paths.json -o paths.png",
		Args:    oneScene,
		RunE:    func(cmd *cobra.Command, args []string) error { return c.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.Var(&textFlag{parse: c.parsePixel}, "pixel", "the pixel at `X,Y`, from 0,0 at the top left of the picture")
	flags.StringArrayVarP(&c.files, "output", "o", nil, "a `FILE` to write: .json or .png; may be repeated")
	flags.IntVar(&c.families, "paths", 12, "list `N` families at most")
	flags.IntVar(&c.samples, "spp", 16384, "search the pixel with `N` samples")
	flags.DurationVar(&c.options.Time, "time", 3*time.Second, "how long to render the picture under the paths of a .png")
	flags.BoolVarP(&c.outputs.quiet, "quiet", "q", false, "print only warnings and errors")
	c.outputs.registerLook(cmd)
	c.registerScene(cmd)
	explainStrayWords(cmd)
	return cmd
}

func (c *traceCommand) parsePixel(text string) error {
	x := quantity.Numbers(text)
	isWhole := func(x float64) bool { return x == math.Trunc(x) && math.Abs(x) <= math.MaxInt32 }
	if len(x) != 2 || !isWhole(x[0]) || !isWhole(x[1]) {
		return errors.New("want two whole numbers, such as 320,200")
	}
	c.pixel = image.Pt(int(x[0]), int(x[1]))
	return nil
}

func extension(file string) string { return strings.ToLower(filepath.Ext(file)) }

// checkOwnFlags finds what is wrong with the flags that a render does not have.
func (c *traceCommand) checkOwnFlags(cmd *cobra.Command) error {
	for _, file := range c.files {
		if kind := extension(file); kind != ".json" && kind != ".png" {
			return fmt.Errorf("cannot write %s: the name must end in .json or .png", file)
		}
	}
	switch {
	case !cmd.Flags().Changed("pixel"):
		return errors.New("say which pixel to trace with --pixel X,Y")
	case c.families < 1:
		return errors.New("--paths must be more than zero")
	}
	return nil
}

func (c *traceCommand) run(cmd *cobra.Command, name string) error {
	if err := c.checkOwnFlags(cmd); err != nil {
		return err
	}
	s, err := c.loadFor(cmd, name, c.files)
	if err != nil {
		return err
	}
	space, err := render.NewPathSpace(s, c.options)
	if err != nil {
		return err
	}
	title := catalogue.Title(name)
	stop := c.showWork(cmd, title+": tracing")
	defer stop()
	pixel, err := space.Trace(cmd.Context(), c.pixel, c.samples, c.families)
	if err != nil {
		return err
	}
	for _, file := range c.files {
		encode := func(w io.Writer) error {
			encoder := json.NewEncoder(w)
			encoder.SetIndent("", "  ")
			return encoder.Encode(pixel)
		}
		if extension(file) == ".png" {
			if encode, err = c.draw(cmd, title, s, space, pixel); err != nil {
				return err
			}
		}
		if err := atomicfile.Write(file, encode); err != nil {
			return err
		}
	}
	if stop(); len(pixel.Families) == 0 {
		warn(cmd, "no path to this pixel was found: it has no light, or needs a larger --spp, or has a caustic that only merging finds")
	}
	if c.outputs.quiet || len(pixel.Families) == 0 {
		return nil
	}
	return listFamilies(cmd.OutOrStdout(), pixel)
}

// draw renders the picture, and returns what writes it with the paths over it.
func (c *traceCommand) draw(cmd *cobra.Command, title string, s *scene.Scene, space *render.PathSpace, pixel *render.PixelPaths) (func(io.Writer) error, error) {
	o := c.options
	o.Denoise, o.Abandon, o.Layers = true, true, []render.Layer{}
	m, err := render.Render(cmd.Context(), s, o)
	if err != nil {
		return nil, err
	}
	return asPNG(sheets.Paths(title, c.outputs.look.Show(export.Image(m)), space, pixel)), nil
}

func listFamilies(w io.Writer, pixel *render.PixelPaths) error {
	table, rest := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0), 1.0
	fmt.Fprintf(table, "pixel %d,%d has a radiance of %.4g\n", pixel.Pixel[0], pixel.Pixel[1], pixel.Colour)
	fmt.Fprintln(table, "share\tfound\ts,t\tweight\tfrom the camera to the light")
	for _, f := range pixel.Families {
		fmt.Fprintf(table, "%.1f%%\t%d\t%d,%d\t%.2f\t%s\n", 100*f.Share, f.Found, f.Path.Strategy.S, f.Path.Strategy.T, f.Path.Weight, sheets.Route(f.Path))
		rest -= f.Share
	}
	if rest >= 0.0005 {
		fmt.Fprintf(table, "%.1f%%\t\t\t\tall other families\n", 100*rest)
	}
	return table.Flush()
}
