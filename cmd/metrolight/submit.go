package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/blender"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/catalogue"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/farm"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/printable"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

// submitCommand is "metrolight submit".
type submitCommand struct {
	renderFlags
	shot   shotFlags
	job    farm.Job
	parent string
	dryRun bool

	exported *blender.Export // of a .blend file, which the job gets a copy of
}

// exportFolder is where, in a job's folder, that copy goes.
const exportFolder = "scene"

func newSubmitCommand() *cobra.Command {
	s := new(submitCommand)
	cmd := &cobra.Command{
		Use:   "submit SCENE (--shards N | --frames LIST | --turntable N) [flags] [-- sbatch flags]",
		Short: "Render on a Slurm cluster",
		Long: `Submit a Slurm job array that renders a scene in shards, and a job that merges them.
With --frames or --turntable, each task renders whole frames, and those that exist are left out.

A task that is pre-empted or requeued resumes from its checkpoint, and so does the
same command run again. Every node must see this program and these files at the same paths.`,
		Example: `  metrolight submit scene.pbrt --shards 32 --spp 65536 -o picture.exr -- --cpus-per-task=16
  metrolight submit shot.blend --frames 1-120 --time 10m -o 'shot####.exr' -- --cpus-per-task=16`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if dash := cmd.ArgsLenAtDash(); dash >= 0 {
				args, s.job.SbatchFlags = args[:dash], args[dash:]
			}
			if err := oneScene(cmd, args); err != nil {
				return err
			}
			if err := cmp.Or(s.shot.check(cmd, args[0], &s.outputs), refuseZeros(cmd, "noise")); err != nil {
				return err
			}
			if wantsShot(cmd) {
				return s.runShot(cmd, args[0])
			}
			return s.run(cmd, args[0])
		},
	}
	flags := cmd.Flags()
	flags.IntVar(&s.job.Shards, "shards", 0, "split the render into `N` tasks (for an animation, default one for each frame, up to 1000)")
	flags.IntVar(&s.job.AtOnce, "at-once", 0, "let no more than `N` tasks run together (default all)")
	flags.StringVar(&s.parent, "dir", "", "keep checkpoints and logs under `FOLDER` (default the picture's)")
	flags.BoolVar(&s.dryRun, "dry-run", false, "print the scripts, and submit nothing")
	s.register(cmd)
	s.shot.register(cmd)
	flags.Float64Var(&s.options.Noise, "noise", 0, "stop each frame of an animation when its estimated noise falls to `X`")
	return cmd
}

func (s *submitCommand) run(cmd *cobra.Command, name string) error {
	err := s.prepare(cmd, name)
	if s.exported != nil {
		if err == nil && !s.dryRun {
			err = s.exported.CopyTo(filepath.Dir(s.job.Scene))
		}
		s.exported.Close()
	}
	if err != nil {
		return err
	}
	return s.submit(cmd, func(array, merge string) string {
		return fmt.Sprintf("job %s renders %d shards in %s\njob %s merges them into %s", array, s.job.Shards, s.job.Folder, merge, s.outputs.paths[0])
	})
}

// submit queues the job and describes it, given Slurm's numbers for it. In a dry run it prints the script.
func (s *submitCommand) submit(cmd *cobra.Command, describe func(array, merge string) string) error {
	if s.dryRun {
		if s.job.Shards >= farm.DefaultMaxArraySize {
			warn(cmd, s.job.ArraySizeAdvice())
		}
		_, err := fmt.Fprint(printable.Raw(cmd.OutOrStdout()), s.job.Script())
		return err
	}
	array, merge, err := s.job.Submit(cmd.Context(), cmd.ErrOrStderr())
	if err == nil && !s.outputs.quiet {
		fmt.Fprintln(cmd.OutOrStdout(), describe(array, merge))
	}
	return err
}

// prepare completes the job. It finds now what would otherwise fail after a wait in the queue.
func (s *submitCommand) prepare(cmd *cobra.Command, name string) error {
	j := &s.job
	if !cmd.Flags().Changed("shards") {
		return errors.New("say how many tasks to submit with --shards")
	}
	j.Scene, j.Title = name, catalogue.Title(name)
	s.outputs.defaultTo(j.Title)
	s.options.Shard, s.options.Checkpoint.Path = render.Shard{Index: 1, Count: j.Shards}, j.Title // for Check alone
	if err := cmp.Or(s.check(cmd), s.options.Check(), j.Check(), checkOverwrites(nil, s.outputs.uses()), s.outputs.open()); err != nil {
		return err
	}
	scene, err := s.load(cmd, name)
	if err != nil {
		return err
	}
	if _, _, err := s.options.Size(scene); err != nil {
		return err
	}
	if err := cmp.Or(checkOverwrites(s.loader.read, s.outputs.uses()), s.checkLights(scene)); err != nil {
		return err
	}
	err = s.place(farm.FolderName(j.Title, scene.Fingerprint(), j.Shards, s.forwardFlags(cmd, name)))
	if s.exported != nil {
		j.Scene = filepath.Join(j.Folder, exportFolder, blender.SceneFile)
	}
	return err
}

// place gives the job its paths, and its folder a name.
func (s *submitCommand) place(folder string) (err error) {
	j := &s.job
	j.Folder = filepath.Join(cmp.Or(s.parent, filepath.Dir(s.outputs.paths[0])), folder)
	if j.Program, err = os.Executable(); err != nil {
		return err
	}
	j.WorkDir, err = os.Getwd()
	return err
}

// load keeps the export of a .blend file, so that the nodes need no Blender.
func (s *submitCommand) load(cmd *cobra.Command, name string) (_ *scene.Scene, err error) {
	if !blender.IsFile(name) {
		return s.loader.load(cmd, name)
	}
	if s.exported, err = s.loader.export(cmd, name); err != nil {
		return nil, err
	}
	return s.loader.loadExport(cmd, name, s.exported)
}

// forwardFlags hands each flag on to the shards or to the merge, and returns those that choose the picture.
func (s *submitCommand) forwardFlags(cmd *cobra.Command, name string) (choosing []string) {
	j := &s.job
	for _, path := range s.outputs.paths {
		j.MergeFlags = append(j.MergeFlags, "--output="+path)
	}
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if !flag.Changed || blender.IsFile(name) && (flag.Name == "camera" || flag.Name == "frame") { // which its export has taken
			return
		}
		switch word := "--" + flag.Name + "=" + flag.Value.String(); flag.Name {
		case "shards", "at-once", "dir", "dry-run", "quiet", "output", "blender":
		case "exposure", "auto-exposure", "tonemap", "stats", "denoise", "white-balance":
			j.MergeFlags = append(j.MergeFlags, word)
		case "layers":
			j.MergeFlags, j.RenderFlags = append(j.MergeFlags, word), append(j.RenderFlags, word)
		case "light": // the shards need it only to keep the groups
			words := s.outputs.lightWords()
			j.MergeFlags, j.RenderFlags = append(j.MergeFlags, words...), append(j.RenderFlags, words...)
		case "spp", "time", "noise", "threads", "strict", "checkpoint-every", "frames", "overwrite":
			j.RenderFlags = append(j.RenderFlags, word)
		default:
			j.RenderFlags, choosing = append(j.RenderFlags, word), append(choosing, word)
		}
	})
	if s.outputs.wantsLights() { // shards that lack them could not be resumed
		choosing = append(choosing, "--layers=lights")
	}
	return choosing
}
