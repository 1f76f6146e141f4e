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

// ways has the two ways to queue a job.
var ways = map[string]func(*testing.T, *Job) error{
	"submitted": func(t *testing.T, j *Job) error {
		_, _, err := j.Submit(t.Context(), io.Discard)
		return err
	},
	"printed": func(_ *testing.T, j *Job) error { return exec.Command("sh", "-c", j.Script()).Run() },
}

func TestPathsStayPaths(t *testing.T) {
	for name, submit := range ways {
		t.Run(name, func(t *testing.T) {
			j, logged := standIns(t)
			if err := submit(t, j); err != nil {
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

// withSbatch returns a job, and a function that gives the calls so far of an sbatch that only runs some commands.
func withSbatch(t *testing.T, commands string) (j *Job, calls func() string) {
	testenv.Tool(t, "sh")
	dir := t.TempDir()
	t.Setenv("LOG", filepath.Join(dir, "log"))
	t.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH"))
	if err := os.WriteFile(filepath.Join(dir, "sbatch"), []byte("#!/bin/sh\ncat >/dev/null; echo \"$*\" >>\"$LOG\"\n"+commands), 0o777); err != nil {
		t.Fatal(err)
	}
	return &Job{Program: "metrolight", WorkDir: dir, Folder: "shards", Shards: 2000}, func() string {
		data, _ := os.ReadFile(os.Getenv("LOG"))
		return string(data)
	}
}

func TestMergeFollowsTheArrayWhateverElseSbatchPrints(t *testing.T) {
	for _, answer := range []string{
		`Hello from the cluster\n3 jobs; 20 left\n4711\n`, `4711;west\r\nGoodbye\n`, `quota: 12\nSubmitted batch job 4711`, `Hello\n`,
	} {
		for name, submit := range ways {
			j, calls := withSbatch(t, "printf '"+answer+"'")
			err, hasNumber := submit(t, j), strings.Contains(answer, "4711")
			if (err == nil) != hasNumber || strings.HasSuffix(calls(), " --dependency=afterany:4711\n") != hasNumber {
				t.Errorf("%s, and answered with %s: got %v, after the calls\n%s", name, answer, err, calls())
			}
		}
	}
}

func TestTooLargeAnArrayIsExplained(t *testing.T) {
	j, _ := withSbatch(t, "echo 'sbatch: error: Batch job submission failed: Invalid job array specification' >&2; exit 1")
	if _, _, err := j.Submit(t.Context(), io.Discard); err == nil || !strings.Contains(err.Error(), "MaxArraySize to be at least 2001, and it is 1001 by default") {
		t.Errorf("got %v", err)
	}
}

func TestSubmitStopsWhenSbatchFails(t *testing.T) {
	j, logged := standIns(t)
	j.Program += " that is not there"
	if _, _, err := j.Submit(t.Context(), io.Discard); err == nil || slices.Contains(logged()[1:], "sbatch") {
		t.Errorf("got %v, after %q", err, logged())
	}
}
