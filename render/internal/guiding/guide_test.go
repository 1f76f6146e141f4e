package guiding_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/guiding"
)

// A floor and a wall, in which each site finds its light with other numbers.
var floor, wall = guiding.At(geom.V(1, 0, 0), geom.V(0, 1, 0)), guiding.At(geom.V(1, 0, 0), geom.V(1, 0, 0))

// learn takes some revisions, in each of which bounces from both sites yield what the function says.
func learn(yield func(s *guiding.Site, u geom.Vec2) float32) (*guiding.Learner, *guiding.Guide) {
	random, tree, l := rand.New(rand.NewPCG(1, 2)), guiding.NewTree([]guiding.Site{floor, wall}), new(guiding.Learner)
	var g *guiding.Guide
	for range 6 {
		var total float64
		for i := range 8000 {
			site := [2]*guiding.Site{&floor, &wall}[i%2]
			u := g.At(site).Warp(geom.Vec2{X: random.Float32(), Y: random.Float32()})
			value := yield(site, u) / g.At(site).PDF(u)
			l.Record(tree, g, site, u, value*value)
			total += float64(value * value)
		}
		l.Update(total, 4000)
		g = l.Guide(tree)
	}
	return l, g
}

func corners(s *guiding.Site, u geom.Vec2) float32 {
	if *s == floor && max(u.X, u.Y) < 0.25 || *s == wall && min(u.X, u.Y) > 0.75 {
		return 1
	}
	return 0
}

func TestEachRegionLearnsItsOwnLightAndGivesUpNothing(t *testing.T) {
	_, g := learn(corners)
	low, high := geom.Vec2{X: 0.1, Y: 0.1}, geom.Vec2{X: 0.9, Y: 0.9}
	hot := min(g.At(&floor).PDF(low), g.At(&wall).PDF(high))
	for _, cold := range []float32{g.At(&floor).PDF(high), g.At(&wall).PDF(low)} {
		if hot < 10 || cold < 0.14 || cold > 0.2 {
			t.Errorf("the density is %v where the light is, and %v where the other region's is", hot, cold)
		}
	}
}

func TestNoiseGivesNoGuide(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	if _, g := learn(func(*guiding.Site, geom.Vec2) float32 { return float32(random.IntN(50) / 49) }); g != nil {
		t.Errorf("%d regions are guided", g.Regions())
	}
}

func TestDamageIsFound(t *testing.T) {
	for name, damage := range map[string]func(*guiding.Learner){
		"":             func(*guiding.Learner) {},
		"short yields": func(l *guiding.Learner) { l.Variances = l.Variances[1:] },
		"odd regions":  func(l *guiding.Learner) { l.Mixture = append(l.Mixture, 0) },
		"no regions":   func(l *guiding.Learner) { *l = guiding.Learner{Helps: true} },
		"wild trust":   func(l *guiding.Learner) { l.Mixture[0] = 200 },
		"NaN":          func(l *guiding.Learner) { l.Moments[3] = float32(math.NaN()) },
	} {
		l, _ := learn(corners)
		if damage(l); (l.Check() == nil) != (name == "") {
			t.Errorf("%q gives the error %v", name, l.Check())
		}
	}
}
