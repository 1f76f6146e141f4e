package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/export"
	"github.com/metrolight/metrolight/internal/imaging/picture"
	"github.com/metrolight/metrolight/internal/system/atomicfile"
	"github.com/metrolight/metrolight/render"
)

// outputs are the files that a picture goes to.
type outputs struct {
	paths  []string
	look   picture.Look
	finish render.MergeOptions
	gains  render.Gains
	stats  string
	quiet  bool
	files  []*picture.File

	checkpointed bool // the render is kept in a checkpoint too
	previewed    bool // it is shown on a page
}

func (o *outputs) register(cmd *cobra.Command, defaultPath string) {
	flags := cmd.Flags()
	flags.StringArrayVarP(&o.paths, "output", "o", nil, "a `FILE` to write: .png, .jpg, .exr or .pfm; may be repeated (default "+defaultPath+")")
	o.registerLook(cmd)
	o.registerFinish(cmd)
	flags.StringVar(&o.stats, "stats", "", "write statistics to `FILE.json`")
	flags.BoolVarP(&o.quiet, "quiet", "q", false, "print only warnings and errors")
}

func (o *outputs) registerLook(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.Float64Var(&o.look.Exposure, "exposure", 0, "brighten a PNG or JPEG by `EV` stops")
	flags.BoolVar(&o.look.AutoExposure, "auto-exposure", false, "choose the exposure from the picture; --exposure adds to it")
	flags.StringVar((*string)(&o.look.Tonemap), "tonemap", string(picture.Clip), "the `NAME` of the tone curve: none, agx, neutral, aces or reinhard")
	suggest(cmd, "tonemap", picture.Tonemaps...)
}

// defaultTo names the picture, if the user has not.
func (o *outputs) defaultTo(title string) {
	if len(o.paths) == 0 {
		o.paths = []string{filepath.Join("out", title+".png")}
	}
}

// uses returns the files of the pictures, and of the statistics.
func (o *outputs) uses() []use {
	return append(usesOf("an output", o.paths...), usesOf("the file for --stats", o.stats)...)
}

// open checks that everything can be written.
func (o *outputs) open() error {
	if err := o.look.Check(); err != nil {
		return err
	}
	for _, path := range o.paths {
		file, err := picture.NewFile(path, o.look)
		if err != nil {
			return err
		}
		o.files = append(o.files, file)
	}
	if err := o.checkLayers(); err != nil || o.stats == "" {
		return err
	}
	return atomicfile.Check(o.stats)
}

// forecast returns about how long write will take.
func (o *outputs) forecast(width, height int, layers []render.Layer) (sum time.Duration) {
	for _, file := range o.files {
		sum += file.Forecast(width, height) * time.Duration(channelsIn(file, layers)) / 3
	}
	return sum
}

// bytes returns the memory that write takes.
func (o *outputs) bytes(pixels int, layers []render.Layer) (most int64) {
	for _, file := range o.files {
		most = max(most, file.Bytes(pixels)*channelsIn(file, layers)/3)
	}
	return most
}

// write writes as many of the files as it can.
func (o *outputs) write(m *render.Image) (err error) {
	if m, err = o.relit(m); err != nil {
		return err
	}
	for _, file := range o.files {
		err = errors.Join(err, file.Write(export.Image(m)))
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

// report tells the user about a picture, and about the files that hold it. took completes "so many samples".
func (o *outputs) report(cmd *cobra.Command, files []string, m *render.Image, took string) {
	if relit, err := o.relit(m); err == nil && len(files) > 0 {
		for _, warning := range relit.Warnings[len(m.Warnings):] {
			warn(cmd, warning)
		}
		m = relit
	}
	if m.IsBlack() {
		warn(cmd, "no light reached the camera, so the picture is black")
	}
	if bad := m.Stats.BadSamples; bad > 0 {
		warn(cmd, fmt.Sprintf("%d samples were NaN or infinite, and were dropped", bad))
	}
	if o.quiet || len(files) == 0 {
		return
	}
	line := fmt.Sprintf("%s: %dx%d, %s, %s samples a pixel %s",
		strings.Join(files, ", "), m.Width, m.Height, m.Stats.Integrator, formatSamples(m.Stats.SamplesPerPixel), took)
	if m.Noise > 0 {
		line += fmt.Sprintf(", noise %.2g", m.Noise)
	}
	if m.Denoised {
		line += ", then denoised"
	}
	if o.look.AutoExposure {
		line += fmt.Sprintf(", exposure %+.2f", o.look.Exposure+m.AutoExposure())
	}
	fmt.Fprintln(cmd.OutOrStdout(), line)
}

// renderingTime returns the time of all the runs and shards that made a picture.
func renderingTime(m *render.Image) time.Duration {
	return time.Duration(min(m.Stats.Seconds*float64(time.Second), 1<<62))
}
