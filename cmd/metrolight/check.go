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
	"github.com/metrolight/metrolight/render"
)

// checkCommand is "metrolight check".
type checkCommand struct {
	loader  loader
	options render.Options
}

func newCheckCommand() *cobra.Command {
	c := new(checkCommand)
	cmd := &cobra.Command{
		Use:   "check SCENE",
		Short: "Load a scene, and say what is in it, what is not supported, and what memory it needs",
		Args:  oneScene,
		RunE:  func(cmd *cobra.Command, args []string) error { return c.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.Var(resolutionFlag{&c.options.Width, &c.options.Height}, "resolution", "the size of the film, or its width (default the scene's)")
	flags.IntVar(&c.options.Threads, "threads", 0, "give the memory for `N` threads (default all cores)")
	registerStaging(cmd, &c.loader.options)
	c.loader.register(cmd)
	return cmd
}

func (c *checkCommand) run(cmd *cobra.Command, name string) error {
	if err := cmp.Or(refuseZeros(cmd, "threads", "sky-strength"), c.options.Check()); err != nil {
		return err
	}
	before, start := liveBytes(), time.Now()
	s, err := c.loader.load(cmd, name)
	if err != nil {
		return err
	}
	elapsed, sceneBytes := time.Since(start), max(liveBytes()-before, 0)
	width, height, errSize := c.options.Size(s)
	need, errMemory := c.options.Memory(s)
	if err := cmp.Or(errSize, errMemory); err != nil {
		return err
	}
	need += int64(width*height) * picture.ScreenBytes
	peak := forecastPeak(need)
	if err := checkRoom(width, height, need); err != nil {
		warn(cmd, err.Error())
	}

	summary := s.Summary()
	table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "film\t%dx%d\nmax depth\t%d\n", width, height, summary.MaxDepth)
	fmt.Fprintf(table, "triangles\t%d\nquadrics\t%d\ninstances\t%d\n", summary.Triangles, summary.Quadrics, summary.Instances)
	if summary.Curves > 0 {
		fmt.Fprintf(table, "curves\t%d\n", summary.Curves)
	}
	fmt.Fprintf(table, "lights\t%d\nmaterials\t%d\nmedia\t%d\nlit by\t%s\n", summary.Lights, summary.Materials, summary.Media, summary.Lighting)
	if cameras := s.Cameras(); len(cameras) > 0 {
		fmt.Fprintf(table, "cameras\t%s\n", strings.Join(cameras, ", "))
	}
	fmt.Fprintf(table, "memory\t%.1f MB\n  loaded scene\t%.1f MB\n  rendering\t%.1f MB\n", float64(peak)/1e6, float64(sceneBytes)/1e6, float64(need)/1e6)
	fmt.Fprintf(table, "loaded in\t%.2f s\nwarnings\t%d\n", elapsed.Seconds(), len(s.Warnings()))
	return table.Flush()
}

// liveBytes returns the size of the heap, less its garbage.
func liveBytes() int64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}
