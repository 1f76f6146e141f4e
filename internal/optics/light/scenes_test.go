package light_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/photometry"
	"github.com/metrolight/metrolight/internal/optics/texture"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/internal/testkit/geomtest"
)

// clearing is the radius of the ball about the origin that every scene leaves empty.
const clearing = 0.6

var (
	white       = spectrum.Constant(1)
	wavelengths = spectrum.Sample(0.3)
	matte       = bsdf.NewDiffuse(bsdf.Diffuse{Reflectance: texture.ConstantColor(white)})
	overhead    = geomtest.Place(geom.V(1, 1, 1), 20, geom.V(0.3, 0.2, 1.8))
	skewed      = geomtest.Skew(geom.V(0.3, 0.2, 2))

	triangle = &model.Mesh{Positions: []geom.Vec{{X: -1, Y: -1}, {Y: 2}, {X: 1, Y: -1}}, Indices: []uint32{0, 1, 2}}
	sphere   = &model.Quadric{Kind: model.Sphere, Radius: 1, ZMin: -1, ZMax: 1, PhiMax: 2 * geom.Pi}
)

func lamp(s model.Shape, twoSided bool) model.Shape {
	s.Material, s.Emission = matte, &model.Emission{Radiance: texture.ConstantColor(white), Scale: 2, TwoSided: twoSided}
	return s
}

func shapes(s ...model.Shape) *model.Scene { return &model.Scene{Shapes: s} }
func lights(l ...model.Light) *model.Scene { return &model.Scene{Lights: l} }

func source(kind model.LightKind, toWorld geom.Transform) model.Light {
	return model.Light{Kind: kind, ToWorld: toWorld, Spectrum: white, Scale: 3, FalloffStart: 0.5, FalloffEnd: 1}
}

// skyMap has black pixels, a black row and a sun.
func skyMap(layout model.SkyLayout, toWorld geom.Transform) model.Light {
	random, l := geomtest.Random(), source(model.Sky, toWorld)
	l.Map = &model.SkyMap{Layout: layout, Width: 8, Height: 6, Pixels: make([]spectrum.RGB, 48)}
	for i := range l.Map.Pixels {
		if i%7 != 0 && i/8 != 4 {
			l.Map.Pixels[i] = spectrum.RGB{R: random.Float32(), G: random.Float32(), B: random.Float32()}
		}
	}
	l.Map.Pixels[19].G = 6
	return l
}

// interpolated lights a corner of the map. With its black neighbour it would leave a patch so small
// that the chi-square test could not tell the samples that fail there from its own error of integration.
func interpolated(sky model.Light) model.Light {
	sky.Map.Bilinear, sky.Map.Pixels[0].R = true, 1
	return sky
}

func patterned(layout model.SkyLayout, toWorld geom.Transform) model.Light {
	l := skyMap(layout, toWorld)
	l.Kind = model.PointLight
	return l
}

func sized(kind model.LightKind, toWorld geom.Transform, change func(*model.Light)) model.Light {
	l := source(kind, toWorld)
	l.Width, l.Height = 2.5, 1.5
	change(&l)
	return l
}

func radius(r float32, soft bool) func(*model.Light) {
	return func(l *model.Light) { l.Radius, l.SoftFalloff = r, soft }
}

func spread(radians float32) func(*model.Light) { return func(l *model.Light) { l.Spread = radians } }

func angle(radians float32) func(*model.Light) {
	return func(l *model.Light) { l.AngularRadius = radians }
}

// lopsided is a luminaire that throws most of its light to one side.
var lopsided = photometry.NewWeb(&photometry.Table{
	System: photometry.TypeC, Vertical: []float32{0, 40, 100, 180}, Horizontal: []float32{0, 90, 200, 360},
	Candela: [][]float32{{1, 2, 0.2, 0.1}, {1, 0.3, 0.1, 0.1}, {1, 0.5, 0.4, 0.1}, {1, 2, 0.2, 0.1}},
}, photometry.Linear)

func measured(r float32) func(*model.Light) {
	return func(l *model.Light) { l.Web, l.Radius = lopsided, r }
}

