package main

import (
	"bytes"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
)

// endless is a render that saves only when it is stopped. Its film takes a while to write.
var endless = []string{"render", "cornell", "--resolution=256x256", "--time=1h", "--threads=1", "--checkpoint=c", "-o", "cut.png"}

// launch starts a render, and returns once it holds its checkpoint and is using the processor.
func launch(t *testing.T, cmd *exec.Cmd) {
	t.Helper()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = cmd.Process.Kill() // it may have ended
		_ = cmd.Wait()
	})
	waitUntil(t, "it locks its checkpoint", time.Millisecond, func() bool {
		_, err := os.Stat(filepath.Join(cmd.Dir, ".c.lock"))
		return err == nil
	})
	waitForWork(t, cmd)
}

// waitForWork returns once a process has spent a tenth of a second more in user mode.
func waitForWork(t *testing.T, cmd *exec.Cmd) {
	t.Helper()
	ticks := func() int {
		_, rest, _ := strings.Cut(string(bytesIn("/proc", strconv.Itoa(cmd.Process.Pid), "stat")), ") ")
		fields := strings.Fields(rest)
		if len(fields) < 12 || fields[0] == "Z" {
			t.Fatal("the render has ended")
		}
		n, _ := strconv.Atoi(fields[11])
		return n
	}
	before := ticks()
	waitUntil(t, "it renders", 5*time.Millisecond, func() bool { return ticks() >= before+10 })
}

func send(t *testing.T, cmd *exec.Cmd, signal syscall.Signal) {
	t.Helper()
	if err := cmd.Process.Signal(signal); err != nil {
		t.Fatal(err)
	}
}

// checkSaved waits for the end of a render that has been told to stop.
func checkSaved(t *testing.T, cmd *exec.Cmd) {
	t.Helper()
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != statusInterrupted {
		t.Fatalf("got %v, want status %d", err, statusInterrupted)
	}
	outputOf(t, programIn(cmd.Dir, "metrolight", "merge", "c", "-o", "saved.png"))
	if !bytes.Equal(bytesIn(cmd.Dir, "saved.png"), bytesIn(cmd.Dir, "cut.png")) {
		t.Error("the picture is not that of the checkpoint")
	}
}

func TestHangupSavesWithNoOneListening(t *testing.T) {
	if signal.Ignored(syscall.SIGHUP) { // a child inherits that, unless this process handles the signal
		signal.Notify(make(chan os.Signal, 1), syscall.SIGHUP)
	}
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	reader.Close()
	defer writer.Close()
	cmd := programIn(t.TempDir(), "metrolight", append(endless, "--preview")...) // which has an address to print
	cmd.Stdout, cmd.Stderr = writer, writer
	launch(t, cmd)
	send(t, cmd, syscall.SIGHUP)
	checkSaved(t, cmd)
}

func TestNohupRendersOn(t *testing.T) {
	cmd := programIn(t.TempDir(), testenv.Tool(t, "nohup"), append([]string{"metrolight"}, endless...)...)
	launch(t, cmd)
	send(t, cmd, syscall.SIGHUP)
	waitForWork(t, cmd)
	if err := cmd.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	if err := cmd.Wait(); cmd.ProcessState.Exited() || bytesIn(cmd.Dir, "c") != nil {
		t.Errorf("it wound up, with %v", err)
	}
}

func TestRepeatedSIGTERMStillSaves(t *testing.T) {
	cmd := programIn(t.TempDir(), "metrolight", endless...)
	launch(t, cmd)
	for range 5 {
		send(t, cmd, syscall.SIGTERM)
		time.Sleep(2 * time.Millisecond)
	}
	checkSaved(t, cmd)
}

func TestSecondRenderIsRefusedUntilTheFirstDies(t *testing.T) {
	first := programIn(t.TempDir(), "metrolight", endless...)
	launch(t, first)
	second := func() *exec.Cmd {
		return programIn(first.Dir, "metrolight", "render", "cornell", "--resolution=4x4", "--spp=1", "--checkpoint=./c")
	}
	if output, err := second().CombinedOutput(); err == nil || !strings.Contains(string(output), "another render is using this checkpoint") {
		t.Errorf("got %v, and %q", err, output)
	}
	send(t, first, syscall.SIGKILL)
	_ = first.Wait() // it was killed
	outputOf(t, second())
}
