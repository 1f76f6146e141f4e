package main

import (
	"cmp"
	"fmt"
	"runtime"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/internal/imaging/picture"
)

// checkCommand is "metrolight check".
type checkCommand struct{ renderFlags }

func newCheckCommand() *cobra.Command {
	c := new(checkCommand)
	cmd := &cobra.Command{
		Use:   "check SCENE",
		Short: "Load a scene, and say what is in it, what is not supported, and what memory it needs",
		Long: `Load a scene, and say what is in it, what is not supported, and what memory it needs.

It takes the flags of a render, and gives the memory that that render would take. It writes nothing.`,
		Args: oneScene,
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd, args[0]) },
	}
	c.register(cmd)
	cmd.Flags().StringVar(&c.options.Checkpoint.Path, "checkpoint", "", "allow for the memory of a render that is kept in `FILE`, which is not opened")
	return cmd
}

func (c *checkCommand) run(cmd *cobra.Command, name string) error {
	c.applyFinish()
	c.outputs.checkpointed = c.options.Checkpoint.Path != ""
	if err := cmp.Or(c.check(cmd), c.options.Check(), c.outputs.open()); err != nil {
		return err
	}
	before, start := liveBytes(), time.Now()
	s, err := c.loader.load(cmd, name)
	if err != nil {
		return err
	}
	c.applyFinish() // a .blend file may have a transparent film
	elapsed, sceneBytes := time.Since(start), max(liveBytes()-before, 0)
	width, height, need, err := c.need(s)
	if err != nil {
		return err
	}
	if len(c.outputs.paths) == 0 {
		need += int64(width*height) * picture.ScreenBytes
	}
	peak := forecastPeak(need)
	if err := checkRoom(width, height, need); err != nil {
		warn(cmd, err.Error())
	}

	summary := s.Summary()
	table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "film\t%dx%d\nmax depth\t%d\n", width, height, *cmp.Or(c.options.MaxDepth, &summary.MaxDepth))
	fmt.Fprintf(table, "triangles\t%d\nquadrics\t%d\ninstances\t%d\n", summary.Triangles, summary.Quadrics, summary.Instances)
	if summary.Curves > 0 {
		fmt.Fprintf(table, "curves\t%d\n", summary.Curves)
	}
	fmt.Fprintf(table, "lights\t%d\nmaterials\t%d\nmedia\t%d\nlit by\t%s\n", summary.Lights, summary.Materials, summary.Media, summary.Lighting)
	if c.outputs.wantsLights() {
		groups, _ := c.options.LightNames(s) // need has checked the options
		fmt.Fprintf(table, "light groups\t%s\n", strings.Join(groups, ", "))
	}
	if cameras := c.loader.cameras; len(cameras) > 0 {
		fmt.Fprintf(table, "cameras\t%s\n", strings.Join(cameras, ", "))
	}
	fmt.Fprintf(table, "memory\t%.1f MB\n  loaded scene\t%.1f MB\n  rendering\t%.1f MB\n", float64(peak)/1e6, float64(sceneBytes)/1e6, float64(need)/1e6)
	fmt.Fprintf(table, "loaded in\t%.2f s\nwarnings\t%d\n", elapsed.Seconds(), len(c.loader.warnings))
	return table.Flush()
}

// liveBytes returns the size of the heap, less its garbage.
func liveBytes() int64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}
