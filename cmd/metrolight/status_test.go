package main

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

func TestSlowLoadingShowsProgress(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log strings.Builder
		cmd := new(cobra.Command)
		cmd.SetContext(t.Context())
		cmd.SetErr(&log)
		_, err := new(loader).await(cmd, "city.pbrt", func(_ string, o scene.Options) (*scene.Scene, error) {
			for range 2 {
				o.OnRead("mesh.ply", 600e6)
				time.Sleep(5 * time.Second)
			}
			return nil, nil
		})
		if want := "city: loading for 3s, 600 MB read\ncity: loading for 8s, 1.2 GB read\n"; err != nil || log.String() != want {
			t.Errorf("got %v and %q, want %q", err, &log, want)
		}
	})
}

func TestLogGetsALineNowAndThen(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log strings.Builder
		progress := &renderProgress{title: "door"}
		stop := showStatus(&log, progress.describe)
		time.Sleep(time.Second)
		progress.noteSave()
		progress.update(render.Progress{Done: 0.25, Left: time.Minute, SamplesPerPixel: 12345.6, Noise: 0.031})
		time.Sleep(24 * time.Hour)
		stop()
		lines := strings.Split(log.String(), "\n")
		if want := "door: 12346 samples, noise 0.031, saved 2s ago, 58s left (25%)"; lines[0] != want {
			t.Errorf("the first line is %q, want %q", lines[0], want)
		}
		if len(lines) < 24*12 || len(lines) > 24*13 {
			t.Errorf("a day has %d lines", len(lines))
		}
	})
}
