package oom

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"regexp"
	"runtime"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/metrolight/metrolight/internal/system/memory"
)

// pipeVariable is in the environment of a supervised process. It has the number of the pipe to its supervisor.
const pipeVariable = "METROLIGHT_SUPERVISOR"

// supervisor is that pipe, where the runtime's standard error goes too. It is nil if there is none.
var supervisor *os.File

// lastWordsMark sets the messages of leaveLastWords apart from what the runtime prints.
const lastWordsMark = "\x00"

// leaveLastWords says what a supervisor is to report if memory runs out from now on. Empty words leave that to it.
func leaveLastWords(words string) {
	if supervisor != nil {
		fmt.Fprintln(supervisor, lastWordsMark+strconv.Quote(words))
	}
}

// Supervise is for the start of a program. If ulimit limits its memory, it runs the program again as a child, waits
// for it, and reports that it has. The status is then the one to exit with, unless the child ran out of memory,
// which is an error. Otherwise, and in the child, it returns at once.
func Supervise() (status int, supervised bool, err error) {
	if pipe, err := strconv.Atoi(os.Getenv(pipeVariable)); err == nil {
		divertRuntime(pipe)
		return 0, false, nil
	}
	if !memory.AddressesAreLimited() {
		return 0, false, nil
	}
	limit := memory.Tightest()
	runtime.LockOSThread() // the child is killed when the thread that started it ends
	defer runtime.UnlockOSThread()
	child, pipe, err := startChild()
	if err != nil { // the program can still run, as it would have
		return 0, false, nil
	}
	defer pipe.Close()
	words, dump := readPipe(pipe)
	_ = child.Wait()
	if !child.ProcessState.Success() && outOfMemory.Match(dump) {
		return 0, true, errors.New(cmp.Or(words, explain("this command", limit)))
	}
	_, _ = os.Stderr.Write(dump)
	if wait, ok := child.ProcessState.Sys().(syscall.WaitStatus); ok && wait.Signaled() {
		return 128 + int(wait.Signal()), true, nil // as shells report it
	}
	return child.ProcessState.ExitCode(), true, nil
}

var outOfMemory = regexp.MustCompile(`(?m)^(fatal error|runtime): .*(out of memory|cannot allocate|errno=12)`)

// startChild starts the program again, with the same files and a pipe, and passes signals on to it.
func startChild() (child *exec.Cmd, pipe *os.File, err error) {
	program, err := os.Executable()
	if err != nil {
		return nil, nil, err
	}
	var ends [2]int
	if err := unix.Pipe(ends[:]); err != nil {
		return nil, nil, err
	}
	unix.CloseOnExec(ends[0])
	defer unix.Close(ends[1])
	pipe = os.NewFile(uintptr(ends[0]), "pipe")

	signals := make(chan os.Signal, 8)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) {
			signal.Notify(signals, s)
		}
	}
	child = &exec.Cmd{
		Path: program, Args: os.Args, Env: append(os.Environ(), fmt.Sprint(pipeVariable, "=", ends[1])),
		Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr, SysProcAttr: &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL},
	}
	if err := child.Start(); err != nil {
		signal.Stop(signals)
		return nil, nil, errors.Join(err, pipe.Close())
	}
	go func() {
		for s := range signals {
			_ = child.Process.Signal(s)
		}
	}()
	return child, pipe, nil
}

// divertRuntime puts a pipe in the place of file 2, which the runtime prints to. The program's own os.Stderr goes where it did.
func divertRuntime(pipe int) {
	_ = os.Unsetenv(pipeVariable)
	original, err := unix.FcntlInt(2, unix.F_DUPFD_CLOEXEC, 0)
	if err != nil || unix.Dup2(pipe, 2) != nil {
		return
	}
	_ = unix.Close(pipe)
	supervisor, os.Stderr = os.Stderr, os.NewFile(uintptr(original), "/dev/stderr")
}

// readPipe returns the last of the last words, and all else, once the child has ended.
func readPipe(pipe io.Reader) (words string, rest []byte) {
	for lines := bufio.NewReader(pipe); ; {
		line, err := lines.ReadBytes('\n')
		before, quoted, isMarked := bytes.Cut(line, []byte(lastWordsMark))
		if rest = append(rest, before...); isMarked {
			words, _ = strconv.Unquote(string(bytes.TrimSpace(quoted)))
		}
		if err != nil {
			return words, rest
		}
	}
}
