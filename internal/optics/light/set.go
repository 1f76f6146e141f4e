package light

import (
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/numeric/piecewise"
)

// fewLights is the most for which choosing by power alone is quicker than the tree is better.
const fewLights = 4

// maxPower keeps sums of powers finite. A brighter light is only chosen less often than it might be.
const maxPower = 1e28

// Set is all the lights of a scene.
//
// The power of an infinite light cannot be compared with that of a lamp, for it
// depends on how much ground the scene covers. So each has an equal share of
// the samples, and all the finite lights have one such share between them.
type Set struct {
	all      []Light
	emitting []*Light // those with any power, finite ones first
	finite   int
	byPower  piecewise.Line // over shining
	tree     tree           // over the finite ones, if there are more than a few
	share    float32        // of each infinite light
	disk     disk
	lamps    lamps

	// Skies are the lights that a ray meets on leaving the scene, and backdrop those that it meets if it comes straight from the camera.
	Skies, backdrop []*Light
}

// NewSet takes over the lights of a scene that has the given bounds.
func NewSet(lights []Light, scene geom.Box) *Set {
	s := &Set{all: lights, disk: newDisk(scene)}
	var infinite []*Light
	var finitePower float64
	for i := range lights {
		l := &lights[i]
		if l.IsInfinite() {
			l.preprocess(s.disk.radius)
		}
		l.power, l.index = min(l.power, maxPower), -1
		switch {
		case !(l.power > 0):
			l.power = 0
		case l.IsInfinite():
			if !l.onlyCamera {
				infinite = append(infinite, l)
			}
			if l.IsVisible() && !l.hidden {
				s.backdrop = append(s.backdrop, l)
			}
		default:
			s.emitting, finitePower = append(s.emitting, l), finitePower+float64(l.power)
		}
	}
	if s.finite = len(s.emitting); s.finite > fewLights {
		s.tree = newTree(s.emitting)
	}
	s.lamps = newLamps(s.emitting)
	s.share = 1 / float32(max(len(infinite)+min(s.finite, 1), 1))
	s.emitting = append(s.emitting, infinite...)

	weights := make([]float32, len(s.emitting))
	for i, l := range s.emitting {
		if weights[i] = 1; i < s.finite {
			weights[i] = float32(float64(l.power) / finitePower)
		}
		if l.IsInfinite() && l.IsVisible() {
			s.Skies = append(s.Skies, l)
		}
	}
	s.byPower = piecewise.NewLine(weights)
	for i, l := range s.emitting {
		l.emissionPMF, l.index = s.byPower.Chance(i), int32(i)
	}
	return s
}

// Focused returns the same lights, but with the infinite ones sending most of their rays to a ball and its surroundings.
func (s Set) Focused(centre geom.Vec, radius float32) *Set {
	s.disk = s.disk.focused(centre, radius)
	return &s
}

// SkiesFor returns the lights that a ray meets on leaving the scene, given whether it comes straight from the camera.
func (s *Set) SkiesFor(fromCamera bool) []*Light {
	if fromCamera {
		return s.backdrop
	}
	return s.Skies
}

// HasSkyImage reports whether any sky is a picture, which may have a sun in it.
func (s *Set) HasSkyImage() bool {
	return slices.ContainsFunc(s.Skies, func(l *Light) bool { return l.sky.picture != nil })
}

// Len returns the number of lights that give any light.
func (s *Set) Len() int { return len(s.emitting) }

// HasAreaLights reports whether any light has an area: that of a surface, of a lamp or of a sun's disc.
func (s *Set) HasAreaLights() bool {
	return slices.ContainsFunc(s.emitting, func(l *Light) bool { return l.HasSurface() || l.isLamp() || l.kind == sunKind })
}

// At returns the i-th of the lights that NewSet was given.
func (s *Set) At(i int) *Light { return &s.all[i] }

// Power returns the luminance that all the lights emit.
func (s *Set) Power() (sum float64) {
	for _, l := range s.emitting {
		sum += float64(l.power)
	}
	return sum
}

// Uniforms are the uniform numbers from which a ray of light is made.
type Uniforms struct {
	Choice    float32 // unused if there is but one light
	Position  geom.Vec2
	Direction geom.Vec2 // for SampleLe alone
}

// SampleLi sets r to a ray from some light to p, which may be blocked. It reports false if it has none.
func (s *Set) SampleLi(r *Ray, p geom.Vec, w spectrum.Wavelengths, u *Uniforms) bool {
	l, chance := s.sampleLight(p, u.Choice, &r.descent)
	if l == nil || !s.sampleLi(r, l, p, w, u.Position) {
		return false
	}
	r.DirectPDF *= chance
	return r.DirectPDF > 0
}

// sampleLi is SampleLi for a light that has been chosen, and leaves that choice out of the DirectPDF.
func (s *Set) sampleLi(r *Ray, l *Light, p geom.Vec, w spectrum.Wavelengths, u geom.Vec2) (ok bool) {
	switch r.Light = l; l.kind {
	case triangleKind, quadricKind:
		ok = l.area.sampleLi(r, p, w, u.X, u.Y)
	case pointKind:
		ok = l.point.sampleLi(r, p, w)
	case ballKind:
		ok = (*ball)(l.point).sampleLi(r, p, w, u)
	case panelKind:
		ok = l.panel.sampleLi(r, p, w, u)
	default:
		ok = l.sky.sampleDirection(r, w, u) && l.sky.portal.admits(r, p)
		r.EmissionPDF *= s.disk.pdf(p, r.Dir)
	}
	r.EmissionPDF *= l.emissionPMF
	return ok
}