// lampCrowd has lamps of every kind that has a size, around the clearing.
func lampCrowd(others ...model.Light) *model.Scene {
	random, scene := geomtest.Random(), crowd(3, others...)
	for i := range 12 {
		at := geomtest.Direction(random).Scale(2 + random.Float32())
		facing, _ := geom.LookAt(at, geomtest.Point(random).Scale(0.3), geomtest.Direction(random))
		kind := [...]model.LightKind{model.PointLight, model.SpotLight, model.RectangleLight, model.DiskLight}[i%4]
		scene.Lights = append(scene.Lights, sized(kind, facing, func(l *model.Light) {
			l.Radius, l.SoftFalloff, l.Spread = 0.8, i >= 8, float32(i/4)*0.6
		}))
	}
	return scene
}

// crowd has lamps of every kind, strength and bearing, around the clearing.
func crowd(lamps int, others ...model.Light) *model.Scene {
	random, scene := geomtest.Random(), lights(others...)
	for i := range lamps {
		s := model.Shape{Mesh: triangle, Reversed: i%2 == 0}
		s.ToWorld = geomtest.Place(geom.V(0.4, 0.4, 0.4), 360*random.Float32(), geomtest.Direction(random).Scale(1.6+2*random.Float32()))
		switch i % 9 {
		case 1:
			s.Mesh, s.Quadric = nil, sphere
		case 2:
			s.Mesh, s.Quadric = nil, &model.Quadric{Kind: model.Disk, Radius: 1, PhiMax: 2 * geom.Pi}
		case 3:
			scene.Lights = append(scene.Lights, source(model.PointLight, geom.Translation(s.ToWorld.Origin())))
			continue
		}
		s = lamp(s, i%5 == 0)
		s.Emission.Scale = float32((i + 1) % 8)
		scene.Shapes = append(scene.Shapes, s)
	}
	return scene
}

func scenes() map[string]*model.Scene {
	quadric := func(q *model.Quadric, toWorld geom.Transform, twoSided bool) *model.Scene {
		return shapes(lamp(model.Shape{Quadric: q, ToWorld: toWorld}, twoSided))
	}
	textured := lamp(model.Shape{Mesh: triangle, ToWorld: overhead}, false)
	textured.Emission.Radiance = texture.Grey(texture.Checkerboard(texture.UV([6]float32{3, 0, 0, 0, 3, 0})))
	unmoved, below := geom.Identity(), geomtest.Skew(geom.V(0, 0.3, -1.2))
	tilted, _ := geom.LookAt(geom.V(1.5, 0.4, -1.3), geom.Vec{}, geom.Vec{Y: 1})
	return map[string]*model.Scene{
		"triangle":           shapes(lamp(model.Shape{Mesh: triangle, ToWorld: overhead}, false)),
		"two-sided triangle": shapes(lamp(model.Shape{Mesh: triangle, ToWorld: skewed, Reversed: true}, true)),
		"textured triangle":  shapes(textured),
		"ball":               quadric(sphere, overhead, false),
		"ellipsoid":          quadric(sphere, skewed, false),
		"inside a ball":      quadric(sphere, geomtest.Place(geom.V(2, 2, 2), 10, geom.V(0.5, 0, 0.5)), true),
		"part of a sphere":   quadric(&model.Quadric{Kind: model.Sphere, Radius: 1, ZMin: -0.8, ZMax: 0.5, PhiMax: 4}, skewed, true),
		"cylinder":           quadric(&model.Quadric{Kind: model.Cylinder, Radius: 0.7, ZMin: -0.5, ZMax: 1, PhiMax: 5}, skewed, true),
		"annulus":            quadric(&model.Quadric{Kind: model.Disk, Radius: 1.2, InnerRadius: 0.4, PhiMax: 5}, below, true),
		"point":              lights(source(model.PointLight, skewed)),
		"spot":               lights(source(model.SpotLight, below)),
		"goniometric":        lights(patterned(model.EqualArea, skewed)),
		"projection":         lights(patterned(model.Slide, below)),
		"distant":            lights(source(model.DistantLight, skewed)),
		"sky":                lights(source(model.Sky, skewed)),
		"equal-area map":     lights(skyMap(model.EqualArea, skewed)),
		"lat-long map":       lights(skyMap(model.LatLong, overhead)),
		"bilinear map":       lights(interpolated(skyMap(model.LatLong, overhead))),
		"ball lamp":          lights(sized(model.PointLight, overhead, radius(1, false))),
		"soft ball lamp":     lights(sized(model.PointLight, overhead, radius(1.5, true))),
		"soft ball spot":     lights(sized(model.SpotLight, below, radius(1, true))),
		"narrow ball spot":   lights(sized(model.SpotLight, tilted, func(l *model.Light) { l.Radius, l.FalloffStart, l.FalloffEnd = 1.3, 0.3, 0.6 })),
		"web":                lights(sized(model.PointLight, below, measured(0))),
		"ball with a web":    lights(sized(model.PointLight, below, measured(0.5))),
		"rectangle":          lights(sized(model.RectangleLight, below, spread(0))),
		"narrow rectangle":   lights(sized(model.RectangleLight, below, spread(0.6))),
		"narrow disk":        lights(sized(model.DiskLight, below, spread(0.5))),
		"sun":                lights(sized(model.DistantLight, skewed, angle(0.6))),
		"lamps, sun and sky": lampCrowd(sized(model.DistantLight, skewed, angle(0.6)), source(model.Sky, unmoved)),
		"a few":              crowd(4, source(model.Sky, unmoved)),
		"many":               crowd(100),
		"many, under skies":  crowd(20, source(model.Sky, unmoved), skyMap(model.EqualArea, overhead), source(model.DistantLight, skewed)),
	}
}

