package main

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
)

// underLimit runs some commands in a shell whose data may take 250 MB, and returns their output and status.
func underLimit(t *testing.T, dir, commands string) (string, int) {
	if testing.Short() {
		t.Skip("the race detector, which runs with -short, needs more addresses than the limit")
	}
	cmd := programIn(dir, testenv.Tool(t, "sh"), "-c", "ulimit -d 250000; "+commands)
	output, _ := cmd.CombinedOutput()
	return string(output), cmd.ProcessState.ExitCode()
}

func TestScenePastMemoryIsRefusedInOneLine(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"fine.pbrt": `WorldBegin Shape "loopsubdiv" "integer levels" 12 "point3 P" [0 0 0 1 0 0 0 1 0]`,
		"large.ply": "",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.Truncate(filepath.Join(dir, "large.ply"), 300e6); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{"fine.pbrt": `loading it needs more than the \d+ MB`, "large.ply": `reading it needs 300 MB`} {
		output, status := underLimit(t, dir, "exec metrolight render --quiet "+name)
		if status != statusFailed || !regexp.MustCompile(`^metrolight: `+name+`: `+want+` of memory.*\(ulimit -d\)\n$`).MatchString(output) {
			t.Errorf("%s: got status %d, and %.300s", name, status, output)
		}
	}
}

func TestLimitOnMemoryLeavesSignalsAndStatusesAsTheyAre(t *testing.T) {
	testenv.Slow(t)
	output, status := underLimit(t, t.TempDir(), `
		metrolight render cornell --resolution 16x16 --time 1m --checkpoint c --checkpoint-every 1s -o p.png >log 2>&1 &
		while [ ! -e c ] && kill -0 $!; do sleep 0.1; done
		kill $!; wait $!; echo "status $?"; ls p.png`)
	if status != 0 || output != "status 130\np.png\n" {
		t.Errorf("got status %d, and %.300s", status, output)
	}
}