func (s *Set) sampleLight(p geom.Vec, u float32, last *descent) (*Light, float32) {
	if len(s.emitting) == 0 {
		return nil, 0
	}
	if s.tree != nil && u < s.share {
		l, chance := s.tree.sample(p, u/s.share, last)
		return l, chance * s.share
	}
	i := s.byPower.Pick(u)
	return s.emitting[i], s.emitting[i].emissionPMF
}

// lightPMF returns the probability that choose gives l.
func (s *Set) lightPMF(l *Light, p geom.Vec) float32 {
	if s.tree == nil || l.IsInfinite() {
		return l.emissionPMF
	}
	return s.share * s.tree.pmf(l, p)
}

// SampleLe sets r to a ray that leaves some light, or reports false. Its Distance
// and DirectPDF are not known until PDFLi is given where it ends.
func (s *Set) SampleLe(r *Ray, w spectrum.Wavelengths, u *Uniforms) (ok bool) {
	if len(s.emitting) == 0 {
		return false
	}
	i := s.byPower.Pick(u.Choice)
	l := s.emitting[i]
	switch r.Light = l; l.kind {
	case triangleKind, quadricKind:
		l.area.sampleLe(r, w, u)
		ok = true
	case pointKind:
		ok = l.point.sampleLe(r, w, u.Direction)
	case ballKind:
		ok = (*ball)(l.point).sampleLe(r, w, u)
	case panelKind:
		ok = l.panel.sampleLe(r, w, u)
	default:
		ok = l.sky.sampleDirection(r, w, u.Direction) && l.sky.portal == nil
		origin, pdf := s.disk.sample(r.Dir, u.Position)
		r.From, r.EmissionPDF = geom.Surface{P: origin}, r.EmissionPDF*pdf
	}
	r.EmissionPDF *= l.emissionPMF
	return ok && r.EmissionPDF > 0
}

// AimAt changes the Position of some numbers so that SampleLe's ray heads for p, and reports
// true, if they choose an infinite light. The point must be within the scene's bounds.
func (s *Set) AimAt(p geom.Vec, u *Uniforms) bool {
	var r Ray
	if !s.SampleLe(&r, spectrum.Sample(0), u) || !r.Light.IsInfinite() {
		return false
	}
	u.Position = s.disk.invert(p, r.Dir)
	return true
}

// InfiniteStartPDF returns the density, per unit area across a direction, with which SampleLe aims an infinite light's rays at p.
func (s *Set) InfiniteStartPDF(p, dir geom.Vec) float32 { return s.disk.pdf(p, dir) }

// PDFLi returns the DirectPDF of an emitted ray that has reached p.
func (s *Set) PDFLi(r *Ray, p geom.Vec) float32 { return r.directPDF(p) * s.lightPMF(r.Light, p) }

// directPDF is PDFLi without the choice of the light.
func (r *Ray) directPDF(p geom.Vec) float32 {
	l, emitted := r.Light, r.EmissionPDF
	switch l.kind {
	case triangleKind, quadricKind:
		if r.Distance = p.Sub(r.From.P).Len(); !l.area.setPDFs(r, l.area.coneFrom(p)) {
			return 0
		}
		r.EmissionPDF = emitted
	case pointKind:
		r.DirectPDF = p.Sub(r.From.P).Len2()
	case ballKind:
		r.DirectPDF = (*ball)(l.point).pdfLi(r, p)
	case panelKind:
		r.DirectPDF = l.panel.pdfLi(r, p)
	}
	return r.DirectPDF
}

// Le sets r to the light that a ray from p, along the unit vector dir, gets by
// running into l: at a surface, or wherever it meets a light that has none. It reports false if there is none.
func (s *Set) Le(r *Ray, l *Light, at *geom.Surface, p, dir geom.Vec, w spectrum.Wavelengths) bool {
	if l.power == 0 {
		return false
	}
	switch r.Light, r.Dir = l, dir.Neg(); l.kind {
	case ballKind:
		if !(*ball)(l.point).le(r, p, w) {
			return false
		}
	case panelKind:
		if !l.panel.le(r, p, w) {
			return false
		}
	case sunKind, skyKind:
		if !l.sky.setRadiance(r, w) || !l.sky.portal.admits(r, p) {
			return false
		}
		r.EmissionPDF *= s.disk.pdf(p, dir)
	default:
		if r.From, r.Distance = *at, at.P.Sub(p).Len(); l.kind == triangleKind {
			r.From.Ng = l.area.normal
		}
		if !l.area.setPDFs(r, l.area.coneFrom(p)) {
			return false
		}
		r.setRadiance(w, 1) // the chance of stopping here has accounted for the coverage
	}
	r.DirectPDF, r.EmissionPDF = r.DirectPDF*s.lightPMF(l, p), r.EmissionPDF*l.emissionPMF
	return true
}
