package farm

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
)

// awkward is a name with all that a shell or sbatch might take for something else.
const awkward = "it's a \"$HOME\" `id` $(id) *;\\ 100%a\nEND\n#SBATCH -x"

// standIns makes an sbatch that runs its script at once, as task 2, and returns a job
// whose program is a stand-in too. Both write their arguments to a log.
func standIns(t *testing.T) (j *Job, logged func() []string) {
	testenv.Tool(t, "sh")
	tools, dir := t.TempDir(), filepath.Join(t.TempDir(), awkward)
	j = &Job{
		Program: filepath.Join(dir, "metro light"), WorkDir: dir, Folder: awkward + ".shards", Title: awkward, Scene: awkward + ".pbrt", Shards: 3,
		RenderFlags: []string{"--spp=9"}, MergeFlags: []string{"--output=" + awkward}, SbatchFlags: []string{"--comment", awkward},
	}
	log := filepath.Join(tools, "log")
	t.Setenv("LOG", log)
	t.Setenv("PATH", tools+string(os.PathListSeparator)+os.Getenv("PATH"))
	if err := os.Mkdir(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	for path, script := range map[string]string{
		filepath.Join(tools, "sbatch"): `printf '%s\0' sbatch "$@" >>"$LOG"; SLURM_ARRAY_TASK_ID=2 SLURM_CPUS_PER_TASK=8 sh && echo '41;cluster'`,
		j.Program:                      `printf '%s\0' "$PWD" "$@" >>"$LOG"; for a; do case $a in --checkpoint=*) : >"${a#*=}"; esac; done`,
	} {
		if err := os.WriteFile(path, []byte("#!/bin/sh\n"+script+"\n"), 0o777); err != nil {
			t.Fatal(err)
		}
	}
	return j, func() []string {
		data, _ := os.ReadFile(log)
		return strings.Split(strings.TrimSuffix(string(data), "\x00"), "\x00")
	}
}

func TestPathsStayPaths(t *testing.T) {
	for name, submit := range map[string]func(*Job) error{
		"submitted": func(j *Job) error {
			_, _, err := j.Submit(t.Context(), io.Discard)
			return err
		},
		"printed": func(j *Job) error { return exec.Command("sh", "-c", j.Script()).Run() },
	} {
		t.Run(name, func(t *testing.T) {
			j, logged := standIns(t)
			if err := submit(j); err != nil {
				t.Fatal(err)
			}
			folder := j.WorkDir + "/" + awkward + ".shards"
			logs := "--output=" + strings.ReplaceAll(folder, `\`, `\\`)
			want := []string{
				"sbatch", "--parsable", "--job-name=" + awkward, logs + "/shard-all.log", "--comment", awkward,
				j.WorkDir, "render", awkward + ".pbrt", "--threads=8", "--shard=2/3", "--checkpoint=" + folder + "/shard-2.checkpoint", "--spp=9",
				"sbatch", "--parsable", "--job-name=" + awkward + "-merge", logs + "/merge.log", "--comment", awkward, "--dependency=afterany:41",
				j.WorkDir, "merge", folder + "/shard-2.checkpoint", "--output=" + awkward,
			}
			if got := logged(); !slices.Equal(got, want) {
				t.Errorf("got  %q\nwant %q", got, want)
			}
		})
	}
}

func TestSubmitStopsWhenSbatchFails(t *testing.T) {
	j, logged := standIns(t)
	j.Program += " that is not there"
	if _, _, err := j.Submit(t.Context(), io.Discard); err == nil || slices.Contains(logged()[1:], "sbatch") {
		t.Errorf("got %v, after %q", err, logged())
	}
}
