package render_test

// These are the faults that people report in Metropolis renderers.

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/render"
)

var metropolis = []string{"mlt", "chains-only"}

func spread(values []float64) float64 {
	return (slices.Max(values) - slices.Min(values)) / average(values)
}

func TestBrightnessAndSkyHoldAcrossSeedsAtGreatDepth(t *testing.T) {
	testenv.Slow(t)
	s := set{depth: 100, world: `LightSource "infinite" Material "diffuse" "rgb reflectance" [0.9 0.9 0.9] ` +
		quad([3]float64{-9, -1, -9}, [3]float64{0, 0, 18}, [3]float64{18, 0, 0}) +
		`Material "dielectric" Translate 0 -0.6 3 Shape "sphere" "float radius" 0.4`}.load(t)
	sky := func(_, y, _ int) bool { return y < side/3 }
	for method, limit := range map[string]float64{"mlt": 0.005, "chains-only": 0.03} {
		pictures := takes(t, s, methods[method], 5, 1500)
		if all, top := spread(means(pictures, everywhere)), spread(means(pictures, sky)); all > limit || top > limit {
			t.Errorf("%s: the brightness ranges over %.2f%%, and the sky over %.2f%%", method, 100*all, 100*top)
		}
		checkCentred(t, method+" sky", means(pictures, sky), 1, 0.01)
	}
}

// A bootstrap that is taken once leaves its error for good.
func TestBrightnessConverges(t *testing.T) {
	testenv.Slow(t)
	s := set{depth: 3, world: furnace(0.7)}.load(t)
	const want = 1 + 0.7 + 0.7*0.7 + 0.7*0.7*0.7
	miss := func(samples int) (sum float64) {
		for _, got := range means(takes(t, s, methods["chains-only"], 8, samples), everywhere) {
			sum += (got - want) * (got - want)
		}
		return math.Sqrt(sum)
	}
	// Both renders are past the first, untuned rounds, whose samples cost more and have hardly any variance here.
	// The error should fall to 0.18 of itself. By the F test, chance leaves over half of it at a level of 0.5%.
	if early, late := miss(128), miss(4096); late > early/2 {
		t.Errorf("32 times the work takes the error in brightness from %v only to %v", early, late)
	}
}

func TestTinyLampInPlainViewIsThere(t *testing.T) {
	// It covers about a millionth of the film, so a camera ray would hardly ever hit it.
	const width, radiance = 0.002, 1e6
	s := set{depth: 5, view: `Camera "perspective" "float fov" 90`, world: block(`AreaLightSource "diffuse" "float scale" %v `+
		quad([3]float64{0.05, 0.05, 1}, [3]float64{0, width, 0}, [3]float64{width, 0, 0}), radiance)}.load(t)
	for _, method := range metropolis {
		checkCentred(t, method, means(takes(t, s, methods[method], 6, 500), everywhere), radiance*width*width/4, 0.1)
	}
}

func TestBootstrapKeepsLooking(t *testing.T) {
	testenv.Slow(t)
	// Only a camera ray can find a lamp in a mirror, and one in twenty thousand does. Another lamp,
	// which shines away behind the mirror, is so much brighter that nothing searches for the highlight of this one.
	const width, radiance = 0.03, 1e4
	s := set{depth: 1, view: `Camera "perspective" "float fov" 90`, world: `Material "conductor" "rgb reflectance" [1 1 1] ` +
		quad([3]float64{-2, -2, 1}, [3]float64{4, 0, 0}, [3]float64{0, 4, 0}) +
		block(`AreaLightSource "diffuse" "float scale" 1000 `+quad([3]float64{0, 0, 2}, [3]float64{1, 0, 0}, [3]float64{0, 1, 0})) +
		block(`Material "diffuse" "rgb reflectance" [0 0 0] AreaLightSource "diffuse" "float scale" %v `+
			quad([3]float64{0.1, 0.1, -0.1}, [3]float64{width, 0, 0}, [3]float64{0, width, 0}), radiance)}.load(t)
	for _, method := range metropolis {
		o, startedBlack := methods[method], false
		o.Progress = func(p render.Progress) { startedBlack = startedBlack || p.Picture().IsBlack() }
		checkCentred(t, method, means(takes(t, s, o, 6, 3000), everywhere), radiance*width*width/(4.2*4.2), 0.3)
		if !startedBlack {
			t.Errorf("%s: every first round found the lamp, so the scene is too easy for this test", method)
		}
	}
}

