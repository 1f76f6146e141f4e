package light

import (
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/piecewise"
)

// fewLights is the most for which choosing by power alone is quicker than the tree is better.
const fewLights = 4

// mostPower keeps sums of powers finite. A brighter light is only chosen less often than it might be.
const mostPower = 1e28

// Set is all the lights of a scene.
//
// The power of an infinite light cannot be compared with that of a lamp, for it
// depends on how much ground the scene covers. So each has an equal share of
// the samples, and all the finite lights have one such share between them.
type Set struct {
	all     []Light
	shining []*Light // those with any power, finite ones first
	finite  int
	byPower piecewise.Line // over shining
	tree    tree           // over the finite ones, if there are more than a few
	share   float32        // of each infinite light

	// Skies are the lights that a ray meets on leaving the scene.
	Skies []*Light
}

// NewSet takes over the lights of a scene that has the given bounds.
func NewSet(lights []Light, scene geom.Box) *Set {
	s := &Set{all: lights}
	var infinite []*Light
	var finitePower float64
	for i := range lights {
		l := &lights[i]
		if l.IsInfinite() {
			l.surround(scene)
		}
		l.power = min(l.power, mostPower)
		switch {
		case !(l.power > 0):
			l.power = 0
		case l.IsInfinite():
			infinite = append(infinite, l)
		default:
			s.shining, finitePower = append(s.shining, l), finitePower+float64(l.power)
		}
	}
	if s.finite = len(s.shining); s.finite > fewLights {
		s.tree = newTree(s.shining)
	}
	s.share = 1 / float32(max(len(infinite)+min(s.finite, 1), 1))
	s.shining = append(s.shining, infinite...)

	weights := make([]float32, len(s.shining))
	for i, l := range s.shining {
		if weights[i] = 1; i < s.finite {
			weights[i] = float32(float64(l.power) / finitePower)
		}
		if l.kind == skyKind {
			s.Skies = append(s.Skies, l)
		}
	}
	s.byPower = piecewise.NewLine(weights)
	for i, l := range s.shining {
		l.emitChance = s.byPower.Chance(i)
	}
	return s
}

// Len returns the number of lights that give any light.
func (s *Set) Len() int { return len(s.shining) }

// HasLamps reports whether any light has a surface.
func (s *Set) HasLamps() bool { return slices.ContainsFunc(s.shining, (*Light).HasSurface) }

// At returns the i-th of the lights that NewSet was given.
func (s *Set) At(i int) *Light { return &s.all[i] }

// Power returns the luminance that all the lights emit.
func (s *Set) Power() (sum float64) {
	for _, l := range s.shining {
		sum += float64(l.power)
	}
	return sum
}

// Numbers are the uniform numbers from which a ray of light is made.
type Numbers struct {
	Choice    float32 // unused if there is but one light
	Position  geom.Vec2
	Direction geom.Vec2 // for Emit alone
}

// Illuminate sets r to a ray from some light to p, which may be blocked. It reports false if it has none.
func (s *Set) Illuminate(r *Ray, p geom.Vec, w spectrum.Wavelengths, u *Numbers) (ok bool) {
	l, chance := s.choose(p, u.Choice)
	if l == nil {
		return false
	}
	switch r.Light = l; l.kind {
	case triangleKind, quadricKind:
		ok = l.area.illuminate(r, p, w, u.Position.X, u.Position.Y)
	case pointKind:
		ok = l.point.illuminate(r, p, w)
	default:
		ok = l.sky.choose(r, w, u.Position)
	}
	r.Direct, r.Emitted = r.Direct*chance, r.Emitted*l.emitChance
	return ok && r.Direct > 0
}

func (s *Set) choose(p geom.Vec, u float32) (*Light, float32) {
	if len(s.shining) == 0 {
		return nil, 0
	}
	if s.tree != nil && u < s.share {
		l, chance := s.tree.sample(p, u/s.share)
		return l, chance * s.share
	}
	i := s.byPower.Pick(u)
	return s.shining[i], s.shining[i].emitChance
}

// chance returns the probability that choose gives l.
func (s *Set) chance(l *Light, p geom.Vec) float32 {
	if s.tree == nil || l.IsInfinite() {
		return l.emitChance
	}
	return s.share * s.tree.chance(l, p)
}

// Emit sets r to a ray that leaves some light, or reports false. Its Distance
// and Direct are not known until it Arrives.
func (s *Set) Emit(r *Ray, w spectrum.Wavelengths, u *Numbers) (ok bool) {
	if len(s.shining) == 0 {
		return false
	}
	i := s.byPower.Pick(u.Choice)
	l := s.shining[i]
	switch r.Light = l; l.kind {
	case triangleKind, quadricKind:
		l.area.emit(r, w, u)
		ok = true
	case pointKind:
		ok = l.point.emit(r, w, u.Direction)
	default:
		ok = l.sky.choose(r, w, u.Direction)
		l.sky.start(r, u.Position)
	}
	r.Emitted *= l.emitChance
	return ok && r.Emitted > 0
}

// Through changes the Position of some numbers so that Emit's ray heads for p, and reports
// true, if they choose an infinite light. The point must be within the scene's bounds.
func (s *Set) Through(p geom.Vec, u *Numbers) bool {
	var r Ray
	if !s.Emit(&r, spectrum.Sample(0), u) || !r.Light.IsInfinite() {
		return false
	}
	u.Position = r.Light.sky.through(p, r.Dir)
	return true
}

// Arrive returns the Direct density of an emitted ray that has reached p.
func (s *Set) Arrive(r *Ray, p geom.Vec) float32 {
	l, emitted := r.Light, r.Emitted
	switch l.kind {
	case triangleKind, quadricKind:
		if r.Distance = p.Sub(r.From.P).Len(); !l.area.weigh(r, l.area.coneFrom(p)) {
			return 0
		}
		r.Emitted = emitted
	case pointKind:
		r.Direct = p.Sub(r.From.P).Len2()
	}
	return r.Direct * s.chance(l, p)
}

// Meet sets r to the light that a ray from p, along the unit vector dir, gets by
// running into l: at a surface, or at infinity for a sky. It reports false if there is none.
func (s *Set) Meet(r *Ray, l *Light, at *geom.Surface, p, dir geom.Vec, w spectrum.Wavelengths) bool {
	if l.power == 0 {
		return false
	}
	r.Light, r.Dir = l, dir.Neg()
	if l.kind == skyKind {
		if !l.sky.shine(r, w) {
			return false
		}
	} else {
		if r.From, r.Distance = *at, at.P.Sub(p).Len(); l.kind == triangleKind {
			r.From.Ng = l.area.normal
		}
		if !l.area.weigh(r, l.area.coneFrom(p)) {
			return false
		}
		r.shine(w, 1) // the chance of stopping here has accounted for the coverage
	}
	r.Direct, r.Emitted = r.Direct*s.chance(l, p), r.Emitted*l.emitChance
	return true
}
