package stage

import (
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/internal/system/recent"
	"github.com/metrolight/metrolight/scene/internal/atmosphere"
	"github.com/metrolight/metrolight/scene/internal/source"
	"github.com/metrolight/metrolight/scene/internal/studio"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

// Shot stages the frames of an animation. What Build decides from a scene, it decides once from several
// poses: the framing, the height of the ground, and whether a sky is needed. So these hold
// still, and a frame is the same whichever others are staged. It is for one goroutine.
type Shot struct {
	options   Options
	turntable *Turntable // nil for none
	file      source.Pos
	log       source.Log

	// From the first pose.
	origin survey.Point // that all the places below are measured from
	axes   axes
	film   model.Film
	camera model.Camera // its own, or else the one that frames every pose

	extent  extent
	scenery scenery
	verdict *verdict
	pivot   geom.Vec

	// If there is but one pose, and its lights do not turn with the camera, all frames share its world.
	only       *model.Scene
	onlyStaged *Result

	worlds    world.Cache
	skyImage  *model.Light
	daylights recent.Cache[float64, atmosphere.Daylight] // by the sun's elevation
}

// maxJudged is the most poses whose light is measured.
const maxJudged = 5

// NewShot surveys some poses of a scene, which read returns by index, and may be asked for again. It changes none of them.
// A pose of a model may lack a camera. The first few should be spread over the whole shot.
func NewShot(path string, o Options, turntable *Turntable, poses int, read func(i int) (*model.Scene, error)) (*Shot, error) {
	s := &Shot{options: o, turntable: turntable, file: source.Pos{File: path}, extent: emptyExtent()}
	var first *model.Scene
	judged := []int{0}
	for i := range poses {
		pose, err := read(i)
		if err != nil {
			return nil, err
		}
		if i == 0 {
			first = pose
			if err := s.begin(pose); err != nil {
				return nil, err
			}
		} else if len(judged) < maxJudged && (len(pose.Lights) > 0 || glows(pose)) {
			judged = append(judged, i)
		}
		if poses > 1 {
			pose = s.scenery.survey(pose)
		}
		if o.Ground != nil || turntable != nil || s.camera == (model.Camera{}) {
			s.extent = s.extent.union(extentOf(pose, s.axes.up).moved(s.shiftTo(pose).Neg(), s.axes.up))
		}
	}
	if err := s.frame(first, poses > 1); err != nil {
		return nil, err
	}
	staged, err := s.judge(first, judged[1:], read)
	if err != nil {
		return nil, err
	}
	if turntable != nil {
		s.pivot = s.findPivot(staged.World)
	}
	if poses == 1 && !s.verdict.needsSky && !o.Sky.Studio {
		s.only, s.onlyStaged = first, staged
	}
	return s, nil
}

// begin takes what the first pose decides.
func (s *Shot) begin(first *model.Scene) error {
	b := &builder{Options: s.options, scene: new(*first), file: s.file, shot: s}
	if err := b.chooseCamera(); err != nil {
		return err
	}
	s.origin, s.film, s.camera, s.axes = first.Origin, b.scene.Film, b.scene.Camera, b.findAxes()
	return nil
}

// frame gives a shot that has no camera one that keeps all of it in view.
func (s *Shot) frame(first *model.Scene, moves bool) (err error) {
	if s.camera != (model.Camera{}) {
		return nil
	}
	box := s.extent.box
	if s.turntable != nil && !box.IsEmpty() {
		box = swept(first, box, moves)
	}
	s.camera, err = studio.Camera(box, s.file, &s.log)
	return err
}

// judge decides whether the shot needs a sky, which it does only if the first pose does, and
// so do the others: a lamp may come on later. It returns the first pose as it is staged on its own.
func (s *Shot) judge(first *model.Scene, others []int, read func(i int) (*model.Scene, error)) (*Result, error) {
	b := s.builder(first, s.file, 0)
	staged, err := b.build()
	for ; err == nil && b.needsSky && len(others) > 0; others = others[1:] {
		pose, err := read(others[0])
		if err != nil {
			return nil, err
		}
		other := s.builder(pose, s.file, 0)
		if _, err := other.build(); err != nil {
			return nil, err
		}
		if !other.needsSky {
			b = other
		}
	}
	s.verdict = new(b.verdict)
	for _, w := range b.log.Warnings {
		s.log.Warnf(w.Pos, "%s", w.Message)
	}
	return staged, err
}

// Build stages one pose, which is from the file at path, with the camera so many degrees round the turntable. It does not change the pose.
func (s *Shot) Build(pose *model.Scene, path string, degrees float64) (r *Result, err error) {
	if pose == s.only {
		r = new(*s.onlyStaged)
		if s.turntable != nil {
			r.World = r.World.WithCamera(s.turned(r.World.Camera, pose, degrees))
		}
	} else if r, err = s.builder(pose, source.Pos{File: path}, degrees).build(); err != nil {
		return nil, err
	}
	var log source.Log
	for _, w := range slices.Concat(s.log.Warnings, r.Warnings) {
		log.Warnf(w.Pos, "%s", w.Message)
	}
	r.Warnings = log.Warnings
	return r, nil
}

// builder returns one for a copy of a pose.
func (s *Shot) builder(pose *model.Scene, file source.Pos, degrees float64) *builder {
	c := *pose
	c.Shapes, c.Instances, c.Lights = slices.Clip(c.Shapes), slices.Clip(c.Instances), slices.Clone(c.Lights)
	s.scenery.regroup(&c)
	return &builder{Options: s.options, scene: &c, file: file, shot: s, degrees: degrees, worlds: &s.worlds}
}

// aim gives a pose, whose camera is chosen, the shot's framing and its place on the turntable.
func (s *Shot) aim(pose *model.Scene, degrees float64) {
	pose.Film.Width, pose.Film.Height = s.film.Width, s.film.Height
	if pose.Camera == (model.Camera{}) {
		shift := geom.Translation(s.shiftTo(pose))
		pose.Camera = s.camera
		pose.Camera.ToWorld = shift.Mul(s.camera.ToWorld)
	}
	if s.turntable != nil {
		pose.Camera = s.turned(pose.Camera, pose, degrees)
	}
}

// shiftTo returns what to add to a place of the shot's to have it in a pose, whose reader may have chosen another origin.
func (s *Shot) shiftTo(pose *model.Scene) geom.Vec { return s.origin.Sub(pose.Origin).Rounded() }

// The builder of a frame takes these from its shot, and that of a still finds them itself.

func (b *builder) extent() extent {
	if b.shot == nil {
		return extentOf(b.scene, b.axes.up)
	}
	return b.shot.extent.moved(b.shot.shiftTo(b.scene), b.axes.up)
}

// viewer returns the transform of the camera that the studio's light is placed by. In a shot that is
// the first pose's, so the light stays where it is as the camera moves, but for going round a turntable.
func (b *builder) viewer() geom.Transform {
	if b.shot == nil {
		return b.scene.Camera.ToWorld
	}
	turn := b.axes.turn(b.degrees)
	return turn.Mul(b.shot.camera.ToWorld)
}

func (b *builder) atmosphere(elevation float64) atmosphere.Daylight {
	if b.shot == nil {
		return atmosphere.New(elevation)
	}
	defer b.shot.daylights.Age()
	light, _ := b.shot.daylights.Get(elevation, func() (atmosphere.Daylight, error) { return atmosphere.New(elevation), nil })
	return light
}

func (b *builder) imageSky() (sky model.Light, err error) {
	if b.shot != nil && b.shot.skyImage != nil {
		sky = *b.shot.skyImage
	} else if sky, err = b.readSky(); err != nil {
		return sky, err
	}
	if b.shot != nil {
		b.shot.skyImage = new(sky)
	}
	digest := b.Files.Fingerprint(b.Sky.Image)
	b.note("the sky image with the digest %x", digest[:8])
	return sky, nil
}
