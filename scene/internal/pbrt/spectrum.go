package pbrt

import (
	"cmp"
	"fmt"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/scene/internal/source"
)

var white = grey(1)

func grey(x float32) spectrum.RGB { return spectrum.RGB{R: x, G: x, B: x} }

func rgb(v []float32) spectrum.RGB { return spectrum.RGB{R: v[0], G: v[1], B: v[2]} }

// xyzToSRGB is the matrix of IEC 61966-2-1.
var xyzToSRGB = spectrum.Matrix{3.2406, -1.5372, -0.4986, -0.9689, 1.8758, 0.0415, 0.0557, -0.2040, 1.0570}

type rgbKey struct {
	space *spectrum.Space
	color spectrum.RGB
	role  spectrum.Role
}

// rgbTable returns the spectrum of a colour. Equal colours share one.
func (r *reader) rgbTable(space *spectrum.Space, c spectrum.RGB, role spectrum.Role) *spectrum.Table {
	key := rgbKey{space, c, role}
	if r.tables[key] == nil {
		r.tables[key] = space.Table(c, role)
	}
	return r.tables[key]
}

func (r *reader) constant(x float32) *spectrum.Table {
	return r.rgbTable(spectrum.SRGB, grey(x), spectrum.Unbounded)
}

// table returns the spectrum that p gives. After an error it is some other one.
func (e *element) table(p *param, role spectrum.Role) *spectrum.Table {
	var t *spectrum.Table
	switch {
	case p.typ&(typeRGB|typeXYZ) != 0:
		t = e.tristimulus(p, role)
	case p.typ == typeBlackbody:
		t = e.blackbody(p)
	case len(p.strings) > 0:
		t = e.namedSpectrum(p)
	default:
		var err error
		if t, err = sampledSpectrum(p.floats); err != nil {
			e.fail(p.pos, "%q: %w", p, err)
		}
	}
	if t == nil {
		return e.constant(1)
	}
	e.requireFinite(t.Max(), p.name)
	return t
}

func (e *element) tristimulus(p *param, role spectrum.Role) *spectrum.Table {
	if !e.hasCount(p, 3) || !e.inRange(p, min(p.floats[0], p.floats[1], p.floats[2]), notNegative) {
		return nil
	}
	c, space := rgb(p.floats), cmp.Or(p.space, e.space)
	if p.typ == typeXYZ {
		c, space = xyzToSRGB.Apply(c).Clamp(anyNumber.hi), spectrum.SRGB
	}
	if role == spectrum.Albedo && c.Max() > 1 {
		e.warn(p.pos, "%q reflects more light than it receives; using 1 for values above 1", p)
	}
	return e.rgbTable(space, c, role)
}

// blackbody reads a temperature, which in pbrt-v3 has a scale after it.
func (e *element) blackbody(p *param) *spectrum.Table {
	if p.count() != 2 && !e.hasCount(p, 1) || !e.inRange(p, p.floats[0], positive) {
		return nil
	}
	return spectrum.Blackbody(p.floats[0]).Scaled(e.blackbodyScale(p))
}

func (e *element) blackbodyScale(p *param) float32 {
	if p.typ == typeBlackbody && p.count() == 2 && e.inRange(p, p.floats[1], notNegative) {
		return p.floats[1]
	}
	return 1
}

// namedSpectrum returns a built-in spectrum, or else the one in the file of that name.
func (e *element) namedSpectrum(p *param) *spectrum.Table {
	name := p.strings[0]
	if t, ok := spectrum.Named(name); ok {
		return t
	}
	if _, err := e.assets.resolve(p.pos, name); err != nil {
		e.fail(p.pos, "%q is neither a built-in spectrum nor a file (%w)%s", name, err, suggest(name, spectrum.Names()))
		return nil
	}
	return load(e, p, e.assets.spectrum)
}

// parseSpectrum reads a file of wavelengths and values, with comments as in a scene.
func parseSpectrum(path string, text []byte) (*spectrum.Table, error) {
	var pairs []float32
	for l := newLexer(path, text); l.kind != endOfFile; l.advance() {
		x, ok := parseFloat(l.text)
		if !ok || l.kind != word {
			return nil, l.expected("a finite number")
		}
		pairs = append(pairs, x)
	}
	t, err := sampledSpectrum(pairs)
	if err != nil {
		return nil, source.Pos{File: path}.Errorf("%w", err)
	}
	return t, nil
}

// sampledSpectrum interpolates pairs of wavelength and value. Measurements that noise has made negative count as zero.
func sampledSpectrum(pairs []float32) (*spectrum.Table, error) {
	if len(pairs)%2 != 0 || len(pairs) < 4 {
		return nil, fmt.Errorf("a spectrum needs two or more pairs of wavelength and value, not %s", plural(len(pairs), "number"))
	}
	var nm, values []float32
	for i := 0; i < len(pairs); i += 2 {
		nm, values = append(nm, pairs[i]), append(values, max(pairs[i+1], 0))
	}
	return spectrum.Piecewise(nm, values)
}

// reflectedColor returns the colour of a spectrum under sRGB's white, which undoes spectrum.Space.Table.
func reflectedColor(t *spectrum.Table) spectrum.RGB {
	if t.IsConstant() {
		return grey(t.Max())
	}
	daylight, _ := spectrum.Named("stdillum-D65")
	const sets = 512 / spectrum.Lanes
	var sum spectrum.RGB
	for i := range sets {
		w := spectrum.Sample((float32(i) + 0.5) / (sets * spectrum.Lanes))
		var lit spectrum.Sampled
		lit.Mul(t.At(w), daylight.At(w))
		sum = sum.Add(w.RGB(&lit))
	}
	return sum.Scale(1.0 / sets).Clamp(anyNumber.hi)
}
