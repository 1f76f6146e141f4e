package main

import (
	"encoding/json"
	"errors"
	"io"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/internal/atomicfile"
	"github.com/metrolight/metrolight/internal/imageio"
	"github.com/metrolight/metrolight/internal/picture"
	"github.com/metrolight/metrolight/render"
)

// outputs are the files that a picture goes to.
type outputs struct {
	paths []string
	look  picture.Look
	stats string
	files []*picture.File
}

func (o *outputs) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVarP(&o.paths, "output", "o", nil, "a `FILE` to write: .png, .exr or .pfm; may be repeated (default out/SCENE.png)")
	flags.Float64Var(&o.look.Exposure, "exposure", 0, "brighten a PNG by `EV` stops")
	flags.StringVar((*string)(&o.look.Tonemap), "tonemap", string(picture.Clip), "the `NAME` of a PNG's tone curve: none, reinhard or aces")
	flags.StringVar(&o.stats, "stats", "", "write statistics to `FILE.json`")
	suggest(cmd, "tonemap", picture.Tonemaps...)
}

// open checks that everything can be written. The title names the picture if the user has not.
func (o *outputs) open(title string) error {
	if err := o.look.Check(); err != nil {
		return err
	}
	if len(o.paths) == 0 {
		o.paths = []string{filepath.Join("out", title+".png")}
	}
	for _, path := range o.paths {
		if filepath.Clean(path) == filepath.Clean(o.stats) {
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
func (o *outputs) forecast(pixels int) (sum time.Duration) {
	for _, file := range o.files {
		sum += file.Forecast(pixels)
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
