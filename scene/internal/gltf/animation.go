package gltf

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/source"
)

// Animation is a file whose scene can be had at any time. Its buffers, images and materials are read
// once, and the scenes share them, and every mesh that is not deformed. It is for one goroutine.
type Animation struct {
	Start    float64 // in seconds, of the first keyframe
	Duration float64 // in seconds, up to the last keyframe
	Playing  []int   // the indices of the file's animations that it plays; none if nothing is driven

	reader   *reader
	channels []channel
}

// channel drives one property.
type channel struct {
	*keyframes
	set func(value []float64)
}

// OpenAnimation reads a .gltf or .glb file, to play the animation that has a name, or a number from one.
//
// With no name it plays the first, and each later one that drives nothing that is driven already. Exporters
// write one for each object of a scene, which belong together, or one for each gait of a figure, which do not.
func OpenAnimation(files *source.Files, path, name string) (*Animation, error) {
	r, err := open(files, path)
	if err != nil {
		return nil, err
	}
	a := &Animation{reader: r}
	r.animated = true
	if err := a.choose(name); err != nil {
		return nil, r.explain(err)
	}
	if _, _, err := a.At(0); err != nil { // which chooses the origin
		return nil, err
	}
	return a, nil
}

func (a *Animation) choose(name string) error {
	r := a.reader
	var names, leftOut []string
	for i, animation := range r.doc.Animations {
		names = append(names, cmp.Or(animation.Name, strconv.Itoa(i+1)))
	}
	if name != "" {
		switch i := source.Choose(names, name); {
		case len(names) == 0:
			return fmt.Errorf("there is no animation %q, because the file has none", name)
		case i < 0 || i >= len(names):
			return fmt.Errorf("there is no animation %q: choose from %s", name, source.Quoted(names))
		default:
			return a.play(i)
		}
	}
	driven := map[string]bool{}
	for i, animation := range r.doc.Animations {
		if slices.ContainsFunc(animation.Channels, func(c animationChannel) bool { return driven[c.pointer()] }) {
			leftOut = append(leftOut, names[i])
			continue
		}
		for _, c := range animation.Channels {
			driven[c.pointer()] = c.pointer() != ""
		}
		if err := a.play(i); err != nil {
			return err
		}
	}
	if len(leftOut) > 0 {
		r.warnf("of the animations that move the same things, only the first is played; --animation chooses another from %s", source.Quoted(leftOut))
	}
	return nil
}

// play adds the channels of one of the file's animations.
func (a *Animation) play(index int) error {
	r, before := a.reader, len(a.channels)
	animation := &r.doc.Animations[index]
	for i, c := range animation.Channels {
		if c.pointer() == "" { // it is for an extension, which has had its warning
			continue
		}
		p, err := r.property(c.pointer())
		if errors.Is(err, errCannotAnimate) {
			r.warnf("%v", err)
			continue
		}
		var k *keyframes
		if err == nil {
			k, err = follow("sampler", animation.Samplers, c.Sampler, func(s *animationSampler) (*keyframes, error) { return r.keyframes(s, p) })
		}
		if err != nil {
			return fmt.Errorf("animation %d: channel %d: %w", index, i, err)
		}
		if len(a.channels) == 0 || k.times[0] < a.Start {
			a.Start = k.times[0]
		}
		a.channels, a.Duration = append(a.channels, channel{k, p.set}), max(a.Duration, k.times[len(k.times)-1])
	}
	if len(a.channels) > before {
		a.Playing = append(a.Playing, index)
	}
	return nil
}

// At returns the scene at a time in seconds, and the warnings of all the calls so far.
func (a *Animation) At(seconds float64) (*model.Scene, []source.Warning, error) {
	for _, c := range a.channels {
		c.set(c.at(seconds))
	}
	s, warnings, err := a.reader.build()
	if err != nil && seconds != 0 {
		err = fmt.Errorf("%w, %.4g s into the animation", err, seconds)
	}
	return s, warnings, err
}