// stage is a scene's lights, with the means to cast rays at them.
type stage struct {
	*light.Set
	caster *world.Intersector
	finder *light.Finder
}

func newStage(t *testing.T, scene *model.Scene) stage {
	t.Helper()
	w, err := world.Build(scene)
	if err != nil {
		t.Fatal(err)
	}
	return stage{w.Lights, world.NewIntersector(w), new(light.Finder)}
}

func eachStage(t *testing.T, test func(*testing.T, stage)) {
	for name, scene := range scenes() {
		t.Run(name, func(t *testing.T) { test(t, newStage(t, scene)) })
		if s := newStage(t, scene); slices.ContainsFunc(scene.Lights, func(l model.Light) bool { return l.IsInfinite() }) {
			s.Set = s.Focused(geom.V(0.3, 0, -0.2), 0.2)
			t.Run(name+", focused", func(t *testing.T) { test(t, s) })
		}
	}
}

func numbers(r *rand.Rand) light.Uniforms {
	return light.Uniforms{Choice: r.Float32(), Position: geomtest.Pair(r), Direction: geomtest.Pair(r)}
}

func (s stage) illuminate(r *light.Ray, p geom.Vec, u light.Uniforms) bool {
	return s.SampleLi(r, p, wavelengths, &u)
}

func (s stage) emit(r *light.Ray, u light.Uniforms) bool { return s.SampleLe(r, wavelengths, &u) }

// reaches reports whether nothing lies between a ray's light and p.
func (s stage) reaches(r *light.Ray, p geom.Vec) bool {
	distance := geom.Far
	if !r.Light.IsInfinite() {
		distance = p.Sub(r.From.P).Len() * 0.9999
	}
	return (!r.Fades() || r.FadeAt(p) > 0) && !s.caster.Occluded(p, r.Dir.Neg(), distance)
}

// meet calls visit with the light of everything that a ray from p runs into.
func (s stage) meet(p, dir geom.Vec, visit func(light.Ray)) {
	var at geom.Surface
	var r light.Ray
	met, hit := s.Skies, s.caster.Intersect(&at, p, dir, geom.Far)
	if hit.Primitive != nil {
		met = []*light.Light{hit.Light}
	}
	if s.HasLamps() {
		for s.finder.Start(s.Set, p, dir, hit.Distance, false); s.finder.Next(&r, wavelengths); {
			visit(r)
		}
	}
	for _, l := range met {
		if s.Le(&r, l, &at, p, dir, wavelengths) {
			visit(r)
		}
	}
}

// grazes reports whether a ray leaves near an outline, where densities are too steep to compare.
func grazes(r *light.Ray) bool { return r.Light.HasSurface() && geom.Abs(r.From.Ng.Dot(r.Dir)) < 0.25 }
