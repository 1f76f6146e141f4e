// Package farm hands the shards of a render and their merge, or the frames of an animation, to Slurm.
//
// Scheduling is all Slurm's. Each task is one run of "metrolight render", which
// resumes from its checkpoint however often it is pre-empted or requeued.
package farm

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
)

// Job is a render to be done in shards. Its paths must mean the same on every node.
type Job struct {
	Program string // the absolute path of metrolight
	WorkDir string // absolute; other paths may be relative to it
	Folder  string // for the checkpoints and logs: see FolderName

	Title, Scene string
	Shards       int
	AtOnce       int // the most tasks that may run together; zero for no limit

	// Animated gives each shard some whole frames, so there is no merge.
	Animated bool

	RenderFlags, MergeFlags, SbatchFlags []string
}

// FolderName returns a name for a Job's folder, from the scene's fingerprint and the
// flags that choose the picture. So a job that is submitted again carries on, and one
// whose scene was edited does not meet the old checkpoints.
func FolderName(title string, fingerprint [32]byte, shards int, flags []string) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%x %d %q", fingerprint, shards, flags))
	return fmt.Sprintf("%s-%x.shards", title, sum[:4])
}

// Check reports a flag for sbatch that would undo the job. Like sbatch, it knows a flag by the start of its name.
func (j *Job) Check() error {
	if j.AtOnce < 0 {
		return fmt.Errorf("--at-once must be a number of tasks, not %d", j.AtOnce)
	}
	for _, flag := range j.SbatchFlags {
		switch name, _, _ := strings.Cut(flag, "="); {
		case strings.HasPrefix(name, "-a"), strings.HasPrefix(name, "--ar") && strings.HasPrefix("--array", name):
			return errors.New("sbatch cannot be given --array: submit writes the array from --shards N, " +
				"and its own flag --at-once N limits the tasks that run together")
		case strings.HasPrefix(name, "--wr") && strings.HasPrefix("--wrap", name):
			return errors.New("sbatch cannot be given --wrap: submit writes the script")
		}
	}
	return nil
}

func (j *Job) folder() string {
	if filepath.IsAbs(j.Folder) {
		return j.Folder
	}
	return filepath.Join(j.WorkDir, j.Folder)
}

// batch is one call of sbatch.
type batch struct {
	flags  []string
	script string
}

// array returns the batch that renders. It execs, so that Slurm's SIGTERM reaches the renderer.
func (j *Job) array() batch {
	tasks := fmt.Sprint("1-", j.Shards)
	if j.AtOnce > 0 {
		tasks += fmt.Sprint("%", j.AtOnce)
	}
	checkpoint := `/"shard-$SLURM_ARRAY_TASK_ID.checkpoint"`
	if j.Animated { // render adds the frame's number, so a frame is resumed by whichever task has it next
		checkpoint = "/checkpoint"
	}
	return j.batch(j.Title, "shard-%a.log", "#SBATCH --array="+tasks+"\n",
		Quote(j.Program)+" render "+Quote(j.Scene),
		`${SLURM_CPUS_PER_TASK:+"--threads=$SLURM_CPUS_PER_TASK"}`,
		fmt.Sprintf(`--shard="$SLURM_ARRAY_TASK_ID/%d"`, j.Shards),
		"--checkpoint="+Quote(j.folder())+checkpoint,
		Quote(j.RenderFlags...))
}

// merge returns the batch that merges whatever the array has left.
func (j *Job) merge() batch {
	return j.batch(j.Title+"-merge", "merge.log", "",
		Quote(j.Program)+" merge "+Quote(j.folder())+"/shard-*.checkpoint", Quote(j.MergeFlags...))
}

// batch keeps paths out of #SBATCH lines, which have quoting rules of their own.
func (j *Job) batch(name, log, directives string, command ...string) batch {
	script := "#!/bin/sh\n" + directives + "#SBATCH --requeue\n#SBATCH --open-mode=append\n" +
		"cd " + Quote(j.WorkDir) + " || exit\n" +
		"exec " + strings.TrimSuffix(strings.Join(command, continuation), continuation) + "\n"
	return batch{append([]string{"--parsable", "--job-name=" + name, "--output=" + j.logPattern(log)}, j.SbatchFlags...), script}
}

// logPattern returns a pattern for Slurm, in which the folder stands for itself. Any
// backslash makes Slurm leave every % alone, so the tasks then share one log.
func (j *Job) logPattern(name string) string {
	folder := j.folder()
	if strings.Contains(folder, `\`) {
		return strings.ReplaceAll(folder, `\`, `\\`) + "/" + strings.ReplaceAll(name, "%a", "all")
	}
	return strings.ReplaceAll(folder, "%", "%%") + "/" + name
}

const continuation = " \\\n  "

// after is followed by the array's ID. The merge runs however the tasks end, since some shards are better than none.
const after = "--dependency=afterany:"
