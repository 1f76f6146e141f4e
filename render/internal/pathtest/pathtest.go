// Package pathtest has the scenes and plans that the tests of paths, and of what learns from them, have in common.
package pathtest

import (
	"image"
	"testing"
	"testing/fstest"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/piecewise"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/render/internal/cells"
	"github.com/metrolight/metrolight/render/internal/hashgrid"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pilot"
	"github.com/metrolight/metrolight/scene"
)

// Side is that of the film, in pixels, and Depth the most scattering events on a path.
const Side, Depth = 10, 5

// Rig is a Tracer and an Evaluator that have one scene and one plan.
type Rig struct {
	*path.Tracer
	Chain *path.Evaluator
	Scene *path.Scene
}

// New returns the Rig of a path tracer, for the text of a pbrt scene.
func New(t testing.TB, text string) *Rig {
	t.Helper()
	loaded, err := scene.LoadFS(fstest.MapFS{"s.pbrt": {Data: []byte(text)}}, "s.pbrt")
	if err != nil {
		t.Fatal(err)
	}
	w := (*world.Handle)(loaded).World()
	s := &path.Scene{World: w, Camera: camera.New(&w.Camera, image.Pt(Side, Side), image.Rect(0, 0, Side, Side)), Lights: w.Lights}
	plan := &path.Plan{MaxDepth: Depth, Allocation: path.Allocation{Pilot: pilot.Flat(0.1), ShadowRoulette: 0.01}}
	for class := range path.SegmentClasses {
		plan.Survival[path.FromCamera][class], plan.Survival[path.FromLight][class] = 2, 3
	}
	return &Rig{path.NewTracer(s, plan), path.NewEvaluator(s, plan), s}
}

// Steer gives a plan several light samples, splitting, and a guide of each kind. None of that may change the picture.
func Steer(plan *path.Plan) {
	plan.LightSamples = [...]int{3, 2}
	plan.Splitting = path.Splitting{Grid: cells.Grid{Width: 2, Height: 2, Side: Side / 2}, Counts: []uint8{1, 3, 2, 1}}
	plan.EmissionGuide, plan.LightGuide = emissionGuide{}, lightGuide{}
	plan.DirectionGuide = directionGuide{piecewise.NewSquare(4, 4, func(x, y int) float32 { return float32(1 + x + 2*y) })}
}

// lopsided is a density that is three times as high below one half as above it.
type lopsided struct{}

func (lopsided) Warp(u float32) float32 {
	if u < 0.75 {
		return min(u/1.5, geom.BelowOne/2)
	}
	return min(2*u-1, geom.BelowOne)
}

func (lopsided) PDF(u float32) float32 {
	if u < 0.5 {
		return 1.5
	}
	return 0.5
}

type emissionGuide struct{}

func (emissionGuide) Warp(p path.EmissionPoint) path.EmissionPoint {
	p[0], p[3] = lopsided{}.Warp(p[0]), lopsided{}.Warp(p[3])
	return p
}

func (emissionGuide) PDF(p path.EmissionPoint) float32 {
	return lopsided{}.PDF(p[0]) * lopsided{}.PDF(p[3])
}

// lightGuide and directionGuide each leave half of the scene unguided.
type (
	lightGuide     struct{}
	directionGuide struct{ *piecewise.Square }
)

func (lightGuide) At(s path.Site) (uint16, path.Selection) {
	if s.P.Y < 0 {
		return 0, nil
	}
	return 1, lopsided{}
}

func (g directionGuide) At(s path.Site) *piecewise.Square {
	if s.P.X < 0 {
		return nil
	}
	return g.Square
}

// Draw returns the numbers of an i-th sample, which has two light subpaths.
func Draw(i uint64) path.SampleID {
	return path.SampleID{
		X: int(i % Side), Y: int(i / Side % Side), Camera: sobol.At(7, i),
		LightSequence: 9, First: 2 * i, Subpaths: 2, LightToCamera: true, Seed: i,
	}
}

// UseEveryStrategy gives each a sample count of its own, with which it has a real share of the weight in the Cabinets.
// There are no gather points yet.
func UseEveryStrategy(plan *path.Plan) {
	plan.LightSubpaths, plan.Connections, plan.Discount, plan.Spread, plan.ShadowRoulette = 2, 1.5, 0.4, 4, 0
	plan.Merging = path.Merging{Tries: 2e4, Radius: 0.1, Samples: 1, BandBits: 6, Index: new(hashgrid.Grid)}
	plan.Merging.Index.Build(nil, 1)
}

// Cabinets have each kind of light, and things that are seen directly, through glass, in mirrors and in gloss.
var Cabinets = map[string]string{
	"lamps": lens + `Shape "sphere" "float radius" 4 LightSource "point" "point3 from" [1 2 0]
		AttributeBegin AreaLightSource "diffuse" Translate -1 2.5 1 Shape "sphere" "float radius" 0.7 AttributeEnd` + things,
	"sun and sky": lens + `Shape "sphere" "float radius" 4 "float zmin" -2.5 LightSource "infinite" LightSource "distant" "point3 from" [0.2 0.1 -1]` + things,
	"fog": lens + `Shape "sphere" "float radius" 4 LightSource "point" "point3 from" [1 2 0]
		MakeNamedMedium "fog" "string type" "homogeneous" "rgb sigma_s" [0.4 0.7 1] "rgb sigma_a" [0.1 0 0] "float g" 0.8
		AttributeBegin AreaLightSource "diffuse" Translate -1 2.5 1 Shape "sphere" "float radius" 0.7 AttributeEnd
		AttributeBegin MediumInterface "fog" "" Material "interface" Translate 0 0 2.5 Shape "sphere" "float radius" 1.2 AttributeEnd
		Material "dielectric" Translate 0.2 0 0.8 Shape "sphere" "float radius" 0.4`,
}

const (
	lens   = `Camera "perspective" "float fov" 80 "float lensradius" 0.05 "float focaldistance" 2 WorldBegin `
	things = `
		MakeNamedMaterial "coat" "string type" "coateddiffuse"
		MakeNamedMaterial "gloss" "string type" "coateddiffuse" "float roughness" 0.01
		MakeNamedMaterial "metal" "string type" "conductor" "float roughness" 0.02
		AttributeBegin Material "dielectric" Translate 0.6 0.6 1.5 Shape "sphere" "float radius" 0.55 AttributeEnd
		AttributeBegin Material "conductor" Translate -0.6 0.6 1.5 Shape "sphere" "float radius" 0.4 AttributeEnd
		AttributeBegin Material "dielectric" "float roughness" 0.01 Translate 0 0 1 Shape "sphere" "float radius" 0.15 AttributeEnd
		AttributeBegin NamedMaterial "gloss" Translate 0.6 -0.6 1.5 Shape "sphere" "float radius" 0.58 AttributeEnd
		AttributeBegin Material "mix" "string materials" ["coat" "metal"] Translate -0.6 -0.6 1.5 Shape "sphere" "float radius" 0.58 AttributeEnd`
)
