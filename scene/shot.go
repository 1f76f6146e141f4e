package scene

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"slices"
	"strings"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/system/recent"
	"github.com/metrolight/metrolight/scene/internal/models"
	"github.com/metrolight/metrolight/scene/internal/pbrt"
	"github.com/metrolight/metrolight/scene/internal/source"
	"github.com/metrolight/metrolight/scene/internal/stage"
)

// Shot gives the scenes of an animation's frames: those of a glTF file's animation, of a
// turntable, or of a sequence of files. They share the meshes, hierarchies and textures of what does not change.
//
// The framing of a model that has no camera, the height of the ground, and whether a sky is added are
// chosen once, from the whole animation. So a frame is the same whichever others are asked for, and in whatever order.
//
// A Shot is for one goroutine. The scenes that it gives are like any other.
type Shot struct {
	path     string
	start    float64
	duration float64
	playing  []int // the file's animations
	read     func(Frame) (pose, error)
	stage    *stage.Shot
	skyFiles *source.Files
	surveyed [][32]byte // the digests of the files that it was surveyed from
}

// ShotOptions say how to load a Shot.
type ShotOptions struct {
	Options

	// Animation is the name of one of a glTF file's animations, or a number from one. If it is
	// empty the first is played, with each later one that moves nothing which is moved already.
	Animation string

	// AtRest plays no animation.
	AtRest bool

	// Turntable lets a Frame take the camera round a vertical axis. The light of the studio's
	// sky goes round with it, and every other light stays where it is.
	Turntable bool

	// Pivot is a point on that axis. By default it is the middle of a model or, in a
	// pbrt scene, the middle of the thing that is in the middle of the picture. If that is
	// a backdrop or the sky, it is as far along the camera's axis as the things in the foreground.
	Pivot *[3]float64
}

// Frame is one moment of a Shot.
type Frame struct {
	Seconds float64 // into the animation, which stands still before its start and after its end
	Turn    float64 // of the camera round a turntable, in degrees from the front towards the right
	File    string  // of a sequence, and only of that: the one that has the frame
}

// Load reads a file of any format, as the function [Load] does. Only a glTF file can have an animation.
func (o ShotOptions) Load(path string) (*Shot, error) { return o.load(source.OS(), path) }

// LoadFS is like Load, for a file in fsys.
func (o ShotOptions) LoadFS(fsys fs.FS, name string) (*Shot, error) {
	return o.load(source.FS(fsys), name)
}

func (o ShotOptions) load(files *source.Files, path string) (*Shot, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	s, p, up := &Shot{path: path}, pose{path: path, files: o.watched(files)}, stage.Verticals[o.up()]
	var err error
	switch {
	case models.CanMove(path) && !o.AtRest:
		animation, err := models.OpenAnimation(files, path, up, o.Animation)
		if err != nil {
			return nil, err
		}
		s.start, s.duration, s.playing = max(animation.Start, 0), animation.Duration, animation.Playing
		if s.duration > 0 {
			s.read = func(f Frame) (_ pose, err error) {
				p.Scene, p.warnings, err = animation.At(f.Seconds)
				return p, err
			}
			return s.survey(o, surveyTimes(s.duration))
		}
		if p.Scene, p.warnings, err = animation.At(0); err != nil {
			return nil, err
		}
	case o.Animation != "":
		return nil, errNoAnimations(path)
	default:
		if p.Scene, p.warnings, err = o.readUnframed(files, path, nil); err != nil {
			return nil, err
		}
	}
	s.read = func(Frame) (pose, error) { return p, nil }
	return s.survey(o, []Frame{{}})
}

// LoadSequence starts a shot that has a file for each frame. It is given a few of them, from all
// over the shot, to make its choices from. Images and PLY meshes that have the same content as in the
// frame before are not decoded again.
func (o ShotOptions) LoadSequence(paths ...string) (*Shot, error) {
	switch err := o.check(); {
	case err != nil:
		return nil, err
	case len(paths) == 0:
		return nil, errors.New("a sequence needs at least one file")
	case o.Animation != "":
		return nil, errNoAnimations(paths[0])
	}
	var images recent.Cache[source.Digest, *imageio.Image]
	var meshes pbrt.Meshes
	s := &Shot{path: paths[0], read: func(f Frame) (p pose, err error) {
		if f.File == "" {
			return p, errors.New("a frame of a sequence needs its file")
		}
		defer images.Age()
		defer meshes.Age()
		p.path, p.files = f.File, o.watched(source.OS())
		p.files.Images = &images
		p.Scene, p.warnings, err = o.readUnframed(p.files, f.File, &meshes)
		return p, err
	}}
	frames := make([]Frame, len(paths))
	for i, path := range paths {
		frames[i].File = path
	}
	return s.survey(o, frames)
}

