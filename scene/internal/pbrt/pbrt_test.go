package pbrt

import (
	"bytes"
	"image"
	"image/png"
	"math"
	"reflect"
	"testing"
	"testing/fstest"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/source"
)

const (
	world   = "WorldBegin\n"
	worldV3 = "Film \"image\" WorldBegin\n"
	ball    = "\nShape \"sphere\"\n"
	corners = ` "point3 P" [0 0 0 1 0 0 0 1 0] `
)

var v = geom.V

// sampleFiles are the files that the scenes of the tests may name.
var sampleFiles = map[string]string{
	"Meshes/Carré 1.ply": "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n" +
		"element face 1\nproperty list uchar int vertex_indices\nend_header\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n4 0 1 2 3\n",
	"broken.ply":        "ply\nformat ascii 1.0\n",
	"flat.spd":          "# nm value\n300 2\n900 2\n",
	"singlet.dat":       singlet,
	"black.pfm":         encodePFM(2, 2, 0),
	"broken.spd":        "300 2\n900 two\n",
	"parts/move.pbrt":   "Translate 1 0 0",
	"parts/outer.pbrt":  `Include "parts/move.pbrt" Include "move.pbrt"`,
	"parts/open.pbrt":   "\n AttributeBegin",
	"parts/close.pbrt":  "AttributeEnd",
	"parts/cycle.pbrt":  `Include "scene.pbrt"`,
	"textures/tall.png": encodePNG(&image.Gray{Pix: []uint8{255, 128}, Stride: 1, Rect: image.Rect(0, 0, 1, 2)}), // white above grey
	"square.pfm":        encodePFM(16, 16, 2),
	"wide.pfm":          encodePFM(32, 16, 2),
	"infinite.pfm":      encodePFM(1, 1, float32(math.Inf(1))),
}

func encodePNG(m image.Image) string {
	var b bytes.Buffer
	if err := png.Encode(&b, m); err != nil {
		panic(err)
	}
	return b.String()
}

func encodePFM(width, height int, value float32) string {
	m := &imageio.Image{Width: width, Height: height, Channels: 3, Floats: make([]float32, 3*width*height)}
	for i := range m.Floats {
		m.Floats[i] = value
	}
	var b bytes.Buffer
	if err := imageio.EncodePFM(&b, m); err != nil {
		panic(err)
	}
	return b.String()
}

func filesWith(text string) fstest.MapFS {
	fsys := fstest.MapFS{"scene.pbrt": {Data: []byte(text)}}
	for name, content := range sampleFiles {
		fsys[name] = &fstest.MapFile{Data: []byte(content)}
	}
	return fsys
}

func read(text string) (*model.Scene, []source.Warning, error) {
	return Read(source.FS(filesWith(text)), "scene.pbrt")
}

// clean reads a scene that must give no error and no warning.
func clean(t *testing.T, text string) *model.Scene {
	t.Helper()
	scene, warnings, err := read(text)
	if err != nil || len(warnings) > 0 {
		t.Fatalf("%s\nerror %v, warnings %v", text, err, warnings)
	}
	return scene
}

// lastShape reads a clean scene and returns its last shape.
func lastShape(t *testing.T, text string) *model.Shape {
	t.Helper()
	shapes := clean(t, text).Shapes
	return &shapes[len(shapes)-1]
}

func near(got, want float32) bool { return geom.Abs(got-want) <= 2e-3*geom.Abs(want)+1e-6 }

func nearVec(got, want geom.Vec) bool { return got.Sub(want).Len() < 1e-5 }

func TestDefaults(t *testing.T) {
	s := clean(t, world)
	camera := model.Camera{Projection: model.Perspective, ToWorld: geom.Identity(), FOV: 90, FocalDistance: 1e6}
	filter := model.Filter{Kind: model.GaussianFilter, XRadius: 1.5, YRadius: 1.5, Sigma: 0.5}
	if s.Camera != camera || s.Film.Filter != filter || s.Film.Width != 1280 || s.Film.Height != 720 || s.Film.Crop != nil || s.MaxDepth != 5 {
		t.Errorf("got %+v", s)
	}
}

