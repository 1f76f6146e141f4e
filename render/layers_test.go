package render_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

func TestDenoisingLeavesTheRenderAlone(t *testing.T) {
	s, o := glassBall(t), kept(t, render.Options{SamplesPerPixel: 150, Denoise: true, Layers: render.AllLayers(), Threads: 3})
	plain, whole := renderWhole(t, s, render.Options{SamplesPerPixel: 150}), renderWhole(t, s, o)
	if plain.Denoised || !whole.Denoised || slices.Equal(whole.Pix, plain.Pix) || len(whole.Warnings) > 0 {
		t.Fatalf("denoised: %v and %v, with the warnings %q", plain.Denoised, whole.Denoised, whole.Warnings)
	}
	if merged, _ := mergeShards(t, o.Checkpoint.Path); !slices.Equal(whole.Layers[render.Raw], plain.Pix) ||
		!slices.Equal(merged.Pix, plain.Pix) || whole.Noise != plain.Noise {
		t.Error("denoising changed the raw picture, the checkpoint or the noise")
	}

	merged, warnings, err := render.MergeOptions{Denoise: true, Layers: o.Layers}.Merge(t.Context(), o.Checkpoint.Path)
	if err != nil || len(warnings) > 0 {
		t.Fatal(err, warnings)
	}
	o = kept(t, o)
	o.Threads = 1
	var resumed *render.Image
	for err = context.Canceled; err != nil; { // a round at a time
		ctx, cancel := context.WithCancel(t.Context())
		o.Progress = func(render.Progress) { cancel() }
		if resumed, err = render.Render(ctx, s, o); resumed == nil {
			t.Fatal(err)
		}
		cancel()
	}
	for name, m := range map[string]*render.Image{"merged": merged, "resumed on one thread": resumed} {
		for _, layer := range o.Layers {
			if len(m.Layers[layer]) != len(layer.Channels())*m.Width*m.Height || !slices.Equal(m.Layers[layer], whole.Layers[layer]) {
				t.Errorf("%s, the layer %s is not the same", name, layer)
			}
		}
		if !slices.Equal(m.Pix, whole.Pix) {
			t.Errorf("%s, the denoised picture is not the same", name)
		}
	}
}

// Two seeds differ by twice the variance. In so simple a scene the halves overstate it, since they are less well stratified than the whole.
func TestHalvesMeasureTheNoise(t *testing.T) {
	testenv.Slow(t)
	for _, filter := range []string{"box", "gaussian"} {
		for _, chainsOnly := range []bool{false, true} {
			o := render.Options{Width: 48, Height: 48, ChainsOnly: chainsOnly, Denoise: true, Layers: []render.Layer{render.Raw, render.Variance}}
			m := takes(t, set{depth: 3, filter: filter, world: room + lamp}.load(t), o, 2, 10)
			var claimed, raw, denoised float64
			for i := range m[0].Pix {
				claimed += float64(m[0].Layers[render.Variance][i] + m[1].Layers[render.Variance][i])
				raw += math.Pow(float64(m[0].Layers[render.Raw][i]-m[1].Layers[render.Raw][i]), 2)
				denoised += math.Pow(float64(m[0].Pix[i]-m[1].Pix[i]), 2)
			}
			brightness := meanValue(m[0].Pix) / meanValue(m[0].Layers[render.Raw])
			if claimed < 0.7*raw || claimed > 3*raw || denoised > raw/3 || math.Abs(brightness-1) > 0.01 {
				t.Errorf("%s, chains only %v: the variance is %.3g, said to be %.3g, and %.3g denoised at %.4g times the brightness",
					filter, chainsOnly, raw, claimed, denoised, brightness)
			}
		}
	}
}

// halfWall covers the left half of the picture, at a depth of two.
var halfWall = quad([3]float64{-9, -9, 2}, [3]float64{9, 0, 0}, [3]float64{0, 18, 0})

func checkPixel(t *testing.T, m *render.Image, layer render.Layer, x int, want ...float32) {
	t.Helper()
	got := m.Layers[layer][len(want)*(side/2*side+x):][:len(want)]
	if !slices.EqualFunc(got, want, func(a, b float32) bool { return math.Abs(float64(a-b)) < 0.02 }) {
		t.Errorf("the %s in column %d is %v, not %v", layer, x, got, want)
	}
}

