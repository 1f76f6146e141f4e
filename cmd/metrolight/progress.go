package main

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/metrolight/metrolight/render"
)

// newProgressBar returns a function that draws a render's progress on w, and one
// that wipes it. If w is no terminal, they do nothing.
func newProgressBar(w io.Writer, title string) (update func(render.Progress), wipe func()) {
	if file, ok := w.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) {
		return func(render.Progress) {}, func() {}
	}
	const steps = 1000
	bar := progressbar.NewOptions(steps+1, // never full, so that it stays until it is wiped
		progressbar.OptionSetWriter(w), progressbar.OptionFullWidth(), progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionClearOnFinish())
	// A terminal that has gone away is no reason to stop rendering, so errors are ignored.
	update = func(p render.Progress) {
		bar.Describe(fmt.Sprintf("%s, %v left", title, p.Left.Round(time.Second)))
		_ = bar.Set(int(p.Done * steps))
	}
	return update, func() { _ = bar.Finish() }
}
