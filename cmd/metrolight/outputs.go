package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/picture"
	"github.com/metrolight/metrolight/internal/system/atomicfile"
	"github.com/metrolight/metrolight/render"
)

// outputs are the files that a picture goes to.
type outputs struct {
	paths []string
	look  picture.Look
	stats string
	quiet bool
	files []*picture.File
}

func (o *outputs) register(cmd *cobra.Command, defaultPath string) {
	flags := cmd.Flags()
	flags.StringArrayVarP(&o.paths, "output", "o", nil, "a `FILE` to write: .png, .exr or .pfm; may be repeated (default "+defaultPath+")")
	flags.Float64Var(&o.look.Exposure, "exposure", 0, "brighten a PNG by `EV` stops")
	flags.StringVar((*string)(&o.look.Tonemap), "tonemap", string(picture.Clip), "the `NAME` of a PNG's tone curve: none, reinhard or aces")
	flags.StringVar(&o.stats, "stats", "", "write statistics to `FILE.json`")
	flags.BoolVarP(&o.quiet, "quiet", "q", false, "print only warnings and errors")
	suggest(cmd, "tonemap", picture.Tonemaps...)
}

// defaultTo names the picture, if the user has not.
func (o *outputs) defaultTo(title string) {
	if len(o.paths) == 0 {
		o.paths = []string{filepath.Join("out", title+".png")}
	}
}

// all returns the paths of the pictures, and of the statistics.
func (o *outputs) all() []string {
	if o.stats == "" {
		return o.paths
	}
	return append(slices.Clip(o.paths), o.stats)
}

// includes reports whether one of the outputs would overwrite a file.
func (o *outputs) includes(path string) bool {
	return slices.ContainsFunc(o.all(), func(output string) bool { return isSameFile(output, path) })
}

// isSameFile reports whether two paths lead to one file, which need not exist yet.
func isSameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return os.SameFile(infoA, infoB)
	}
	a, errA = filepath.Abs(a)
	b, errB = filepath.Abs(b)
	return errA == nil && errB == nil && a == b
}

// open checks that everything can be written.
func (o *outputs) open() error {
	if err := o.look.Check(); err != nil {
		return err
	}
	for _, path := range o.paths {
		if o.stats != "" && isSameFile(path, o.stats) {
			return errors.New("--stats and --output name the same file, " + path)
		}
		file, err := picture.NewFile(path, o.look)
		if err != nil {
			return err
		}
		o.files = append(o.files, file)
	}
	if o.stats != "" {
		return atomicfile.Check(o.stats)
	}
	return nil
}

// forecast returns about how long write will take.
func (o *outputs) forecast(width, height int) (sum time.Duration) {
	for _, file := range o.files {
		sum += file.Forecast(width, height)
	}
	return sum
}

// write writes as many of the files as it can.
func (o *outputs) write(m *render.Image) (err error) {
	for _, file := range o.files {
		err = errors.Join(err, file.Write(&imageio.Image{Width: m.Width, Height: m.Height, Channels: 3, Floats: m.Pix}))
	}
	if o.stats == "" {
		return err
	}
	return errors.Join(err, atomicfile.Write(o.stats, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(m.Stats)
	}))
}

// report tells the user about a picture, and about the files that hold it.
func (o *outputs) report(cmd *cobra.Command, files []string, m *render.Image, elapsed time.Duration) {
	if m.IsBlack() {
		warn(cmd, "no light reached the camera, so the picture is black")
	}
	if bad := m.Stats.BadSamples; bad > 0 {
		warn(cmd, fmt.Sprintf("%d samples were NaN or infinite, and were dropped", bad))
	}
	if o.quiet || len(files) == 0 {
		return
	}
	var noise string
	if m.Noise > 0 {
		noise = fmt.Sprintf(", noise %.2g", m.Noise)
	}
	fmt.Fprintf(cmd.OutOrStdout(), "%s: %dx%d, %s, %.4g samples a pixel in %.1f s%s\n",
		strings.Join(files, ", "), m.Width, m.Height, m.Stats.Integrator, m.Stats.SamplesPerPixel, elapsed.Seconds(), noise)
}
