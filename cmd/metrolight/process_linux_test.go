package main

import (
	"bufio"
	"bytes"
	"math"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/metrolight/metrolight/internal/imaging/compare"
	"github.com/metrolight/metrolight/internal/testkit/testenv"
)

// programIn returns a command that runs in a folder. TestMain puts metrolight on the PATH.
func programIn(dir, name string, args ...string) *exec.Cmd {
	cmd := exec.Command(name, args...)
	cmd.Dir = dir
	return cmd
}

func outputOf(t testing.TB, cmd *exec.Cmd) string {
	t.Helper()
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", cmd, err, output)
	}
	return string(bytes.TrimSpace(output))
}

// bytesIn returns nil for a file that is not there.
func bytesIn(path ...string) []byte {
	data, _ := os.ReadFile(filepath.Join(path...))
	return data
}

func waitUntil(t *testing.T, what string, pause time.Duration, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(90 * time.Second); !holds(); time.Sleep(pause) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// Saving after every round, the render spends much of its time in the middle of a save.
func TestSignalsLoseNothing(t *testing.T) {
	testenv.Slow(t)
	dir := t.TempDir()
	render := func(more ...string) *exec.Cmd {
		return programIn(dir, "metrolight", append([]string{"render", "cornell", "--resolution=32x32", "--spp=700", "--threads=1"}, more...)...)
	}
	outputOf(t, render("-o", "alone.pfm"))

	kept := []string{"-o", "kept.pfm", "--checkpoint=checkpoint", "--checkpoint-every=1ns"}
	for i, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGTERM, syscall.SIGKILL, syscall.SIGINT, syscall.SIGKILL} {
		cmd, before := render(kept...), bytesIn(dir, "kept.pfm")
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		waitUntil(t, "the picture is refreshed", time.Millisecond, func() bool { return !bytes.Equal(bytesIn(dir, "kept.pfm"), before) })
		time.Sleep(time.Duration(i) * 700 * time.Microsecond)
		if err := cmd.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		if err := cmd.Wait(); err == nil {
			t.Fatalf("the render ended before %v", signal)
		}
		if signal == syscall.SIGKILL {
			continue
		}
		outputOf(t, programIn(dir, "metrolight", "merge", "checkpoint", "-o", "saved.pfm"))
		if code := cmd.ProcessState.ExitCode(); code != statusInterrupted || !bytes.Equal(bytesIn(dir, "saved.pfm"), bytesIn(dir, "kept.pfm")) {
			t.Errorf("%v gave status %d, or a checkpoint that is not of its picture", signal, code)
		}
	}
	outputOf(t, render(append(kept, "--threads=3")...))
	if !bytes.Equal(bytesIn(dir, "kept.pfm"), bytesIn(dir, "alone.pfm")) {
		t.Error("the picture is not that of a render left alone")
	}
}

func TestInterruptWritesAWholePicture(t *testing.T) {
	dir := t.TempDir()
	const small = "--resolution=16x16"
	outputOf(t, programIn(dir, "metrolight", "render", "cornell", small, "--spp=256", "-o", "whole.pfm"))

	// The preview's address is printed once the command is listening for signals.
	cmd := programIn(dir, "metrolight", "render", "cornell", small, "--time=1h", "--preview", "-o", "cut.pfm")
	messages, err := cmd.StderrPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	line, _ := bufio.NewReader(messages).ReadString('\n')
	waitUntil(t, "there is a picture", 10*time.Millisecond, func() bool {
		response, err := http.Get(strings.TrimSpace(strings.TrimPrefix(line, "preview:")) + "frame.png")
		return err == nil && response.Body.Close() == nil && response.StatusCode == http.StatusOK
	})
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != statusInterrupted {
		t.Fatalf("got %v, want status %d", err, statusInterrupted)
	}
	difference, err := compare.Files(filepath.Join(dir, "cut.pfm"), filepath.Join(dir, "whole.pfm"))
	if err != nil {
		t.Fatal(err)
	}
	if math.Abs(difference.Brightness-1) > 0.25 { // after even one round, the lamp's few pixels are within this
		t.Errorf("the picture is %.2f times as bright as a whole one", difference.Brightness)
	}
}
