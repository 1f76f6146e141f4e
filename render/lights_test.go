package render_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/render"
)

var withLights = []render.Layer{render.Lights}

func lightNames(m *render.Image) (names []string) {
	for _, g := range m.Lights {
		names = append(names, g.Name)
	}
	return names
}

func sameLights(a, b *render.Image) bool {
	return slices.EqualFunc(a.Lights, b.Lights, func(a, b render.LightGroup) bool { return a.Name == b.Name && slices.Equal(a.Pix, b.Pix) })
}

// unaccounted returns the most by which a picture's light groups fail to add up to it, relative to the pixel and the mean.
func unaccounted(m *render.Image) (most float64) {
	mean := math.Abs(meanValue(m.Pix)) + 1e-30
	for i, want := range m.Pix {
		var sum, size float64
		for _, g := range m.Lights {
			sum, size = sum+float64(g.Pix[i]), size+math.Abs(float64(g.Pix[i]))
		}
		most = max(most, math.Abs(sum-float64(want))/(size+mean))
	}
	return most
}

// The film cuts each splat towards zero, and does so apart for the picture and for each group.
const mostUnaccounted = 1e-4

// The eye's third cone is blind to deep red, and sees the blue well. So in a grey scene that
// has one red light, any light that strays into its group shows, with no noise to hide it.
const (
	deepRed = `[300 0 659 0 660 1 700 1 701 0 900 0]`
	blue    = `[300 0 429 0 430 1 520 1 521 0 900 0]`
)

// blueness returns the greatest CIE Z of some pixels, over their mean X.
func blueness(pix []float32) float64 {
	var x, z float64
	for c := range slices.Chunk(pix, 3) {
		x += (0.4124*float64(c[0]) + 0.3576*float64(c[1]) + 0.1805*float64(c[2])) / float64(len(pix)/3)
		z = max(z, math.Abs(0.01933*float64(c[0])+0.11919*float64(c[1])+0.95030*float64(c[2])))
	}
	return z / x
}

func TestEachLightGroupHasTheLightOfItsOwnLights(t *testing.T) {
	const (
		first, second = `"string name" "a" "spectrum L" %[1]s `, `"string name" "b" "spectrum L" %[2]s `
		sunAndSky     = `LightSource "distant" "point3 from" [0 0 0] "point3 to" [0 0 1] "float angle" 20 ` + first + `LightSource "infinite" ` + second
	)
	twoLamps := set{depth: 4, filter: "gaussian", world: `Shape "sphere" "float radius" 4
		AttributeBegin Material "dielectric" Translate 0.3 0 2 Shape "sphere" "float radius" 0.4 AttributeEnd
		AttributeBegin AreaLightSource "diffuse" ` + first + `Translate 0 3.5 1 Shape "sphere" "float radius" 0.2 AttributeEnd
		AttributeBegin AreaLightSource "diffuse" ` + second + `Translate 3 0 -2 Shape "sphere" "float radius" 0.2 AttributeEnd`}
	for name, c := range map[string]struct {
		set
		render.Options
		uses func(*render.Stats) bool
	}{
		"reuse and highlights": {twoLamps, render.Options{}, func(s *render.Stats) bool { return s.Chains.Tuned.Spread > 0 }},
		"chains":               {twoLamps, render.Options{ChainsOnly: true}, func(s *render.Stats) bool { return s.Chains.LightShare > 0.99 }},
		"merging":              {underWater(5, 3, sunAndSky), render.Options{}, func(s *render.Stats) bool { return s.Merging.LightShare > 0.001 }},
		"chains that find two lights at once": {
			underWater(5, 3, sunAndSky), render.Options{ChainsOnly: true}, func(s *render.Stats) bool { return s.Chains.LightShare > 0.99 },
		},
	} {
		for red, spectra := range [][2]string{{deepRed, blue}, {blue, deepRed}} {
			s, o := c.set, c.Options
			s.world = fmt.Sprintf(s.world, spectra[0], spectra[1])
			o.SamplesPerPixel, o.Layers = 60, withLights
			m := renderWhole(t, s.load(t), o)
			if !slices.Equal(lightNames(m), []string{"a", "b"}) || !c.uses(&m.Stats) {
				t.Fatalf("%s: the groups are %q, and the statistics %+v %+v", name, lightNames(m), m.Stats.Chains, m.Stats.Merging)
			}
			own, other := blueness(m.Lights[red].Pix), blueness(m.Lights[1-red].Pix)
			if off := unaccounted(m); !(own < 0.01 && other > 1 && off < mostUnaccounted) {
				t.Errorf("%s: the red group has a blueness of %v and the blue one of %v, and they miss the picture by %v", name, own, other, off)
			}
		}
	}
}

// twoBulbs is a room with a lamp that is out of view, and two bulbs.
var twoBulbs = set{depth: 3, filter: "gaussian", world: lamp + room + `
	LightSource "point" "string name" "Bulb.001" "point3 from" [1 0 1] LightSource "point" "point3 from" [-1 0 3] "rgb I" [1 2 3]`}

