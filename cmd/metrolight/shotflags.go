package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/catalogue"
	"github.com/metrolight/metrolight/cmd/metrolight/internal/frames"
)

// shotFlags are the flags with which render and submit make many frames in the place of one picture.
type shotFlags struct {
	frames    frames.List // nil for all
	turntable int         // the frames in a turn; zero for no turntable
	overwrite bool
	varySeed  bool
}

func (f *shotFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.Var(&textFlag{parse: f.parseFrames}, "frames", "render this `LIST` of an animation's frames, such as 1-120, 1-120x2 or all, to files such as -o 'shot####.png'")
	flags.IntVar(&f.turntable, "turntable", 0, "take the camera round the model in `N` frames")
	flags.BoolVar(&f.overwrite, "overwrite", false, "render the frames that exist too")
	flags.BoolVar(&f.varySeed, "vary-seed", false, "add each frame's number to the seed, so that their noise is independent")
}

func (f *shotFlags) parseFrames(text string) (err error) {
	if f.frames = nil; !strings.EqualFold(text, "all") {
		f.frames, err = frames.Parse(text)
	}
	return err
}

// wantsShot reports whether the flags ask for frames.
func wantsShot(cmd *cobra.Command) bool {
	return cmd.Flags().Changed("frames") || cmd.Flags().Changed("turntable")
}

// check finds what is wrong with the flags, and names the frames' files if the user has not.
func (f *shotFlags) check(cmd *cobra.Command, name string, o *outputs) error {
	switch flags := cmd.Flags(); {
	case !wantsShot(cmd) && (f.overwrite || f.varySeed):
		return errors.New("--overwrite and --vary-seed are for --frames and --turntable")
	case !wantsShot(cmd):
		return nil
	case flags.Changed("turntable") && (f.turntable < 1 || f.turntable > frames.Max):
		return fmt.Errorf("--turntable must be a number of frames between 1 and %d", frames.Max)
	case flags.Changed("frame") && f.turntable == 0:
		return errors.New("give --frame for one picture, or --frames for an animation, not both")
	}
	o.defaultTo(filepath.Join(shotTitle(name), "####"))
	for _, file := range o.uses() {
		if extension := filepath.Ext(file.path); !frames.IsPattern(file.path) {
			return fmt.Errorf("%s needs a place for each frame's number in its name, as in '%s####%s'", file.path, strings.TrimSuffix(file.path, extension), extension)
		}
	}
	return nil
}

// isSequence reports whether a scene's name stands for a file for each frame.
func isSequence(name string) bool { return frames.IsPattern(name) && !isFile(name) }

// shotTitle is catalogue.Title, without the place for a number that the name of a sequence has.
func shotTitle(name string) string {
	title := catalogue.Title(name)
	if !isSequence(name) {
		return title
	}
	if title = strings.Trim(strings.ReplaceAll(title, "#", ""), "-_. "); title == "" {
		return "frames"
	}
	return title
}
