package guiding

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/regions"
)

// A floor and a wall, in which each site finds its light with other numbers.
var floor, wall = path.Site{P: geom.V(1, 0, 0), Normal: geom.V(0, 1, 0)}, path.Site{P: geom.V(1, 0, 0), Normal: geom.V(1, 0, 0)}

// learn takes some revisions, in each of which bounces from both sites yield what the function says.
func learn(yield func(b *path.Bounce) float32) *Learner {
	random, l := rand.New(rand.NewPCG(1, 2)), New(new(path.Plan), regions.NewTree([]path.Site{floor, wall}))
	l.Revise(0, 1)
	l.Revise(4000, 1)
	for range 5 {
		for i := range 8000 {
			b, pdf := path.Bounce{Site: [2]path.Site{floor, wall}[i%2], U: geom.Vec2{X: random.Float32(), Y: random.Float32()}}, float32(1)
			if l.guide != nil && l.guide.At(b.Site) != nil {
				b.U, _, _ = l.guide.At(b.Site).Sample(b.U)
				pdf = density(l, b.Site, b.U)
			}
			value := yield(&b) / pdf
			l.record(&b, value*value)
			l.Tally.variance += float64(value * value)
		}
		l.Revise(4000, 1)
		l.Reset()
	}
	return l
}

func density(l *Learner, s path.Site, u geom.Vec2) float32 {
	square := l.plan.DirectionGuide.At(s)
	return square.Density(square.Cell(u))
}

func corners(b *path.Bounce) float32 {
	if b.Site == floor && max(b.U.X, b.U.Y) < 0.25 || b.Site == wall && min(b.U.X, b.U.Y) > 0.75 {
		return 1
	}
	return 0
}

func TestEachRegionLearnsItsOwnLightAndGivesUpNothing(t *testing.T) {
	l := learn(corners)
	low, high := geom.Vec2{X: 0.1, Y: 0.1}, geom.Vec2{X: 0.9, Y: 0.9}
	hot := min(density(l, floor, low), density(l, wall, high))
	for _, cold := range []float32{density(l, floor, high), density(l, wall, low)} {
		if hot < 10 || cold < 0.14 || cold > 0.2 {
			t.Errorf("the density is %v where the light is, and %v where the other region's is", hot, cold)
		}
	}
}

func TestNoiseGivesNoGuide(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	if l := learn(func(*path.Bounce) float32 { return float32(random.IntN(50) / 49) }); l.plan.DirectionGuide != nil {
		t.Errorf("%d regions are guided", l.GuidedRegions())
	}
}

func TestDamageIsFound(t *testing.T) {
	for name, damage := range map[string]func(*checkpoint.Directions){
		"":              func(*checkpoint.Directions) {},
		"a short table": func(d *checkpoint.Directions) { d.Variances = d.Variances[1:] },
		"odd regions":   func(d *checkpoint.Directions) { d.Mixture = append(d.Mixture, 0) },
		"no regions":    func(d *checkpoint.Directions) { *d = checkpoint.Directions{Helps: true} },
		"a wild share":  func(d *checkpoint.Directions) { d.Mixture[0] = 200 },
		"NaN":           func(d *checkpoint.Directions) { d.Moments[3] = float32(math.NaN()) },
	} {
		var saved checkpoint.State
		l := learn(corners)
		l.Save(&saved)
		damage(&saved.Directions)
		if err := l.Restore(&saved); (err == nil) != (name == "") {
			t.Errorf("%q gives the error %v", name, err)
		}
	}
}