func TestLightGroupsLeaveThePictureAloneAndAddUpToIt(t *testing.T) {
	limited := twoBulbs
	limited.film = `"float maxcomponentvalue" 0.2`
	for _, s := range []set{twoBulbs, limited} {
		o := render.Options{SamplesPerPixel: 24, Denoise: true, Layers: []render.Layer{render.Raw}, WhiteBalance: 3000, Threads: 1}
		plain := renderWhole(t, s.load(t), o)
		o.MayRelight = true
		m := renderWhole(t, s.load(t), o)
		if !m.Denoised || plain.Lights != nil || !slices.Equal(m.Pix, plain.Pix) || unaccounted(m) > 1e-6 {
			t.Errorf("the groups change the denoised picture, or miss it by %v", unaccounted(m))
		}
		if o.Threads = 3; !sameLights(m, renderWhole(t, s.load(t), o)) {
			t.Error("the groups depend on the threads")
		}
		o.Denoise = false
		raw := renderWhole(t, s.load(t), o)
		for i, g := range raw.Lights {
			if ratio := meanValue(m.Lights[i].Pix) / meanValue(g.Pix); math.Abs(ratio-1) > 0.05 || unaccounted(raw) > mostUnaccounted {
				t.Errorf("denoising multiplies %s by %v, and the raw groups miss the picture by %v", g.Name, ratio, unaccounted(raw))
			}
		}
	}
}

func TestRelitMultipliesTheGroupsThatItNames(t *testing.T) {
	o := render.Options{SamplesPerPixel: 8, Layers: []render.Layer{render.Lights, render.Raw, render.Variance}}
	var preview *render.Image
	o.Progress = func(p render.Progress) { preview = p.Preview(false) }
	m := renderWhole(t, twoBulbs.load(t), o)
	if !slices.Equal(lightNames(m), []string{"Bulb_001", "lamp", "lamp_2"}) || !sameLights(m, preview) {
		t.Fatalf("the groups are %q, and those of the last preview %q", lightNames(m), lightNames(preview))
	}
	before := slices.Clone(m.Lights[0].Pix)
	relit, err := m.Relit(render.Gains{"Bulb.001": {2, 0.5, 1}, "lamp": {}})
	if err != nil {
		t.Fatal(err)
	}
	for i, got := range relit.Pix {
		if want := m.Lights[0].Pix[i]*[]float32{2, 0.5, 1}[i%3] + m.Lights[2].Pix[i]; got != want || relit.Layers[render.Raw][i] != want {
			t.Fatalf("value %d is %v and raw %v, and should be %v", i, got, relit.Layers[render.Raw][i], want)
		}
	}
	if unaccounted(relit) > 1e-6 || relit.Layers[render.Variance] != nil || len(relit.Warnings) != 1 {
		t.Errorf("the relit groups miss their picture by %v, with the warnings %q", unaccounted(relit), relit.Warnings)
	}
	if !slices.Equal(m.Lights[0].Pix, before) || m.Layers[render.Variance] == nil || m.Warnings != nil {
		t.Error("the picture that was relit has changed")
	}
	for want, gains := range map[string]render.Gains{
		`no light group "sun": choose from "Bulb_001", "lamp", "lamp_2"`: {"sun": {1, 1, 1}},
		"not between 0 and": {"lamp": {1, math.NaN(), 1}},
		"two gains":         {"Bulb.001": {}, "Bulb_001": {}},
	} {
		if _, err := m.Relit(gains); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gives the error %v", gains, err)
		}
	}
}

func TestTheFaintestLightsShareAGroup(t *testing.T) {
	world := room + `LightSource "point" "string name" "outside" "point3 from" [0 0 9] "float scale" 100
		LightSource "point" "string lightgroup" "chosen" "float scale" 0.001 LightSource "point" "string name" "off" "float scale" 0`
	want := []string{"chosen"}
	for i := range 18 {
		name, scale := fmt.Sprintf("n%02d", i), 0.01
		if i%4 != 1 || i > 13 {
			want, scale = append(want, name), 1
		}
		world += fmt.Sprintf(` LightSource "point" "string name" %q "point3 from" [%v 0 1] "float scale" %v`, name, float64(i)/20, scale)
	}
	s, o := set{depth: 1, world: world}.load(t), render.Options{SamplesPerPixel: 4, Layers: withLights, Integrator: render.Path}
	m := renderWhole(t, s, o)
	if want = append(want, "others"); !slices.Equal(lightNames(m), want) || unaccounted(m) > mostUnaccounted {
		t.Errorf("the groups are %q, and miss the picture by %v", lightNames(m), unaccounted(m))
	}
	if names, err := o.LightNames(s); err != nil || !slices.Equal(names, want) {
		t.Errorf("the groups were to be %q: %v", names, err)
	}
}