func TestTransforms(t *testing.T) {
	for text, want := range map[string]geom.Vec{ // where (1, 2, 3) goes
		`Translate 1 0 0 Scale 2 2 2`:   v(3, 4, 6),
		`Scale 2 2 2 Translate [1 0 0]`: v(4, 4, 6),
		`Rotate 90 0 0 5`:               v(-2, 1, 3),
		`Rotate 0 0 0 0`:                v(1, 2, 3),
		`Scale 9 9 9 Identity`:          v(1, 2, 3),
		`Scale 9 9 9 Transform [0 1 0 0 1 0 0 0 0 0 1 0 7 8 9 1]`:         v(9, 9, 12),
		`Scale 2 2 2 ConcatTransform 2 0 0 0 0 2 0 0 0 0 2 0 2 0 0 2`:     v(4, 4, 6),
		`LookAt 0 0 5 0 0 0 0 1 0`:                                        v(-1, 2, 2),
		`Scale 2 2 2 CoordinateSystem "a" Identity CoordSysTransform "a"`: v(2, 4, 6),
		`Scale 2 2 2 CoordSysTransform "world"`:                           v(1, 2, 3),
		`CoordSysTransform "camera"`:                                      v(1, 2, -7),
		`AttributeBegin Scale 2 2 2 AttributeEnd`:                         v(1, 2, 3),
		`TransformBegin Scale 2 2 2 TransformEnd`:                         v(1, 2, 3),
		`Include "parts/move.pbrt"`:                                       v(2, 2, 3),
		`Include "parts/outer.pbrt"`:                                      v(3, 2, 3),
		`Import "parts/move.pbrt"`:                                        v(1, 2, 3),
		`ActiveTransform StartTime Scale 2 2 2 ActiveTransform EndTime Scale 2 2 2 ActiveTransform All Translate 1 0 0`: v(4, 4, 6),
	} {
		s := lastShape(t, `TransformTimes 0 1 Translate 0 0 10 Camera "perspective" `+world+text+ball)
		if got := s.ToWorld.Point(v(1, 2, 3)); !nearVec(got, want) {
			t.Errorf("%s: got %v, want %v", text, got, want)
		}
	}
}

func TestCameraIsLeftHanded(t *testing.T) {
	c := clean(t, `LookAt 0 0 5 0 0 0 0 1 0 Camera "perspective" `+world).Camera
	if right, ahead := c.ToWorld.Vector(v(1, 0, 0)), c.ToWorld.Point(v(0, 0, 1)); !nearVec(right, v(-1, 0, 0)) || !nearVec(ahead, v(0, 0, 4)) {
		t.Errorf("right is %v and ahead is %v", right, ahead)
	}
}

func TestCameras(t *testing.T) {
	for text, change := range map[string]func(*model.Camera){
		`"perspective" "float fov" 30 "float lensradius" .5 "float focaldistance" 3`: func(c *model.Camera) { c.FOV, c.LensRadius, c.FocalDistance = 30, 0.5, 3 },
		`"perspective" "float halffov" 20`:                                           func(c *model.Camera) { c.FOV = 40 },
		`"perspective" "float frameaspectratio" 2`:                                   func(c *model.Camera) { c.Screen = &model.Window{X0: -2, X1: 2, Y0: -1, Y1: 1} },
		`"perspective" "float frameaspectratio" .25`:                                 func(c *model.Camera) { c.Screen = &model.Window{X0: -1, X1: 1, Y0: -4, Y1: 4} },
		`"spherical"`: func(c *model.Camera) { c.Projection = model.SphericalEqualArea },
		`"spherical" "string mapping" "equirectangular"`: func(c *model.Camera) { c.Projection = model.SphericalLatLong },
		`"environment"`: func(c *model.Camera) { c.Projection = model.SphericalLatLong },
		`"orthographic" "float screenwindow" [3 1 -1 2]`: func(c *model.Camera) {
			c.Projection, c.Screen, c.ToWorld = model.Orthographic, &model.Window{X0: -3, X1: -1, Y0: -1, Y1: 2}, geom.Scaling(v(-1, 1, 1))
		},
	} {
		want := plainCamera(model.Perspective)
		change(&want)
		if got := clean(t, "Camera "+text+" "+world).Camera; !reflect.DeepEqual(got, want) {
			t.Errorf("%s:\n got %+v\nwant %+v", text, got, want)
		}
	}
}

func TestExposure(t *testing.T) {
	const shutter = `Camera "perspective" "float shutteropen" 1 "float shutterclose" 1.25 `
	for text, want := range map[string]float32{
		`Film "rgb" "float iso" 150 ` + world:                        1.5,
		shutter + `Film "rgb" "float iso" 200 ` + world:              0.5,
		shutter + `Film "image" "float scale" 3 WorldBegin WorldEnd`: 3,
	} {
		if got := clean(t, text).Film.Response.Apply(white); !near(got.R, want) || !near(got.B, want) {
			t.Errorf("%s: white becomes %v, want %v", text, got, want)
		}
	}
	if got := clean(t, `Film "rgb" "float whitebalance" 3000 `+world).Film.Response.Apply(white); got.B < 2*got.R {
		t.Errorf("balanced for 3000 K, daylight is %v and not blue", got)
	}
}

