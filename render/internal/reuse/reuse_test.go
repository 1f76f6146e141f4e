package reuse_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/rng"
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/internal/testkit/stattest"
	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pathtest"
	"github.com/metrolight/metrolight/render/internal/reuse"
)

// Receivers that have little in common, in rooms with a lamp or with a hole for the sky.
const (
	furniture = `
		AttributeBegin Material "coateddiffuse" "rgb reflectance" [0.8 0.1 0.1] "float roughness" 0.05
		  Translate -0.9 0.9 2.5 Shape "sphere" "float radius" 0.8 AttributeEnd
		AttributeBegin Material "conductor" "float roughness" 0.15 Translate 0.9 0.9 2.5 Shape "sphere" "float radius" 0.8 AttributeEnd
		AttributeBegin Material "diffuse" "rgb reflectance" [0.05 0.1 0.3] Translate -0.9 -0.9 2.5 Shape "sphere" "float radius" 0.8 AttributeEnd
		AttributeBegin Translate 0 -1 1 Shape "sphere" "float radius" 0.5 "float alpha" 0.5 AttributeEnd
		AttributeBegin Material "diffusetransmission" "rgb transmittance" [0.2 0.6 0.5] Translate 0 1.8 1 Rotate 90 1 0 0 Shape "disk" "float radius" 1.5 AttributeEnd
		AttributeBegin Material "dielectric" Translate 0.6 -0.6 1.2 Shape "sphere" "float radius" 0.4 AttributeEnd
		AttributeBegin Material "conductor" Translate -0.6 0.3 1.2 Shape "sphere" "float radius" 0.3 AttributeEnd`
	spotLamp   = `AttributeBegin AreaLightSource "diffuse" "rgb L" [30 25 20] Translate 0 3 0 Shape "sphere" "float radius" 0.3 AttributeEnd `
	matteRoom  = `Camera "perspective" WorldBegin ` + spotLamp + `Material "diffuse" "rgb reflectance" [0.7 0.6 0.5] Shape "sphere" "float radius" 4`
	glossyRoom = `Camera "perspective" WorldBegin ` + spotLamp + `Material "coateddiffuse" "float roughness" 0.1 Shape "sphere" "float radius" 4`
	skylight   = `Camera "perspective" WorldBegin LightSource "infinite" "rgb L" [8 9 12] LightSource "distant" Shape "sphere" "float radius" 4 "float zmin" -3.7`
)

// shareBatch takes a sample in every pixel, and calls visit with what each receiver kept of its own light and what it gained.
func shareBatch(tracer *pathtest.Rig, batch *reuse.Batch, seed uint64, visit func(x, y int, own, gain spectrum.RGB)) {
	type sample struct {
		x, y int
		own  spectrum.RGB
	}
	var samples []sample
	batch.Reset()
	for pixel := range uint64(pathtest.Side * pathtest.Side) {
		x, y, sequence := int(pixel%pathtest.Side), int(pixel/pathtest.Side), rng.Hash(seed, pixel)
		splits := uint64(tracer.Plan.Splitting.At(geom.Vec2{X: float32(x), Y: float32(y)}))
		for k := range splits {
			id := path.SampleID{X: x, Y: y, Camera: sobol.At(rng.Hash(sequence, k), 0), LightSequence: ^sequence, Seed: rng.Hash(^sequence, k)}
			if k == sequence%splits {
				id.Subpaths = 1
			}
			s := sample{x: x, y: y}
			found := tracer.Sample(&id, batch.Observer()).Found
			for _, c := range found {
				if c.Strategy.T > 1 && !c.Emitter {
					s.own = s.own.Add(c.Colour.Scale(1 - tracer.Plan.Excess(&c)/c.Level))
				}
			}
			if batch.Receiver() != reuse.NoReceiver {
				samples = append(samples, s)
			}
		}
	}
	batch.Share()
	for i, s := range samples {
		visit(s.x, s.y, s.own, batch.Gain(int32(i)))
	}
}

func sharingTracer(t *testing.T, scene string) (*pathtest.Rig, *reuse.Batch) {
	tracer := pathtest.New(t, scene)
	plan := tracer.Plan
	plan.LightSubpaths, plan.Connections, plan.Discount, plan.Spread, plan.Ceiling = 1, 0.5, 0.7, 60, 1
	return tracer, reuse.NewBatch(tracer.Scene, tracer.Tracer)
}

