package render_test

import (
	"math"
	"slices"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

// level is a square across the view, at some distance, that faces the camera.
func level(distance, half float64) string {
	return quad([3]float64{-half, -half, distance}, [3]float64{0, 2 * half, 0}, [3]float64{2 * half, 0, 0})
}

// underWater is a floor of albedo ½ under flat water, seen from straight above.
func underWater(depth int, half float64, lights string) set {
	return set{
		depth: depth, view: `Camera "orthographic"`,
		world: lights + ` Material "dielectric" "float eta" 1.33 ` + level(2, half) + `Material "diffuse" ` + level(2.5, half),
	}
}

const sunOverhead = `LightSource "distant" "point3 from" [0 0 0] "point3 to" [0 0 1]`

// sunlitFloor is the radiance of that floor under a sun overhead, by one bounce: ρT²/(πη²).
const (
	waterTransmittance = 1 - 0.33*0.33/(2.33*2.33)
	sunlitFloor        = 0.5 * waterTransmittance * waterTransmittance / (math.Pi * 1.33 * 1.33)
)

func TestSunReachesAFloorUnderWater(t *testing.T) {
	// The water sends back this part of what the floor scatters: Fresnel's reflectance, in the mean over a cosine lobe.
	const trapped = 0.472
	for name, c := range map[string]struct {
		set
		want float64
	}{
		"one bounce":     {underWater(3, 3, sunOverhead), sunlitFloor},
		"every bounce":   {underWater(30, 30, sunOverhead), sunlitFloor / (1 - 0.5*trapped)},
		"on a wide lake": {underWater(3, 5000, sunOverhead), sunlitFloor},
	} {
		t.Run(name, func(t *testing.T) {
			if name != "one bounce" {
				testenv.Slow(t)
			}
			t.Parallel()
			pictures := takes(t, c.load(t), render.Options{}, 6, 100)
			checkCentred(t, "the floor", means(pictures, everywhere), c.want, 0.02)
			if share := pictures[0].Stats.Merging.LightShare; share < 0.9 {
				t.Errorf("the statistics say that %.2f of the light was merged", share)
			}
		})
	}
}

func TestUnbiasedNeverMerges(t *testing.T) {
	if m := takes(t, underWater(3, 3, sunOverhead).load(t), render.Options{Unbiased: true}, 1, 64)[0]; !m.IsBlack() || m.Stats.Merging != nil {
		t.Error("light that only merging can find is in the picture")
	}
}

// Where there are no pencils, merging carries light across the edge of a shadow, in proportion to its radius.
func TestTheBlurOfMergingVanishes(t *testing.T) {
	testenv.Slow(t)
	s := set{depth: 3, view: `Camera "orthographic"`, world: board + roughWater + level(2, 3) + `Material "diffuse" ` + level(2.5, 3)}.load(t)
	var leaks, radii []float64
	for _, samples := range []int{20, 1280} {
		m := takes(t, s, render.Options{}, 1, samples)[0]
		leaks = append(leaks, shadowsEdge(m))
		radii = append(radii, m.Stats.Merging.RadiusPixels)
	}
	if !(leaks[1] < 0.7*leaks[0] && leaks[1] < 0.1 && radii[1] < 0.6*radii[0]) {
		t.Errorf("the first column of the shadow has %.3f of the light, with radii of %.2f pixels", leaks, radii)
	}
}

// mergingLimit is how far a brightness may be off where merging has a share of the light.
const mergingLimit = 0.005

// The light is the same everywhere in a furnace, so merging has nothing to blur.
func TestMergingKeepsTheLightOfAFurnace(t *testing.T) {
	const albedo, depth = 0.8, 8
	mirror := `Material "conductor" "rgb reflectance" [1 1 1] ` + level(0.5, 0.55)
	s := set{depth: depth, view: `Camera "perspective" "float fov" 90`, world: furnace(albedo) + mirror}.load(t)
	pictures := takes(t, s, render.Options{}, 6, 100)
	if share := pictures[0].Stats.Merging.LightShare; share < 0.05 {
		t.Errorf("only %.3f of the light was merged", share)
	}
	checkCentred(t, "the furnace", means(pictures, everywhere), (1-math.Pow(albedo, depth))/(1-albedo), mergingLimit)
}

// dome glows around the camera, as far as the water.
const (
	dome = `AttributeBegin ReverseOrientation AreaLightSource "diffuse" "rgb L" [6 5 4] Material "diffuse" "rgb reflectance" [0 0 0]
		Translate 0 0 1.9 Shape "sphere" "float radius" 2.2 "float zmax" 0 AttributeEnd `
	water = `Material "dielectric" "float eta" 1.33 `
)

// Under a glowing dome the other strategies find this light too, so a wrong weight or density shows against them.
func TestMergingAgreesWithPathTracing(t *testing.T) {
	floor := `Material "diffuse" "rgb reflectance" [0.8 0.5 0.2] ` + level(2.6, 3)
	for name, world := range map[string]string{
		"water":           water + level(2, 3) + floor,
		"nearly smooth":   water + `"float roughness" 0.002 ` + level(2, 3) + floor,
		"dispersive":      `Material "dielectric" "spectrum eta" "glass-F11" ` + level(2, 3) + floor,
		"coated floor":    water + level(2, 3) + `Material "coateddiffuse" ` + level(2.6, 3),
		"floor with gaps": water + level(2, 3) + floor + `"float alpha" 0.5`,
		"mixed floor": water + level(2, 3) + `MakeNamedMaterial "a" "string type" "diffuse" MakeNamedMaterial "b" "string type" "dielectric"
			Material "mix" "string materials" ["a" "b"] ` + level(2.6, 3),
		"tinted water": `MakeNamedMedium "tea" "string type" "homogeneous" "rgb sigma_a" [0.1 0.6 1.5] "rgb sigma_s" [0 0 0] ` +
			block(`MediumInterface "tea" "" `+water+level(2, 3)) + floor,
	} {
		t.Run(name, func(t *testing.T) {
			testenv.Slow(t)
			t.Parallel()
			s := set{depth: 5, view: `Camera "perspective" "float fov" 36`, world: dome + world}.load(t)
			seeds, samples := 4, 400
			if name == "dispersive" { // only one photon in eight has a gather point's wavelength
				samples *= 10
			}
			pictures, reference := takes(t, s, render.Options{}, seeds, samples), takes(t, s, methods["path"], seeds, 1024)
			if share := pictures[0].Stats.Merging.LightShare; share < 0.05 {
				t.Fatalf("only %.3f of the light was merged", share)
			}
			ratios, want := means(pictures, everywhere), means(reference, everywhere)
			for i := range ratios {
				ratios[i] = 1 + (ratios[i]-want[i])/average(want)
			}
			checkCentred(t, "merged over traced", ratios, 1, mergingLimit)
		})
	}
}

func TestMergedRendersKeepThePromises(t *testing.T) {
	s, o := underWater(6, 3, sunOverhead).load(t), render.Options{SamplesPerPixel: 150, Threads: 1}
	want := renderWhole(t, s, o)
	if o.Threads = 5; !slices.Equal(renderWhole(t, s, o).Pix, want.Pix) {
		t.Error("five threads give another picture")
	}

	resumed := kept(t, o)
	for range 3 { // each of these does one round
		if m, _ := render.Render(cancelled(), s, resumed); m == nil {
			t.Fatal("the render did not go on")
		}
	}
	if !slices.Equal(renderWhole(t, s, resumed).Pix, want.Pix) {
		t.Error("a resumed render gives another picture")
	}
	resumed.Unbiased = true
	checkRefused(t, s, resumed, "unbiased")

	if ratio := meanValue(renderInShards(t, s, o, 3).Pix) / meanValue(want.Pix); math.Abs(ratio-1) > 0.05 {
		t.Errorf("three shards are %.3f times as bright", ratio)
	}
}

func hardLight(t testing.TB, name string) *scene.Scene {
	t.Helper()
	s, err := scene.Load(testenv.Shared(t, "hard-light/"+name+".pbrt"))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// The checkpoint has 64 samples a pixel of a black pool.
func TestVersion1DoesNotDiluteMergedLight(t *testing.T) {
	s, o := hardLight(t, "pool-ripples-sun"), kept(t, render.Options{Seed: 7})
	replaceContent(t, o.Checkpoint.Path, contentOf(t, testenv.Shared(t, "released/pool.checkpoint")))
	path := testenv.Shared(t, "hard-light/reference/pool-ripples-sun.pfm")
	reference, err := imageio.Decode(path, contentOf(t, path))
	if err != nil {
		t.Fatal(err)
	}
	for _, o.SamplesPerPixel = range []int{72, 80} { // the second resumes what the first wrote
		m := renderWhole(t, s, o)
		merged, _ := mergeShards(t, o.Checkpoint.Path)
		if ratio := meanValue(m.Pix) / meanValue(reference.Floats); math.Abs(ratio-1) > 0.04 || !slices.Equal(merged.Pix, m.Pix) {
			t.Errorf("at %d samples the pool has %.3f of its light, or develops to another picture", o.SamplesPerPixel, ratio)
		}
		if got := m.Stats.SamplesPerPixel; math.Round(got) != float64(o.SamplesPerPixel) {
			t.Errorf("the render counts %v samples a pixel, want %d", got, o.SamplesPerPixel)
		}
	}
}

// Chains that kept their wavelength would paint the whole caustic in the few colours that they started with.
func TestDispersedCausticIsGreyAsAWhole(t *testing.T) {
	testenv.Slow(t)
	s := set{depth: 4, view: `LookAt 0 -2 3  0.5 -0.5 0  0 0 1 Camera "perspective" "float fov" 14`, world: block(
		`AreaLightSource "diffuse" "rgb L" [300 300 300] Translate -2 2 4 Shape "sphere" "float radius" 0.2`) +
		quad([3]float64{-8, -8, 0}, [3]float64{16, 0, 0}, [3]float64{0, 16, 0}) +
		`Material "dielectric" "spectrum eta" "glass-F11" Translate 0 0 1 Shape "sphere" "float radius" 0.8`}.load(t)
	pictures := takes(t, s, render.Options{ChainsOnly: true}, 8, 400)
	var tints []float64
	for channel := range 3 {
		for i, mean := range means(pictures, func(_, _, c int) bool { return c == channel }) {
			tints = append(tints, mean/meanValue(pictures[i].Pix))
		}
	}
	var squares float64
	for _, tint := range tints {
		squares += (tint - 1) * (tint - 1)
	}
	if off := math.Sqrt(squares / float64(len(tints))); off > 0.07 { // such chains give 0.3
		t.Errorf("the channels are %.3f off grey, as a root mean square: %.2f", off, tints)
	}
}

// A pixel of this film is as wide as a mean free path. Balls of that size would reach out of the fog, and lose a tenth of its light.
func TestMergingKeepsTheEdgeOfAFogBright(t *testing.T) {
	testenv.Slow(t)
	s := set{depth: 5, view: `Camera "perspective" "float fov" 36`, world: dome + water + level(2, 3) +
		`MakeNamedMedium "fog" "string type" "homogeneous" "rgb sigma_a" [0.02 0.02 0.02] "rgb sigma_s" [1.2 1.5 2]
		MediumInterface "fog" "" Material "interface" Translate 0 0 9 Shape "sphere" "float radius" 6.5`}.load(t)
	got, want := average(means(takes(t, s, render.Options{}, 3, 300), everywhere)), average(means(takes(t, s, methods["path"], 3, 512), everywhere))
	if math.Abs(got/want-1) > 0.025 {
		t.Errorf("the fog has a brightness of %v, want %v", got, want)
	}
}