func TestFeaturesAreThoseOfTheFirstRoughSurface(t *testing.T) {
	const red = `LightSource "infinite" Material "diffuse" "rgb reflectance" [0.7 0.3 0.2] `
	o := render.Options{SamplesPerPixel: 1, Layers: []render.Layer{render.Albedo, render.Normal, render.Depth, render.Alpha}}
	for _, c := range []struct {
		world          string
		normalZ, depth float32
	}{
		{red + halfWall, -1, 2},
		{red + halfWall + `Material "thindielectric" Translate 0 0 -1 ` + halfWall, -1, 1},
		{red + block("Translate 0 0 -3 "+halfWall) + `Material "conductor" "rgb reflectance" [1 1 1] ` + halfWall, 1, 2},
	} {
		m := renderWhole(t, set{depth: 4, world: c.world}.load(t), o)
		checkPixel(t, m, render.Albedo, 1, 0.7, 0.3, 0.2)
		checkPixel(t, m, render.Normal, 1, 0, 0, c.normalZ)
		checkPixel(t, m, render.Depth, 1, c.depth)
		checkPixel(t, m, render.Alpha, 1, 1)
		checkPixel(t, m, render.Depth, side-1, 0)
		checkPixel(t, m, render.Alpha, side-1, 0)
	}
}

// Eight samples a pixel seldom take the reflection, so only the features can tell what is in it.
func TestDenoisedPaneKeepsWhatItReflects(t *testing.T) {
	const reflectance = 2 * 0.04 / (1 + 0.04) // of both sides of the pane
	var stripes string
	for x := 0; x < side; x += 2 {
		stripes += quad([3]float64{2*float64(x)/side - 1, -9, -1}, [3]float64{2.0 / side, 0, 0}, [3]float64{0, 18, 0})
	}
	sheet := func(z float64) string { return quad([3]float64{-9, -9, z}, [3]float64{18, 0, 0}, [3]float64{0, 18, 0}) }
	lamp := func(shapes string) string {
		return block(`AreaLightSource "diffuse" "bool twosided" true Material "diffuse" "rgb reflectance" [0 0 0] ` + shapes)
	}
	s := set{view: `Camera "orthographic"`, depth: 4, world: lamp(stripes) + lamp(sheet(2)) + `Material "thindielectric" ` + sheet(1)}.load(t)
	m := renderWhole(t, s, render.Options{SamplesPerPixel: 8, Denoise: true})
	var contrast float64
	for i := range side * side {
		contrast += float64(m.Pix[3*i+1]) * float64(1-i%2*2) / (side * side / 2)
	}
	if !m.Denoised || math.Abs(contrast/reflectance-1) > 0.25 {
		t.Errorf("the stripes have a contrast of %.3g, not %.3g", contrast, reflectance)
	}
}

func TestGBufferFilmChoosesTheSpaceOfItsNormals(t *testing.T) {
	for parameter, want := range map[string][]float32{"": {0, 0, -1}, `"string coordinatesystem" "world"`: {1, 0, 0}} {
		s := stage(t, scene.Options{}, "s.pbrt", fmt.Sprintf(`LookAt 5 0 0  0 0 0  0 1 0 Scale 2 2 2 Camera "orthographic"
			Film "gbuffer" "integer xresolution" %d "integer yresolution" %[1]d %s WorldBegin LightSource "infinite" %s`,
			side, parameter, quad([3]float64{0, -9, -9}, [3]float64{0, 18, 0}, [3]float64{0, 0, 18})))
		checkPixel(t, renderWhole(t, s, render.Options{SamplesPerPixel: 4}), render.Normal, 1, want...)
	}
}

func TestDepthIsNeverBlended(t *testing.T) {
	far := quad([3]float64{-99, -99, 100}, [3]float64{198, 0, 0}, [3]float64{0, 198, 0})
	// The wall's edge is a third of the way across a pixel, and the lens blurs it over several.
	s := set{
		view: `Camera "perspective" "float fov" 50 "float lensradius" 0.3 "float focaldistance" 100`, filter: "gaussian",
		film: `"integer pixelbounds" [2 12 0 12]`, world: far + "Translate 0.05 0 0 " + halfWall,
	}.load(t)
	m := renderWhole(t, s, render.Options{SamplesPerPixel: 1, Layers: []render.Layer{render.Depth}})
	for i, got := range m.Layers[render.Depth] {
		if want := map[bool]float64{true: 2, false: 100}[m.Origin.X+i%m.Width < side/2]; math.Abs(float64(got)-want) > 1e-3 {
			t.Fatalf("pixel %d has the depth %v, not %v", i, got, want)
		}
	}
}