func errNoAnimations(path string) error {
	return source.Pos{File: path}.Errorf("only a glTF file has animations to choose from")
}

func (o ShotOptions) check() error {
	switch {
	case o.AtRest && o.Animation != "":
		return errors.New("a shot that is at rest has no animation to choose")
	case o.Pivot != nil && slices.ContainsFunc(o.Pivot[:], func(x float64) bool { return !(math.Abs(x) <= 2*model.MaxCoordinate) }):
		return fmt.Errorf("the point %v is not within 1e9 of the origin", *o.Pivot)
	}
	return o.Check()
}

// readUnframed is Options.read, but gives no camera to a model that has none.
func (o Options) readUnframed(files *source.Files, path string, meshes *pbrt.Meshes) (*model.Scene, []source.Warning, error) {
	if models.Has(path) {
		return models.ReadUnframed(files, path, stage.Verticals[o.up()])
	}
	return readPBRT(files, path, meshes)
}

// surveyTimes returns both ends of an animation, and then times between them that are a golden
// section apart. Any few of those are well spread, and they fall in step with no repeated movement.
func surveyTimes(duration float64) []Frame {
	const between = 34
	frames := []Frame{{Seconds: 0}, {Seconds: duration}}
	for i := 1.0; i <= between; i++ {
		frames = append(frames, Frame{Seconds: duration * math.Mod(i*math.Phi, 1)})
	}
	return frames
}

// survey completes a shot, from some of its frames.
func (s *Shot) survey(o ShotOptions, frames []Frame) (_ *Shot, err error) {
	var turntable *stage.Turntable
	if o.Turntable {
		turntable = &stage.Turntable{Pivot: o.Pivot}
	}
	s.skyFiles, s.surveyed = o.watched(source.OS()), make([][32]byte, len(frames))
	s.stage, err = stage.NewShot(s.path, o.staging(s.path, s.skyFiles), turntable, len(frames), func(i int) (*model.Scene, error) {
		p, err := s.read(frames[i])
		if err == nil && s.surveyed[i] == [32]byte{} {
			s.surveyed[i] = p.files.Fingerprint(p.path)
		}
		return p.Scene, err
	})
	if err != nil {
		return nil, err
	}
	return s, nil
}

// Start returns the time of the animation's first keyframe, in seconds. It is zero if there is none.
func (s *Shot) Start() float64 { return s.start }

// Duration returns the length of the animation in seconds, from zero to its last keyframe. It is zero if there is none, and for a sequence.
func (s *Shot) Duration() float64 { return s.duration }

// Scene returns the scene of a frame.
func (s *Shot) Scene(f Frame) (*Scene, error) {
	if math.IsNaN(f.Seconds) {
		return nil, errors.New("the time of a frame must be a number of seconds")
	}
	if err := checkAngle("the turn of a frame", f.Turn); err != nil {
		return nil, err
	}
	f.Seconds = min(max(f.Seconds, 0), s.duration)
	p, err := s.read(f)
	if err != nil {
		return nil, err
	}
	staged, err := s.stage.Build(p.Scene, p.path, f.Turn)
	if err != nil {
		return nil, err
	}
	// The digest covers the files that the shot's choices were made from, and the camera's place on a turntable.
	digest := sha256.Sum256(fmt.Appendf(nil, "%x %v %v", s.surveyed, s.playing, staged.World.Camera.ToWorld))
	staged.Staging = strings.TrimPrefix(fmt.Sprintf("%s; %v s into the shot with the digest %x", staged.Staging, f.Seconds, digest[:8]), "; ")
	return newScene(p, s.skyFiles, staged), nil
}

// Turned returns where a point is when it has gone so many degrees round the turntable. The points
// of a render.View must go round in this way, if the camera is to.
func (s *Shot) Turned(point [3]float64, degrees float64) [3]float64 {
	return s.stage.Turned(point, degrees)
}