func TestMediaThatGlowAreALightGroup(t *testing.T) {
	s := set{depth: 2, world: lamp + room + `MakeNamedMedium "fire" "string type" "homogeneous" "rgb sigma_a" [1 1 1] "rgb Le" [5 5 5]
		MediumInterface "fire" "" Material "interface" Translate 0 0 2 Shape "sphere" "float radius" 0.5`}
	m := renderWhole(t, s.load(t), render.Options{SamplesPerPixel: 8, Layers: withLights})
	const middle = 3 * (side/2*side + side/2)
	if !slices.Equal(lightNames(m), []string{"lamp", "volumes"}) || m.Lights[1].Pix[middle] < 3*m.Lights[0].Pix[middle] || unaccounted(m) > mostUnaccounted {
		t.Errorf("the groups are %q, and miss the picture by %v", lightNames(m), unaccounted(m))
	}
}

func TestLightGroupsAreKeptInCheckpointsAndShards(t *testing.T) {
	s, o := twoBulbs.load(t), render.Options{SamplesPerPixel: 16, Layers: withLights}
	shards := []string{renderShard(t, s, o, 1, 2), renderShard(t, s, o, 2, 2)}
	for _, denoise := range []bool{false, true} {
		m, warnings, err := render.MergeOptions{Layers: withLights, Denoise: denoise}.Merge(t.Context(), shards...)
		if err != nil || len(m.Lights) != 3 || m.Denoised != denoise || unaccounted(m) > mostUnaccounted {
			t.Fatalf("the shards' groups do not add up: %v, %q", err, warnings)
		}
	}
	if m, _ := mergeShards(t, shards...); m.Lights != nil {
		t.Error("a merge has groups that it did not ask for")
	}

	// A run that does not ask for them goes on keeping them.
	whole, stopped := renderWhole(t, s, o), kept(t, o)
	ctx, stop := context.WithCancel(t.Context())
	stopped.Progress = func(render.Progress) { stop() }
	if m, err := render.Render(ctx, s, stopped); m == nil {
		t.Fatal(err)
	}
	stopped.Layers = nil
	renderWhole(t, s, stopped)
	if m, _, err := (render.MergeOptions{MayRelight: true}).Merge(t.Context(), stopped.Checkpoint.Path); err != nil || !sameLights(m, whole) {
		t.Errorf("the groups were not kept up: %v", err)
	}

	// They cannot be had from work that was done without.
	without := kept(t, render.Options{SamplesPerPixel: 16, Shard: render.Shard{Index: 2, Count: 2}})
	renderWhole(t, s, without)
	for _, paths := range [][]string{{shards[0], without.Checkpoint.Path}, {without.Checkpoint.Path, shards[0]}} {
		m, warnings, err := render.MergeOptions{Layers: withLights}.Merge(t.Context(), paths...)
		if err != nil || m.Lights != nil || len(warnings) != 1 || !strings.Contains(warnings[0], "the layer lights is left out") {
			t.Errorf("shards with and without groups give %v and %q", err, warnings)
		}
		if _, _, err := (render.MergeOptions{MayRelight: true}).Merge(t.Context(), paths...); err == nil {
			t.Error("shards with and without groups may be relit")
		}
	}
	without.Layers = withLights
	if _, err := render.Render(t.Context(), s, without); err == nil || !strings.Contains(err.Error(), "the checkpoint has no light groups") {
		t.Errorf("asking for groups too late gives the error %v", err)
	}
}

// A group is rendered with the samples that suit all the lights together, and must come to the same as its light alone.
func TestALightGroupIsThePictureOfItsLightAlone(t *testing.T) {
	if !testenv.IsFull() {
		t.Skip("it takes many samples")
	}
	const bulb = `LightSource "point" "string name" "bulb" "point3 from" [0.5 1.8 0.5] "float scale" 0.1 `
	both, o := sunlit, render.Options{SamplesPerPixel: 4000, Layers: withLights}
	both.world = bulb + both.world
	m := renderWhole(t, both.load(t), o)
	alone := both
	alone.world = strings.Replace(both.world, `"float scale" 5`, `"float scale" 0`, 1)
	for i, s := range []set{alone, sunlit} {
		want := renderWhole(t, s.load(t), o)
		if ratio := meanValue(m.Lights[i].Pix) / meanValue(want.Pix); math.Abs(ratio-1) > 0.04 || !slices.Equal(lightNames(want), lightNames(m)[i:i+1]) {
			t.Errorf("the group %s has %v times the light of %q alone", m.Lights[i].Name, ratio, lightNames(want))
		}
	}
}

func BenchmarkLightGroups(b *testing.B) {
	for _, filter := range []string{"box", "gaussian"} {
		for name, layers := range map[string][]render.Layer{"without": nil, "with": withLights} {
			b.Run(filter+"/"+name, func(b *testing.B) {
				s := twoBulbs
				s.filter, s.depth = filter, 8
				for loaded := s.load(b); b.Loop(); {
					renderWhole(b, loaded, render.Options{Width: 256, SamplesPerPixel: 16, Layers: layers})
				}
			})
		}
	}
}
