package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/catalogue"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/frames"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/quantity"
	"github.com/metrolight/metrolight/scene"
)

// playback says which of a glTF file's animations is played, and how its time is cut into frames.
type playback struct {
	animation string
	fps       float64
}

const (
	defaultFPS     = 24
	minFPS, maxFPS = 0.001, 100_000
)

var playbackFlags = []string{"fps", "animation"}

func (p *playback) register(cmd *cobra.Command) {
	p.fps = defaultFPS
	cmd.Flags().Var(&textFlag{text: fmt.Sprint(p.fps), parse: p.parseFPS}, "fps", "cut a glTF file's animation into `N` frames a second")
	cmd.Flags().StringVar(&p.animation, "animation", "", "play the animation of this `NAME` or number in a glTF file (default all that go together)")
}

func (p *playback) parseFPS(text string) (err error) {
	if p.fps, err = quantity.Number(text); err != nil || !(p.fps >= minFPS && p.fps <= maxFPS) {
		return fmt.Errorf("want a number between %v and %v, such as 30 or 29.97", minFPS, maxFPS)
	}
	return nil
}

func (p *playback) clock(s *scene.Shot) frames.Clock {
	return frames.Clock{FPS: p.fps, First: s.Start(), Last: s.Duration()}
}

// refusePlayback reports the flags of a playback, where they would do nothing. why completes "because".
func refusePlayback(cmd *cobra.Command, name, why string) error {
	for _, flag := range playbackFlags {
		if cmd.Flags().Changed(flag) {
			return fmt.Errorf("%s: --%s does nothing, because %s", name, flag, why)
		}
	}
	return nil
}

func errNoFrames(name string) error {
	return fmt.Errorf("%s: only a .blend file, or a glTF file with an animation, has frames for --frame to choose from", name)
}

// loadMoment returns the frame of a glTF file's animation that --frame has chosen.
func (l *loader) loadMoment(name string, o scene.Options) (*scene.Scene, error) {
	s, err := catalogue.LoadShot(name, scene.ShotOptions{Options: o, Animation: l.playback.animation})
	if err != nil {
		return nil, err
	}
	if s.Duration() == 0 {
		return nil, errNoFrames(name)
	}
	return s.Scene(scene.Frame{Seconds: l.playback.clock(s).Seconds(l.blend.frame)})
}
