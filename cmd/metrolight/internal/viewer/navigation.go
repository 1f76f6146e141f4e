package viewer

import (
	"cmp"
	"errors"
	"math"
	"strconv"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/preview"
	"github.com/metrolight/metrolight/render"
)

// movement is what a gesture asks of the camera. The point that the camera looks at is its pivot.
type movement struct {
	Turn  float64 `json:"turn"`  // degrees about the pivot, to the camera's right
	Raise float64 `json:"raise"` // degrees about the pivot, upwards
	Zoom  float64 `json:"zoom"`  // how many times the distance to the pivot is halved

	// These move the pivot too.
	Right float64 `json:"right"` // in widths of the picture, at the pivot
	Up    float64 `json:"up"`    // in its heights
	Ahead float64 `json:"ahead"` // in distances to the pivot
}

const (
	degree = math.Pi / 180

	// maxElevation keeps an orbit off the poles, where an upright camera would spin.
	maxElevation = 89 * degree

	// A camera's direction is found in single precision, so it stays so far from its pivot, in shares of its distance from the origin.
	minDistance = 1e-4

	// focusingFStop is the aperture that a pinhole is opened to, when it is told what to focus on.
	focusingFStop = 2.8
)

func vec(p [3]float64) r3.Vec { return r3.Vec{X: p[0], Y: p[1], Z: p[2]} }

// rounded returns a point with no more digits than matter from some distance, so that the command is short.
func rounded(p r3.Vec, distance float64) *[3]float64 {
	const digits = 4
	places := max(digits-int(math.Floor(math.Log10(distance))), 0)
	point := [3]float64{p.X, p.Y, p.Z}
	for i, x := range point {
		if point[i], _ = strconv.ParseFloat(strconv.FormatFloat(x, 'f', places, 64), 64); point[i] == 0 {
			point[i] = 0 // with no sign
		}
	}
	return &point
}

// viewpoint needs the lock.
func (v *Viewer) viewpoint(c *camera) (render.Viewpoint, error) {
	if v.loaded.Scene == nil {
		return render.Viewpoint{}, errNoScene
	}
	return v.optionsFor(c).Viewpoint(v.loaded.Scene)
}

func (v *Viewer) move(s *settings, r preview.Request) error {
	var m movement
	if err := preview.Decode(r, &m); err != nil {
		return err
	}
	point, err := v.viewpoint(&s.camera)
	window, film := v.server.Window()
	if err != nil || window.Empty() {
		return cmp.Or(err, errNoPicture)
	}
	pixel := point.Span / float64(min(film.X, film.Y))
	m.apply(&s.camera.View, &point, pixel*float64(window.Dx()), pixel*float64(window.Dy()))
	return nil
}

var errNoPicture = errors.New("there is no picture yet")

// apply moves a view from its viewpoint, at whose pivot the picture has some width and height.
func (m *movement) apply(view *render.View, point *render.Viewpoint, width, height float64) {
	at, offset := vec(point.At), r3.Sub(vec(point.From), vec(point.At))
	distance := r3.Norm(offset)
	if m.Zoom != 0 && point.IsParallel { // whose picture would not change with the distance
		view.FOV = math.Round(2 * math.Atan(point.Span/2/distance) / degree)
		view.FOV = min(max(view.FOV, 1), 120)
	}
	at = r3.Add(at, r3.Add(r3.Scale(m.Right*width, vec(point.Right)), r3.Scale(m.Up*height, vec(point.Up))))
	at = r3.Add(at, r3.Scale(-m.Ahead, offset))
	distance = max(distance/math.Exp2(m.Zoom), min(minDistance*r3.Norm(at), distance))
	from := r3.Add(at, r3.Scale(distance, m.orbit(r3.Unit(offset), point)))
	view.From, view.At = rounded(from, distance), rounded(at, distance)
}

// orbit turns the direction from the pivot to the camera. Going by the camera's own right, it serves a scene of either handedness.
func (m *movement) orbit(direction r3.Vec, point *render.Viewpoint) r3.Vec {
	vertical := vec(point.Vertical)
	level := func(v r3.Vec) r3.Vec { return r3.Sub(v, r3.Scale(r3.Dot(v, vertical), vertical)) }
	back := level(direction)
	elevation := math.Atan2(r3.Dot(direction, vertical), r3.Norm(back))
	if math.Abs(elevation) > maxElevation { // from overhead, the camera leaves by the bottom of its picture
		back = r3.Scale(-elevation, level(vec(point.Up)))
	}
	back = r3.Unit(back)
	right := r3.Cross(vertical, back)
	if r3.Dot(right, vec(point.Right)) < 0 {
		right = r3.Scale(-1, right)
	}
	sin, cos := math.Sincos(m.Turn * degree)
	back = r3.Add(r3.Scale(cos, back), r3.Scale(sin, right))
	sin, cos = math.Sincos(min(max(elevation+m.Raise*degree, -maxElevation), maxElevation))
	return r3.Add(r3.Scale(cos, back), r3.Scale(sin, vertical))
}

// focus takes a place in the picture, in shares of its width and height from its top left corner.
// The pivot goes along the camera's axis to the new plane of focus.
func (v *Viewer) focus(s *settings, r preview.Request) error {
	var place struct {
		X float64 `json:"x"`
		Y float64 `json:"y"`
	}
	if err := preview.Decode(r, &place); err != nil {
		return err
	}
	c := &s.camera
	point, err := v.viewpoint(c)
	window, film := v.server.Window()
	if err != nil || window.Empty() {
		return cmp.Or(err, errNoPicture)
	}
	x := (float64(window.Min.X) + place.X*float64(window.Dx())) / float64(film.X)
	y := (float64(window.Min.Y) + place.Y*float64(window.Dy())) / float64(film.Y)
	seen, err := v.optionsFor(c).PointAt(v.loaded.Scene, x, y)
	if seen == nil {
		return cmp.Or(err, errors.New("there is nothing there to focus on"))
	}
	from := vec(point.From)
	axis, way := r3.Unit(r3.Sub(vec(point.At), from)), r3.Sub(vec(*seen), from)
	c.FocusOn, c.FocusDistance = rounded(vec(*seen), r3.Norm(way)), 0
	if depth := r3.Dot(way, axis); c.At != nil && depth > 0 { // without an At, a Viewpoint follows the focus by itself
		c.At = rounded(r3.Add(from, r3.Scale(depth, axis)), depth)
	}
	if _, err := v.viewpoint(c); err != nil && c.FStop == 0 {
		c.FStop = focusingFStop
	}
	return nil
}

// resetCamera brings back the view of the command line.
func (v *Viewer) resetCamera(s *settings, _ preview.Request) error {
	s.camera.View = v.config.Options.View
	return nil
}
