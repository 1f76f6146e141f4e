package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/farm"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/frames"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/preview"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

// renderPage is the preview of a render. If none is wanted it is nil, and does nothing.
type renderPage struct {
	server  *preview.Server
	feed    *preview.Feed
	outputs *outputs
	given   preview.Look // by the flags
	ending  preview.Ending

	keepsLook bool // the files have the given look whatever the page has, as the frames of a shot must
}

// servePreview makes the command's context end at the page's Stop button, as it does at Ctrl-C.
func (r *renderCommand) servePreview(cmd *cobra.Command, title string) (*renderPage, error) {
	if !cmd.Flags().Changed("preview") {
		return nil, nil
	}
	ctx, stop := context.WithCancel(cmd.Context())
	cmd.SetContext(ctx)
	look, keepsLook := r.outputs.pageLook(), wantsShot(cmd)
	server, err := preview.Listen(string(r.preview), preview.Options{Title: title, Look: look, KeepsLook: keepsLook, Stop: stop})
	if err != nil {
		return nil, err
	}
	fmt.Fprintln(cmd.ErrOrStderr(), "preview:", server.URL())
	if server.IsPublic() {
		warn(cmd, "anyone who can reach this machine can see the preview")
	}
	return &renderPage{server: server, feed: server.NewFeed(preview.Shot{}), outputs: &r.outputs, given: look, keepsLook: keepsLook}, nil
}

// nextFrame readies the page for another frame of a shot.
func (p *renderPage) nextFrame() {
	if p != nil {
		p.feed = p.server.NewFeed(preview.Shot{})
	}
}

// noteFrames is noteResult for a shot, given its last picture, the patterns of its files and the frames that have been written.
func (p *renderPage) noteFrames(picture *render.Image, patterns []use, written frames.List) {
	if p == nil {
		return
	}
	p.ending = preview.Ending{Picture: picture, Warnings: picture.Warnings, Look: p.given}
	for _, pattern := range patterns {
		p.ending.Files = append(p.ending.Files, fmt.Sprintf("%s for the frames %v", pattern.path, written))
	}
}

// pageLook returns the look that the flags have chosen.
func (o *outputs) pageLook() preview.Look {
	return preview.Look{Exposure: o.look.Exposure, AutoExposure: o.look.AutoExposure, Tonemap: o.look.Tonemap, Denoise: o.finish.Denoise, Lights: o.gains}
}

// previewBytes returns the memory that the preview takes for a picture of so many pixels.
func (r *renderCommand) previewBytes(s *scene.Scene, pixels int) int64 {
	var groups []string
	if r.outputs.wantsLights() {
		groups, _ = r.options.LightNames(s) // options that are wrong have been reported
	}
	return preview.Bytes(pixels, len(groups))
}

// update shows the render's progress, and has it denoise its result if the page does.
func (p *renderPage) update(progress render.Progress) {
	if p == nil {
		return
	}
	if p.feed.Update(progress); !p.keepsLook {
		progress.SetDenoise(p.server.Look().Denoise)
	}
}

// applyLook gives the files the page's look, for their next writing.
func (p *renderPage) applyLook() {
	if p == nil {
		return
	}
	p.ending.Look = p.server.Look()
	p.outputs.look, p.outputs.gains = p.ending.Look.Screen(), p.ending.Look.Lights
	for _, file := range p.outputs.files {
		file.Look = p.outputs.look
	}
}

// noteResult keeps the last picture and its files for the page. The terminal is told of a look that the flags did not choose.
func (p *renderPage) noteResult(cmd *cobra.Command, picture *render.Image, written []string) {
	if p == nil {
		return
	}
	e := &p.ending
	e.Picture, e.Files, e.Warnings, e.Look.Denoise = picture, written, picture.Warnings, picture.Denoised
	if p.outputs.stats != "" && len(written) > 0 {
		e.Files = append(slices.Clip(written), p.outputs.stats)
	}
	if flags := e.Look.Flags(); len(written) > 0 && !p.outputs.quiet && !slices.Equal(flags, p.given.Flags()) {
		say(cmd, "the files have the look of the preview: "+cmp.Or(farm.Quote(flags...), "it needs no flags"))
	}
}

// close tells the page how the command ends, and waits a moment for it to fetch the last picture.
func (p *renderPage) close(err error) {
	if p == nil {
		return
	}
	switch e := &p.ending; {
	case err == nil:
		e.Cause = preview.Finished
	case errors.Is(err, context.Canceled):
		e.Cause = preview.Stopped
	default:
		e.Cause, e.Error = preview.Failed, err.Error()
	}
	p.server.End(p.ending)
	p.server.Close()
}
