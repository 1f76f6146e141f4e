package main

import (
	"cmp"
	"errors"
	"runtime/debug"

	"github.com/spf13/cobra"
)

func newMergeCommand() *cobra.Command {
	var o outputs
	cmd := &cobra.Command{
		Use:   "merge FILE...",
		Short: "Combine the checkpoints of shards into a picture",
		Long: `Combine the checkpoints that "metrolight render --shard" has left. Each counts by
the work that it holds. With shards missing the picture is right, and only noisier.
Given the checkpoint of a whole render, merge writes its picture. If that was rendered
with --layers lights, --light changes its lights without rendering again.`,
		Example: `  metrolight merge shard-*.checkpoint -o picture.exr
  metrolight merge room.checkpoint --light sun=0.5 --light lamp=orange -o evening.png`,
		RunE: func(cmd *cobra.Command, args []string) error { return merge(cmd, args, &o) },
	}
	o.register(cmd, "out/merged.png")
	explainStrayWords(cmd)
	return cmd
}

func merge(cmd *cobra.Command, checkpoints []string, o *outputs) error {
	if len(checkpoints) == 0 {
		return errors.New("merge takes one or more checkpoint files")
	}
	o.defaultTo("merged")
	if err := cmp.Or(checkOverwrites(usesOf("a checkpoint", checkpoints...), o.uses()), o.open()); err != nil {
		return err
	}
	debug.SetGCPercent(garbagePercent) // reading the files leaves more garbage than the films take
	picture, warnings, err := o.finish.Merge(cmd.Context(), checkpoints...)
	if err != nil {
		return err
	}
	for _, warning := range warnings {
		warn(cmd, warning)
	}
	if err := o.write(picture); err != nil {
		return err
	}
	o.report(cmd, o.paths, picture, "in "+formatTime(renderingTime(picture))+" of rendering")
	return nil
}