func TestCrop(t *testing.T) {
	for text, want := range map[string][4]int{
		`"float cropwindow" [.255 .5 0 2]`:     {26, 50, 0, 50},
		`"float cropwindow" [.5 .25 1 .5]`:     {25, 50, 25, 50},
		`"float cropwindow" [.3 1 0 1]`:        {31, 100, 0, 50}, // 100 × 0.3 is above 30 in single precision
		`"integer pixelbounds" [7 29 -5 1000]`: {7, 29, 0, 50},
	} {
		b := clean(t, `Film "rgb" "integer xresolution" 100 "integer yresolution" 50 `+text+" "+world).Film.Bounds()
		if got := [4]int{b.Min.X, b.Max.X, b.Min.Y, b.Max.Y}; got != want {
			t.Errorf("%s: got %v, want %v", text, got, want)
		}
	}
}

func TestFilters(t *testing.T) {
	for text, want := range map[string]model.Filter{
		`PixelFilter "box" WorldBegin`:                                                 {Kind: model.BoxFilter, XRadius: 0.5, YRadius: 0.5},
		`PixelFilter "triangle" "float xradius" 1 WorldBegin`:                          {Kind: model.TriangleFilter, XRadius: 1, YRadius: 2},
		`PixelFilter "mitchell" "float B" 0 WorldBegin`:                                {Kind: model.MitchellFilter, XRadius: 2, YRadius: 2, C: 1.0 / 3},
		`PixelFilter "sinc" WorldBegin`:                                                {Kind: model.SincFilter, XRadius: 4, YRadius: 4, Tau: 3},
		`WorldBegin WorldEnd`:                                                          {Kind: model.BoxFilter, XRadius: 0.5, YRadius: 0.5},
		`Film "rgb" WorldBegin WorldEnd`:                                               {Kind: model.GaussianFilter, XRadius: 1.5, YRadius: 1.5, Sigma: 0.5},
		`PixelFilter "gaussian" "float alpha" .5 "float ywidth" 3 WorldBegin WorldEnd`: {Kind: model.GaussianFilter, XRadius: 2, YRadius: 3, Sigma: 1},
	} {
		if got := clean(t, text).Film.Filter; got != want {
			t.Errorf("%s: got %+v, want %+v", text, got, want)
		}
	}
}

func TestSettingsOfTheRendererAreAccepted(t *testing.T) {
	s := clean(t, `Option "seed" 3 Option "bool wavefront" [true] Option "forcediffuse" false
		Sampler "halton" "integer pixelsamples" 8 Accelerator "kdtree" "integer maxdepth" 30
		Integrator "sppm" "integer maxdepth" 9 "float radius" 1 Film "rgb" "string filename" "a.exr" `+world)
	if s.MaxDepth != 9 {
		t.Errorf("the depth is %d", s.MaxDepth)
	}
}

func TestQuadrics(t *testing.T) {
	const turn = 2 * geom.Pi
	for text, want := range map[string]model.Quadric{
		`Shape "sphere" "float radius" 2`:                                                                                {Kind: model.Sphere, Radius: 2, ZMin: -2, ZMax: 2, PhiMax: turn},
		`Shape "sphere" "float zmin" 5 "float zmax" 0 "float phimax" 90`:                                                 {Kind: model.Sphere, Radius: 1, ZMax: 1, PhiMax: turn / 4},
		`Shape "cylinder" "float radius" 3 "float phimax" 400`:                                                           {Kind: model.Cylinder, Radius: 3, ZMin: -1, ZMax: 1, PhiMax: turn},
		`Shape "disk" "float height" 2 "float innerradius" .5`:                                                           {Kind: model.Disk, Radius: 1, InnerRadius: 0.5, ZMin: 2, ZMax: 2, PhiMax: turn},
		`Attribute "shape" "float radius" 4 "float other" 1 Shape "disk"`:                                                {Kind: model.Disk, Radius: 4, PhiMax: turn},
		`Attribute "shape" "float radius" 4 Shape "disk" "float radius" 5`:                                               {Kind: model.Disk, Radius: 5, PhiMax: turn},
		`Attribute "shape" "float radius" 2 AttributeBegin Attribute "shape" "float radius" 4 AttributeEnd Shape "disk"`: {Kind: model.Disk, Radius: 2, PhiMax: turn},
	} {
		if got := *lastShape(t, world+text).Quadric; got != want {
			t.Errorf("%s: got %+v, want %+v", text, got, want)
		}
	}
}

