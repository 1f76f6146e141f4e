package main

import (
	"fmt"
	"image"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/frames"
)

// ofFrame returns outputs, whose paths are patterns, with the paths of one frame. They are not yet open.
func (o outputs) ofFrame(frame int) outputs {
	patterns := o.paths
	o.paths, o.files = nil, nil
	for _, pattern := range patterns {
		o.paths = append(o.paths, frames.Name(pattern, frame))
	}
	if o.stats != "" {
		o.stats = frames.Name(o.stats, frame)
	}
	return o
}

// exist reports whether all of a frame's files are whole. A picture of another size is
// from another render, and would spoil the shot, but it is not ours to replace unasked.
func (o *outputs) exist(size image.Point) (bool, error) {
	exist := o.stats == "" || frames.IsWholeJSON(o.stats)
	for _, path := range o.paths {
		found, whole := frames.Picture(path)
		if whole && found != size {
			return false, fmt.Errorf("%s is %dx%d, and these frames are %dx%d: choose other names, or give --overwrite", path, found.X, found.Y, size.X, size.Y)
		}
		exist = exist && whole
	}
	return exist, nil
}

// framesToRender returns those of a shot that has just been opened, less any that exist.
func (r *renderFlags) framesToRender(s *shot) (missing frames.List, err error) {
	width, height, err := r.options.Size(s.first)
	if err != nil || s.overwrite {
		return s.frames, err
	}
	var existing frames.List
	for _, frame := range s.frames {
		files := r.outputs.ofFrame(frame)
		switch exist, err := files.exist(image.Pt(width, height)); {
		case err != nil:
			return nil, err
		case s.cmd.Context().Err() != nil:
			return nil, s.cmd.Context().Err()
		case exist:
			existing = append(existing, frame)
		default:
			missing = append(missing, frame)
		}
	}
	if len(existing) > 0 && !r.outputs.quiet {
		say(s.cmd, fmt.Sprintf("%s: skipping the frames that exist, %v; --overwrite renders them again", shotTitle(s.name), existing))
	}
	return missing, nil
}