// The receivers differ in material, colour, roughness, splitting and what they see, so any choice that
// depended on the finder of a tail would move light from one quarter of the picture to another.
func TestSharingMovesNoLightOnAverage(t *testing.T) {
	for name, scene := range map[string]string{"matte": matteRoom, "glossy": glossyRoom, "skylight": skylight} {
		t.Run(name, func(t *testing.T) {
			batches := 400
			if name != "matte" {
				testenv.Slow(t)
				batches = 2500
			}
			t.Parallel()
			tracer, batch := sharingTracer(t, scene+furniture)
			pathtest.Steer(tracer.Plan)
			var gains [4][2][]float64 // by quarter, of red and of blue
			var light [4][2]float64
			var moved float64
			for seed := range batches {
				for quarter := range gains {
					for channel, sums := range gains[quarter] {
						gains[quarter][channel] = append(sums, 0)
					}
				}
				shareBatch(tracer, batch, uint64(seed), func(x, y int, own, gain spectrum.RGB) {
					quarter := 2*(2*y/pathtest.Side) + 2*x/pathtest.Side
					gains[quarter][0][seed] += float64(gain.R)
					gains[quarter][1][seed] += float64(gain.B)
					light[quarter][0] += float64(own.R) / float64(batches)
					light[quarter][1] += float64(own.B) / float64(batches)
					moved += math.Abs(float64(gain.R)) / float64(batches)
				})
			}
			if moved < light[0][0]/4 {
				t.Fatalf("only %v of light moved, beside %v in one quarter", moved, light[0][0])
			}
			for quarter := range gains {
				for channel, sums := range gains[quarter] {
					mean, deviation := stat.MeanStdDev(sums, nil)
					standardError := deviation / math.Sqrt(float64(batches))
					if p := stattest.Mean(sums, 0); p < stattest.Significance || standardError > 0.03*light[quarter][channel] {
						t.Errorf("channel %d of quarter %d gains %v ± %v on %v (p = %g)", channel, quarter, mean, standardError, light[quarter][channel], p)
					}
				}
			}
		})
	}
}

// An approximation that missed the exact light would leave the mean alone, and the noise too.
func TestSharingLowersTheVariance(t *testing.T) {
	const upward = `AttributeBegin LightSource "spot" "point3 from" [0 0 0] "point3 to" [0 1 -1] "float coneangle" 25 "float scale" 99 AttributeEnd `
	const behind = `AttributeBegin LightSource "spot" "point3 from" [0 0 -3.9] "point3 to" [0 0 0] "float coneangle" 25 "float scale" 99 AttributeEnd `
	const narrow = `Camera "perspective" "float fov" 10 WorldBegin `
	for name, scene := range map[string]string{
		"matte":    narrow + upward + `Shape "sphere" "float radius" 4`,
		"glossy":   narrow + upward + `Material "coateddiffuse" "float roughness" 0.3 Shape "sphere" "float radius" 4`,
		"metal":    narrow + upward + `Material "conductor" "float roughness" 0.5 Shape "sphere" "float radius" 4`,
		"mirror":   narrow + upward + `Shape "sphere" "float radius" 4 Material "conductor" Translate 0 0 1 Rotate 45 0 1 0 Shape "disk" "float radius" 0.3`,
		"curtain":  narrow + behind + `Shape "sphere" "float radius" 4 Material "diffusetransmission" Translate 0 0 -2 Shape "disk" "float radius" 3.46`,
		"skylight": narrow + `LightSource "infinite" "float scale" 20 Shape "sphere" "float radius" 4 "float zmin" -3.8`,
	} {
		tracer, batch := sharingTracer(t, scene)
		tracer.Plan.Ceiling, tracer.Plan.Connections, tracer.Plan.Discount = 1e6, 0, 0.999
		var alone, shared []float64
		for seed := range uint64(100) {
			shareBatch(tracer, batch, seed, func(_, _ int, own, gain spectrum.RGB) {
				alone, shared = append(alone, float64(own.G)), append(shared, float64(own.G+gain.G))
			})
		}
		ratio := stat.Variance(alone, nil) / stat.Variance(shared, nil)
		t.Log(name, ratio)
		if !(ratio > 10) {
			t.Errorf("%s: groups of 32 have %.1f times less variance than lone samples, want over 10", name, ratio)
		}
	}
}

// The approximation is cut at the ceiling where the exact light is. If it took no account of the guides, an
// owner would give up more than it had kept wherever they are thin, and its pixel would get a black speck.
func TestSharingAllowsForGuidesAtTheCeiling(t *testing.T) {
	tracer, batch := sharingTracer(t, `Camera "perspective" "float fov" 10 WorldBegin `+spotLamp+`Shape "sphere" "float radius" 4`)
	pathtest.Steer(tracer.Plan)
	tracer.Plan.Splitting, tracer.Plan.Ceiling = path.Splitting{}, 0.02
	var kept, shared []float64
	for seed := range uint64(100) {
		shareBatch(tracer, batch, seed, func(_, _ int, own, gain spectrum.RGB) {
			kept, shared = append(kept, float64(own.G)), append(shared, float64(own.G+gain.G))
		})
	}
	if ratio := stat.Variance(kept, nil) / stat.Variance(shared, nil); !(ratio > 4) {
		t.Errorf("under a ceiling, sharing leaves %.1f times less variance, want over 4", ratio)
	}
}
