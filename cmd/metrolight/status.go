package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/printable"
)

// A terminal is redrawn often. A log gets a line after firstLine, and then at intervals of
// half the time so far, within some bounds.
const (
	redraw    = 200 * time.Millisecond
	firstLine = 3 * time.Second
	minGap    = 5 * time.Second
	maxGap    = 5 * time.Minute
)

// A describer says how some work is going. done is from zero to one, or negative if that is unknown.
type describer func(elapsed time.Duration) (text string, done float64)

// showStatus tells w how some work is going until stop is called: with a bar if w is a terminal,
// and else with a line now and then. It writes on a goroutine of its own, and ignores errors,
// because a terminal that has stalled or gone away is no reason to stop working.
func showStatus(w io.Writer, describe describer) (stop func()) {
	var d display = logDisplay{w}
	if file, ok := printable.Raw(w).(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		d = &barDisplay{terminal: file}
	}
	start, stopped := time.Now(), make(chan struct{})
	var showing sync.WaitGroup
	showing.Go(func() {
		defer d.wipe()
		for elapsed := time.Duration(0); ; elapsed = time.Since(start) {
			select {
			case <-stopped:
				return
			case <-time.After(d.pause(elapsed)):
				d.show(describe(time.Since(start)))
			}
		}
	})
	return sync.OnceFunc(func() {
		close(stopped)
		showing.Wait()
	})
}

// say prints a line on standard error, in the place of any bar. The bar comes back below it.
func say(cmd *cobra.Command, line string) {
	w, line := printable.Raw(cmd.ErrOrStderr()), printable.Line(line)
	if file, ok := w.(*os.File); ok {
		if columns, _, err := term.GetSize(int(file.Fd())); err == nil && columns > 0 {
			line = "\r" + strings.Repeat(" ", columns-1) + "\r" + line
		}
	}
	fmt.Fprintln(w, line)
}

// display is a way to show a status.
type display interface {
	pause(elapsed time.Duration) time.Duration // before the next showing; elapsed is zero before the first
	show(text string, done float64)
	wipe()
}

type logDisplay struct{ w io.Writer }

func (logDisplay) pause(elapsed time.Duration) time.Duration {
	if elapsed == 0 {
		return firstLine
	}
	return min(max(elapsed/2, minGap), maxGap)
}

func (d logDisplay) show(text string, done float64) {
	if done >= 0 {
		text += fmt.Sprintf(" (%d%%)", int(100*done))
	}
	fmt.Fprintln(d.w, text)
}

func (logDisplay) wipe() {}

type barDisplay struct {
	terminal *os.File
	bar      *progressbar.ProgressBar // nil until it is first shown
}

func (*barDisplay) pause(time.Duration) time.Duration { return redraw }

func (d *barDisplay) show(text string, done float64) {
	const steps, leastBar = 1000, 16
	text = printable.Line(text)
	if d.bar == nil {
		length := steps + 1 // never full, so that it stays until it is wiped
		if done < 0 {
			length = -1 // a spinner
		}
		d.bar = progressbar.NewOptions(length,
			progressbar.OptionSetWriter(d.terminal), progressbar.OptionFullWidth(), progressbar.OptionSetSpinnerChangeInterval(0),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionClearOnFinish())
	}
	if columns, _, err := term.GetSize(int(d.terminal.Fd())); err == nil && columns > leastBar {
		letters := []rune(text) // a line that wraps could not be redrawn, so its start is cut
		text = string(letters[max(len(letters)+leastBar-columns, 0):])
	}
	d.bar.Describe(text)
	_ = d.bar.Set(int(max(done, 0) * steps))
}

func (d *barDisplay) wipe() {
	if d.bar != nil {
		_ = d.bar.Finish()
	}
}
