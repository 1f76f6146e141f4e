package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/blender"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/farm"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/frames"
)

// exportedFrames names the exports of a .blend file's frames, in a job's exportFolder.
const exportedFrames = "frame####.pbrt"

// runShot submits the frames that do not exist yet. Each task renders every so many of them.
func (s *submitCommand) runShot(cmd *cobra.Command, name string) error {
	j := &s.job
	j.Scene, j.Title, j.Animated = name, shotTitle(name), true
	if cmd.Flags().Changed("shards") && j.Shards < 1 {
		return fmt.Errorf("--shards must be a number of tasks, not %d", j.Shards)
	}
	s.applyFinish()
	if err := cmp.Or(s.check(cmd), s.options.Check(), j.Check(), checkOverwrites(nil, s.outputs.uses()), s.outputs.open()); err != nil {
		return err
	}
	shot, err := s.openShot(cmd, name, s.shot)
	if err != nil {
		return err
	}
	todo, err := s.framesToRender(shot)
	if err != nil || len(todo) == 0 {
		return err
	}
	for _, frame := range todo {
		if err := checkOverwrites(s.loader.read, new(s.outputs.ofFrame(frame)).uses()); err != nil {
			return err
		}
	}
	j.Shards = min(cmp.Or(j.Shards, farm.DefaultMaxArraySize-1), len(todo))
	fingerprint := shot.first.Fingerprint()
	if err := s.settleFlags(cmd, shot, todo); err != nil {
		return err
	}
	// The folder does not depend on the frames or the tasks, so a job that is submitted again finds its checkpoints.
	if err := s.place(farm.FolderName(j.Title, fingerprint, 0, s.forwardFlags(cmd, name))); err != nil {
		return err
	}
	for _, word := range j.MergeFlags {
		if !slices.Contains(j.RenderFlags, word) {
			j.RenderFlags = append(j.RenderFlags, word)
		}
	}
	if blender.IsFile(name) {
		if err := s.exportShot(cmd, shot, todo); err != nil {
			return err
		}
	}
	return s.submit(cmd, func(array, _ string) string {
		return fmt.Sprintf("job %s renders the frames %v to %s, with its logs in %s", array, todo, s.outputs.paths[0], j.Folder)
	})
}

// settleFlags puts what has been decided here in the flags that the tasks get. Those could
// choose the exposure themselves, but nodes with different processors might not agree.
func (s *submitCommand) settleFlags(cmd *cobra.Command, shot *shot, todo frames.List) error {
	flags := cmd.Flags()
	if s.outputs.look.AutoExposure {
		if err := s.holdExposure(shot); err != nil {
			return err
		}
		flags.Lookup("auto-exposure").Changed, flags.Lookup("exposure").Changed = false, true
	}
	return flags.Set("frames", todo.String())
}

// exportShot gives the job what its tasks need of a .blend file, so that the nodes need no Blender.
func (s *submitCommand) exportShot(cmd *cobra.Command, shot *shot, todo frames.List) error {
	export := func(frame *int, path string) error {
		if s.dryRun {
			return nil
		}
		e, err := s.loader.exportFrame(cmd, shot.name, frame)
		if err != nil {
			return err
		}
		defer e.Close()
		s.loader.warnings = exportWarnings(shot.name, e)
		if err := s.loader.report(cmd, shot.name); err != nil {
			return err
		}
		return e.AddTo(path)
	}
	j := &s.job
	if shot.turntable > 0 {
		j.Scene = filepath.Join(j.Folder, exportFolder, blender.SceneFile)
		return export(s.loader.chosenFrame(cmd), j.Scene)
	}
	j.Scene = filepath.Join(j.Folder, exportFolder, exportedFrames)
	for _, frame := range todo.Union(shot.samples) { // among which the tasks find the same samples
		if err := export(&frame, frames.Name(j.Scene, frame)); err != nil {
			return inFrame(frame, err)
		}
	}
	return nil
}