func TestTriangleMesh(t *testing.T) {
	want := &model.Mesh{
		Positions: []geom.Vec{{}, v(1, 0, 0), v(0, 1, 0)}, Indices: []uint32{0, 1, 2},
		Normals: []geom.Vec{v(0, 0, 1), {}, v(0, 0, 2)}, Tangents: []geom.Vec{v(1, 0, 0), v(2, 0, 0), v(3, 0, 0)},
		UVs: []geom.Vec2{{X: 1, Y: 2}, {X: 3, Y: 4}, {X: 5, Y: 6}},
	}
	for _, uv := range []string{"point2 uv", "float uv", "float st"} {
		s := lastShape(t, world+`ReverseOrientation Shape "trianglemesh"`+corners+
			`"normal N" [0 0 1 0 0 0 0 0 2] "vector3 S" [1 0 0 2 0 0 3 0 0] "`+uv+`" [1 2 3 4 5 6]`)
		if !reflect.DeepEqual(s.Mesh, want) || !s.Reversed {
			t.Errorf("%s: got %+v, reversed %v", uv, s.Mesh, s.Reversed)
		}
	}
}

func TestTriangleCounts(t *testing.T) {
	const trapezium = `Shape "bilinearmesh" "point3 P" [0 0 0 3 0 0 1 1 0 2 1 0]`
	for text, want := range map[string]int{
		`Shape "loopsubdiv"` + corners:                           64,
		`Shape "loopsubdiv" "integer nlevels" 1` + corners:       4,
		`Shape "plymesh" "string filename" "Meshes/Carré 1.ply"`: 2,
		trapezium: 2,
		`Texture "t" "spectrum" "checkerboard" Material "diffuse" "texture reflectance" "t" ` + trapezium: 2 * 26 * 26,
	} {
		if got := len(lastShape(t, world+text).Mesh.Indices) / 3; got != want {
			t.Errorf("%s: %d triangles, want %d", text, got, want)
		}
	}
}

func TestInstances(t *testing.T) {
	s := clean(t, world+`Translate 1 0 0 ObjectInstance "lamp"
		ObjectBegin "lamp" Shape "disk" Scale 2 2 2 AreaLightSource "diffuse" Shape "sphere" ObjectEnd
		Translate 0 5 0 ObjectInstance "lamp"`)
	if len(s.Instances) != 2 || s.Instances[0].Object != s.Instances[1].Object || len(s.Instances[0].Object.Shapes) != 1 || len(s.Shapes) != 2 {
		t.Fatalf("got %+v", s)
	}
	if got := s.Instances[1].ToWorld.Origin(); got != v(1, 5, 0) {
		t.Errorf("the second instance is at %v", got)
	}
	if got := s.Shapes[1].ToWorld.Point(v(1, 0, 0)); got != v(4, 5, 0) || s.Shapes[1].Emission == nil {
		t.Errorf("the second emitter passes through %v and emits %v", got, s.Shapes[1].Emission)
	}
}

func TestMedia(t *testing.T) {
	for text, want := range map[string][3]float32{ // σa, σs, g
		`"string type" "homogeneous"`: {1, 1, 0},
		`"string type" "homogeneous" "rgb sigma_a" [2 2 2] "spectrum sigma_s" "flat.spd" "float scale" 3 "float g" -.5`: {6, 6, -0.5},
	} {
		m := lastShape(t, world+`MediumInterface "m" ""`+ball+`MakeNamedMedium "m" `+text).Inside
		if !near(m.SigmaA.Mean(), want[0]) || !near(m.SigmaS.Mean(), want[1]) || m.G != want[2] {
			t.Errorf("%s: got %v, %v, %v", text, m.SigmaA.Mean(), m.SigmaS.Mean(), m.G)
		}
	}
	m := lastShape(t, world+`MakeNamedMedium "m" "string type" "homogeneous" "string preset" "Skin1" "float scale" 10 MediumInterface "m"`+ball).Outside
	if a, s := reflectedColor(m.SigmaA), reflectedColor(m.SigmaS); !near(a.B, 4.8) || !near(s.R, 7.4) {
		t.Errorf("the preset absorbs %v and scatters %v", a, s)
	}
}

func TestMediumInterface(t *testing.T) {
	s := clean(t, `MediumInterface "" "fog" Camera "perspective" `+world+`LightSource "point"`+ball+`MediumInterface "fog"`+ball+
		`Translate 0 0 1 MakeNamedMedium "fog" "string type" "uniformgrid" "integer ny" 2 "float density" [1 2] "point3 p0" [-1 -1 -1]`)
	fog := s.Camera.Medium
	if fog == nil || s.Lights[0].Medium != fog || s.Shapes[0].Inside != nil || s.Shapes[0].Outside != fog || s.Shapes[1].Inside != fog {
		t.Fatalf("got %+v", s)
	}
	want := &model.Grid{ToWorld: geom.FromColumns(v(2, 0, 0), v(0, 2, 0), v(0, 0, 2), v(-1, -1, 0)), NX: 1, NY: 2, NZ: 1, Density: []float32{1, 2}}
	if !reflect.DeepEqual(fog.Grid, want) {
		t.Errorf("the grid is %+v", fog.Grid)
	}
}
