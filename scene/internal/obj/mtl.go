package obj

import (
	"bytes"
	"strings"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/scene/internal/studio"
)

// material is what an MTL file says, under its names.
type material struct {
	ka, kd, ks, ke, tf           optional[spectrum.RGB]
	ns, ni, d, tr, pr, pm, illum optional[float32]
	maps                         [slots]*imageMap
	fromBlender                  bool
}

type optional[T any] struct {
	value T
	given bool
}

func (o optional[T]) or(otherwise T) T {
	if o.given {
		return o.value
	}
	return otherwise
}

// parseLibrary adds the materials of an MTL file. The last of a name wins.
func (r *reader) parseLibrary(path string, text []byte) error {
	fromBlender := bytes.HasPrefix(text, []byte("# Blender"))
	var m *material
	for keyword, s := range statements(path, text) {
		if bytes.EqualFold(keyword, []byte("newmtl")) {
			m = &material{fromBlender: fromBlender}
			r.materials[s.name()] = m
		} else if m == nil {
			return s.pos.Errorf("%.40q comes before any newmtl", keyword)
		} else if err := r.parseProperty(m, keyword, s); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) parseProperty(m *material, keyword []byte, s *statement) (err error) {
	name := strings.ToLower(string(keyword))
	colours := map[string]*optional[spectrum.RGB]{"ka": &m.ka, "kd": &m.kd, "ks": &m.ks, "ke": &m.ke, "tf": &m.tf, "kt": &m.tf}
	numbers := map[string]*optional[float32]{"ns": &m.ns, "ni": &m.ni, "d": &m.d, "tr": &m.tr, "pr": &m.pr, "pm": &m.pm, "illum": &m.illum}
	slot, isMap := slotNames[name]
	if !isMap && m.fromBlender {
		slot, isMap = blenderSlotNames[name]
	}
	switch next := string(s.peek()); {
	case isMap:
		m.maps[slot], err = r.parseMap(s)
	case next == "spectral" || next == "xyz" || next == "-halo":
		r.unsupported([]byte(string(keyword)+" "+next), s.pos)
	case colours[name] != nil:
		colours[name].given = true
		colours[name].value, err = parseColour(s)
	case numbers[name] != nil:
		numbers[name].given = true
		_, err = s.values(&numbers[name].value)
	case name == "map_ka" || name == "pcr" || name == "anisor": // the last two matter only with Pc and aniso
	case (name == "ps" || name == "pc" || name == "aniso") && strings.Trim(next, "0.") == "":
	default:
		r.unsupported(keyword, s.pos)
	}
	return err
}

func parseColour(s *statement) (c spectrum.RGB, err error) {
	n, err := s.values(&c.R, &c.G, &c.B)
	switch {
	case err != nil:
		return c, err
	case n == 2 || n == 1 && s.peek() != nil:
		return c, s.pos.Errorf("a colour needs one number or three")
	case n == 1:
		c = studio.Grey(c.R)
	}
	return spectrum.RGB{R: max(c.R, 0), G: max(c.G, 0), B: max(c.B, 0)}, nil
}
