package main

import (
	"fmt"
	"runtime"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"
)

func newCheckCommand() *cobra.Command {
	var loader loader
	cmd := &cobra.Command{
		Use:   "check SCENE",
		Short: "Load a scene, and say what is in it and what is not supported",
		Args:  oneScene,
		RunE: func(cmd *cobra.Command, args []string) error {
			before, start := liveBytes(), time.Now()
			s, err := loader.load(cmd, args[0])
			if err != nil {
				return err
			}
			elapsed, memory := time.Since(start), max(liveBytes()-before, 0)
			summary := s.Summary()
			table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			fmt.Fprintf(table, "film\t%dx%d\nmax depth\t%d\n", summary.Width, summary.Height, summary.MaxDepth)
			fmt.Fprintf(table, "triangles\t%d\nquadrics\t%d\ninstances\t%d\n", summary.Triangles, summary.Quadrics, summary.Instances)
			fmt.Fprintf(table, "lights\t%d\nmaterials\t%d\nmedia\t%d\n", summary.Lights, summary.Materials, summary.Media)
			fmt.Fprintf(table, "memory\t%.1f MB\nloaded in\t%.2f s\nwarnings\t%d\n", float64(memory)/1e6, elapsed.Seconds(), len(s.Warnings()))
			return table.Flush()
		},
	}
	loader.register(cmd)
	return cmd
}

// liveBytes returns the size of the heap, less its garbage.
func liveBytes() int64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}