func TestBlendedDepthOfAnEarlierReleaseIsTracedAgain(t *testing.T) {
	testenv.Slow(t)
	s, err := scene.Load(testenv.Shared(t, "hard-light/pool-ripples-sky.pbrt"))
	if err != nil {
		t.Fatal(err)
	}
	o := kept(t, render.Options{Seed: 7, SamplesPerPixel: 65, Layers: []render.Layer{render.Depth}})
	replaceContent(t, o.Checkpoint.Path, contentOf(t, testenv.Shared(t, "released/v2/layers.checkpoint")))
	for _, earlier := range []bool{true, false} {
		m, warnings, err := render.MergeOptions{Layers: o.Layers}.Merge(t.Context(), o.Checkpoint.Path)
		if err != nil || m.Layers[render.Depth] == nil || strings.Contains(strings.Join(warnings, ""), "blended it at edges") != earlier {
			t.Fatalf("the warnings are %q, and the error %v", warnings, err)
		}
		if m, warnings, err = (render.MergeOptions{Denoise: true}).Merge(t.Context(), o.Checkpoint.Path); err != nil || !m.Denoised || len(warnings) > 0 {
			t.Fatalf("denoising it gives the warnings %q, and the error %v", warnings, err)
		}
		renderWhole(t, s, o)
	}
}

func TestTransparentPictureLacksOnlyTheVisibleSky(t *testing.T) {
	s := set{depth: 2, world: `LightSource "infinite" Material "diffuse" "rgb reflectance" [0.5 0.5 0.5] ` + halfWall}.load(t)
	for name, o := range methods {
		o.SamplesPerPixel, o.Transparent = 200, true
		m := []*render.Image{renderWhole(t, s, o)}
		lit, sky := means(m, func(x, _, _ int) bool { return x < side/2 })[0], means(m, func(x, _, _ int) bool { return x >= side/2 })[0]
		if math.Abs(lit-0.5) > 0.03 || sky > 1e-4 || !m[0].Transparent {
			t.Errorf("%s: the wall has %v, and the sky %v", name, lit, sky)
		}
	}
}

func totalLuminance(pix []float32) (sum float64) {
	for p := range slices.Chunk(pix, 3) {
		sum += float64(spectrum.RGB{R: p[0], G: p[1], B: p[2]}.Luminance())
	}
	return sum
}

func TestChainsLayerHasTheChainsShare(t *testing.T) {
	testenv.Slow(t)
	for name, o := range methods {
		// The statistics include the margin that the filter samples, so the film is large beside that.
		// The margin still puts the layer 6% ahead, and chance moves one seed by 10%, so the limit is at a level of 1%.
		const seeds = 8
		o.Width, o.Height, o.Layers = 96, 64, []render.Layer{render.Chains}
		var got, want float64
		for _, m := range takes(t, glassBall(t), o, seeds, 8) {
			got += totalLuminance(m.Layers[render.Chains]) / totalLuminance(m.Pix) / seeds
			if m.Stats.Chains != nil {
				want += m.Stats.Chains.LightShare / seeds
			}
		}
		if !(math.Abs(got-want) <= 0.15*want) {
			t.Errorf("%s: the layer has %v of the light, not %v", name, got, want)
		}
	}
}

func TestShardsAreDenoisedWithoutHavingBeenAsked(t *testing.T) {
	s, o := glassBall(t), render.Options{SamplesPerPixel: 100}
	first, second := renderShard(t, s, o, 1, 2), renderShard(t, s, o, 2, 2)
	if m, warnings, err := (render.MergeOptions{Denoise: true}).Merge(t.Context(), first, second); err != nil || !m.Denoised || len(warnings) > 0 {
		t.Error(err, warnings)
	}
	m, warnings, err := render.MergeOptions{Denoise: true, Layers: []render.Layer{render.Depth, render.Chains}}.Merge(t.Context(), second)
	if err != nil || !m.Denoised || len(m.Layers) > 0 {
		t.Fatal(err, warnings)
	}
	for _, want := range []string{"by its colours alone", "depth is left out", "chains is left out"} {
		if !strings.Contains(strings.Join(warnings, "\n"), want) {
			t.Errorf("the warnings %q do not say %q", warnings, want)
		}
	}
}

func TestVersion1IsDenoisedOnceItHasNewSamples(t *testing.T) {
	s, o := glassBall(t), kept(t, render.Options{SamplesPerPixel: fixtureSamples, Denoise: true})
	replaceContent(t, o.Checkpoint.Path, contentOf(t, fixture))
	if m := renderWhole(t, s, o); m.Denoised || m.IsBlack() || len(m.Warnings) != 1 || !strings.Contains(m.Warnings[0], "an earlier release") {
		t.Errorf("denoised: %v, with the warnings %q", m.Denoised, m.Warnings)
	}
	o.SamplesPerPixel += fixtureSamples / 8
	if m := renderWhole(t, s, o); !m.Denoised || len(m.Warnings) > 0 {
		t.Errorf("denoised: %v, with the warnings %q", m.Denoised, m.Warnings)
	}
}
