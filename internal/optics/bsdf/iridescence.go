package bsdf

import (
	"sync"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
)

// Iridescence is a thin film on the microfacets of a Principled (KHR_materials_iridescence), whose
// reflectance takes the place of theirs. At each wavelength λ it is Airy's sum over all bounces in the film,
//
//	(R₁ + R₂ ± 2 √(R₁R₂) cos φ) / (1 + R₁R₂ ± 2 √(R₁R₂) cos φ),   φ = 4π η d cos θ / λ,
//
// with θ the angle in the film, and the minus where just one of its faces turns the phase over. As in the extension,
// R₁ and R₂ are Schlick's, and what lies beneath has the real index that gives its F₀ (Belcour and Barla 2017).
type Iridescence struct {
	Weight    *texture.Float
	Thickness *texture.Float // d, in nanometres
	Eta       float32        // η, of at least one
}

var nanometres = sync.OnceValue(func() *spectrum.Table {
	table, _ := spectrum.Piecewise([]float32{300, 900}, []float32{300, 900}) // these are valid
	return table
})

// shadedFilm is an Iridescence at one point, with what lies beneath it. Only its weight is set if that is zero.
type shadedFilm struct {
	weight, eta float32
	turns       spectrum.Sampled // φ/2π at normal incidence

	dielectric, metal spectrum.Sampled // their F₀
	f90, metallic     float32          // the former is the dielectric's
}

// shadeFilm starts with the dielectric's F₀ in gloss. It leaves there, and in
// the dielectric's reflectance, a likeness of the film that serves for sampling and for limiting
// the diffuse term. A film brightens sooner towards the horizon, so the likeness is fitted there too.
func (m *Material) shadeFilm(b *BSDF, s *geom.Surface, w spectrum.Wavelengths) {
	p, film := &b.principled, &m.principled.Iridescence
	f := &p.film
	if f.weight = evalUnit(film.Weight, s); f.weight == 0 {
		return
	}
	f.f90, f.metallic = p.dielectric.f90, 0
	f.setLayer(film.Eta, film.Thickness.Eval(s), w)
	f.dielectric.Scale(&b.gloss, f.f90)
	f90 := geom.Lerp(f.weight, f.f90, 1)
	p.dielectric = schlick{f90: f90}
	for _, cos := range [...]float32{0.06, 0.25, 1} {
		w := schlickWeight(cos)
		p.dielectric.f0 = max(p.dielectric.f0, (f.reflectance(&b.gloss, cos, 1/f90)-w*f90)/(1-w))
	}
}

// setLayer sets the film's index, and its thickness in nanometres.
func (f *shadedFilm) setLayer(eta, thickness float32, w spectrum.Wavelengths) {
	const thickest = 1e6
	f.eta = eta
	path := 2 * eta * geom.Clamp(thickness, 0, thickest)
	for lane, wavelength := range nanometres().At(w) {
		f.turns[lane] = path / wavelength
	}
}

// reflectance sets out to scale times the reflectance of the metal and the dielectric together.
// It returns that of the dielectric alone, in its largest lane.
func (f *shadedFilm) reflectance(out *spectrum.Sampled, cos, scale float32) (largest float32) {
	var part spectrum.Sampled
	if out.Fill(0); f.metallic < 1 {
		f.over(&part, &f.dielectric, f.f90, cos)
		out.AddScaled(&part, scale*(1-f.metallic))
		largest = part.Max()
	}
	if f.metallic > 0 {
		f.over(&part, &f.metal, 1, cos)
		out.AddScaled(&part, scale*f.metallic)
	}
	return largest
}

// over sets out to the reflectance of one base, of which the film covers its weight.
func (f *shadedFilm) over(out, f0 *spectrum.Sampled, f90, cos float32) {
	const least = 1e-6 // keeps a lossless cavity from dividing by zero
	cosFilm := refractedCosine(cos, f.eta)
	w, wFilm := schlickWeight(cos), schlickWeight(cosFilm)
	top := schlick{NormalReflectance(f.eta), 1}.at(w)
	for lane := range out {
		root := geom.SafeSqrt(f0[lane])
		amplitude := ((1 + root) - f.eta*(1-root)) / ((1 + root) + f.eta*(1-root)) // positive if the base is the denser
		bottom, turns := schlick{amplitude * amplitude, 1}.at(wFilm), f.turns[lane]*cosFilm
		_, cosPhase := geom.SinCos(turns - geom.Floor(turns))
		interference := 2 * geom.CopySign(geom.Sqrt(top*bottom), amplitude) * cosPhase
		airy := geom.Clamp((top+bottom+interference)/max(1+top*bottom+interference, least), 0, 1)
		out[lane] = geom.Lerp(f.weight, schlick{f0[lane], f90}.at(w), airy)
	}
}