// One light subpath in some ten thousand meets the ball, and no other strategy can find its caustic.
func TestSunFindsASmallTargetOnAWidePlain(t *testing.T) {
	testenv.Slow(t)
	onPlain := sunlit
	onPlain.world += ` Identity Material "diffuse" "rgb reflectance" [0 0 0] ` + quad([3]float64{-12, -1, -12}, [3]float64{24, 0, 0}, [3]float64{0, 0, 24})
	want := average(means(takes(t, sunlit.load(t), methods["bdpt"], 2, 500), everywhere))
	got := means(takes(t, onPlain.load(t), methods["mlt"], 4, 3000), everywhere)
	if checkCentred(t, "the picture", got, want, 0.03); spread(got) > 0.08 {
		t.Errorf("its brightness is %v", got)
	}
}

// In the still cellar, neighbours share the light that each finds. In the moving one,
// chains carry much of it, by anchored moves, and the plain pass is guided.
func TestHardLightIsAsBrightAsItShouldBe(t *testing.T) {
	testenv.Slow(t)
	for name, cellar := range map[string]set{"still": cellar, "moving": movingCellar} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := cellar.load(t)
			const seeds = 6
			reference, pictures := takes(t, s, methods["path"], seeds, 1500), takes(t, s, methods["mlt"], seeds, 1500)
			if !slices.ContainsFunc(pictures, func(m *render.Image) bool {
				c := m.Stats.Chains
				return name == "still" && c.Tuned.Spread > 0 || c.LightShare > 0.25 && c.Tuned.GuidedRegions > 0
			}) {
				t.Errorf("the scene does not suit this test: %+v", pictures[0].Stats.Chains)
			}
			for quarter := range 4 {
				in := func(x, y, _ int) bool { return 2*x/side+2*(2*y/side) == quarter }
				ratios, want := means(pictures, in), means(reference, in)
				for i := range ratios {
					ratios[i] = 1 + (ratios[i]-want[i])/average(want)
				}
				checkCentred(t, fmt.Sprintf("mlt over path in quarter %d", quarter), ratios, 1, 0.05)
			}
		})
	}
}

func TestHighlightsSettleSooner(t *testing.T) {
	testenv.Slow(t)
	// A small mirror shows a lamp that covers a hundredth of a pixel.
	const width, radiance = 0.01, 1e4
	s := set{depth: 4, view: `Camera "perspective" "float fov" 90`, world: room + block(`Material "conductor" "rgb reflectance" [1 1 1] `+
		quad([3]float64{-0.04, 0, 1}, [3]float64{0.16, 0, 0}, [3]float64{0, 0.04, 0})) +
		block(`AreaLightSource "diffuse" "float scale" %v `+quad([3]float64{0.16, 0.04, -1.4}, [3]float64{width, 0, 0}, [3]float64{0, width, 0}), radiance)}.load(t)
	const pixels = 48
	highlight := func(method string, samples int) []float64 {
		o := methods[method]
		o.Width, o.Height = pixels, pixels
		return means(takes(t, s, o, 6, samples), func(x, y, _ int) bool { return x == pixels/2+1 && y == pixels/2-1 })
	}
	// Unfolded, the lamp is 3.4 units away, where a pixel is 2 × 3.4 / 48 wide. The mirror shows the room too.
	const lampShare = radiance * (width * pixels / 6.8) * (width * pixels / 6.8)
	sampled := highlight("mlt", 96)
	checkCentred(t, "the highlight", sampled, lampShare, 0.25)
	if plain := highlight("path", 96); spread(sampled) > spread(plain)/2 {
		t.Errorf("the highlight is %v with highlight sampling, and %v without", sampled, plain)
	}
}

func TestChainsLeaveNoSpecks(t *testing.T) {
	testenv.Slow(t)
	// The wall is lit evenly enough, but only by way of a glass ball around a small lamp.
	s := set{depth: 6, world: room + block(`Translate 0 0 -1 Material "dielectric" Shape "sphere" "float radius" 0.3
		AreaLightSource "diffuse" "float scale" 1000 Material "diffuse" Shape "sphere" "float radius" 0.02`)}.load(t)
	for _, method := range metropolis {
		o := methods[method]
		o.Width, o.Height = 32, 32
		for _, m := range takes(t, s, o, 2, 200) {
			red := func(_, _, channel int) bool { return channel == 0 }
			if worst := float64(slices.Max(m.Pix)) / means([]*render.Image{m}, red)[0]; worst > 2 {
				t.Errorf("%s: a pixel is %.1f times as bright as the wall", method, worst)
			}
		}
	}
}

// The lamp's edges and the dark around it give candidates of very unequal weight. If the
// heavy ones had longer chains, the lamp would come out several percent too bright.
func TestUnequalStartsLeaveNoBias(t *testing.T) {
	testenv.Slow(t)
	s, depth := builtInScene(t, "cornell"), 1
	brightness := func(method string, seeds, samples int) []float64 {
		o := methods[method]
		o.Width, o.Height, o.MaxDepth = 48, 48, &depth
		return means(takes(t, s, o, seeds, samples), everywhere)
	}
	checkCentred(t, "the picture", brightness("chains-only", 12, 200), brightness("path", 1, 256)[0], 0.015)
}

func TestBordersAndCropsAreNotDark(t *testing.T) {
	testenv.Slow(t)
	for _, c := range []set{
		{filter: "gaussian"}, {filter: "sinc"},
		{filter: "triangle", film: `"float cropwindow" [0.25 0.75 0.5 1]`}, {film: `"integer pixelbounds" [1 5 2 9]`},
	} {
		c.depth, c.world = 1, furnace(0.9)
		s := c.load(t)
		for method, o := range methods {
			pictures := takes(t, s, o, 6, 128)
			m := pictures[0]
			border := func(x, y, _ int) bool { return x == 0 || y == 0 || x == m.Width-1 || y == m.Height-1 }
			checkCentred(t, fmt.Sprintf("%s %s, %s: the border", c.filter, c.film, method), means(pictures, border), 1.9, 0.04)
		}
	}
}

func TestMediaKeepTheirColour(t *testing.T) {
	// Seen straight through, this slab looks like paint whose reflectance is its transmittance.
	slab := quad([3]float64{-9, -9, 1}, [3]float64{0, 18, 0}, [3]float64{18, 0, 0}) + quad([3]float64{-9, -9, 3}, [3]float64{18, 0, 0}, [3]float64{0, 18, 0})
	var sigma, transmittance []float64
	for nm := 360.0; nm <= 830; nm += 5 {
		s := min(max((nm-480)/100, 0), 1)
		sigma, transmittance = append(sigma, nm, s), append(transmittance, nm, math.Exp(-2*s))
	}
	through := set{view: `Camera "orthographic"`, world: fmt.Sprintf(`LightSource "infinite" MakeNamedMedium "m" "string type" "homogeneous"
		"spectrum sigma_s" %v "rgb sigma_a" [0 0 0] MediumInterface "m" "" Material "interface" `, sigma) + slab}.load(t)
	painted := set{depth: 1, view: `Camera "orthographic"`, world: fmt.Sprintf(`LightSource "infinite"
		Material "diffuse" "spectrum reflectance" %v `, transmittance) + slab}.load(t)
	want := takes(t, painted, methods["path"], 1, 256)
	for method, o := range methods {
		pictures := takes(t, through, o, 6, 256)
		for _, channel := range []int{1, 2} {
			in := func(_, _, c int) bool { return c == channel }
			checkCentred(t, fmt.Sprintf("%s, channel %d", method, channel), means(pictures, in), means(want, in)[0], 0.03)
		}
	}
}

func TestClampKeepsTheHue(t *testing.T) {
	s := set{film: `"float maxcomponentvalue" 2`, world: `LightSource "infinite" "rgb L" [8 4 1]`}.load(t)
	for method, o := range methods {
		pictures := takes(t, s, o, 4, 256)
		for channel, want := range []float64{2, 1, 0.25} {
			if got := average(means(pictures, func(_, _, c int) bool { return c == channel })); math.Abs(got/want-1) > 0.02 {
				t.Errorf("%s: channel %d is %v, want %v", method, channel, got, want)
			}
		}
	}
}
