package obj

import (
	"errors"
	"io/fs"
	"regexp"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/texture"
	"github.com/metrolight/metrolight/scene/internal/source"
	"github.com/metrolight/metrolight/scene/internal/studio"
)

// slot says what a map controls.
type slot uint8

const (
	diffuseMap slot = iota
	specularMap
	emissionMap
	coverageMap
	roughnessMap
	metallicMap
	bumpMap
	normalMap
	slots
)

var slotNames = map[string]slot{
	"map_kd": diffuseMap, "map_ks": specularMap, "map_ke": emissionMap, "map_d": coverageMap,
	"map_pr": roughnessMap, "map_pm": metallicMap,
	"bump": bumpMap, "map_bump": bumpMap, "norm": normalMap, "map_norm": normalMap, "map_kn": normalMap,
}

// blenderSlotNames are those to which Blender gives a meaning of its own.
var blenderSlotNames = map[string]slot{"map_ns": roughnessMap, "map_refl": metallicMap, "refl": metallicMap}

var channelNames = map[string]texture.Channel{
	"r": texture.Red, "g": texture.Green, "b": texture.Blue, "m": texture.Alpha, "l": texture.Mean,
}

// imageMap is a map statement. Its image has no pixels until a face is known to use it.
type imageMap struct {
	pos      source.Pos
	name     string
	image    texture.Image
	channel  optional[texture.Channel]
	strength float32 // of a bump or normal map
}

// optionAfterName matches the end of a file's name, and an option after it. Names may have spaces and dashes.
var optionAfterName = regexp.MustCompile(`\.\w+"?(\s+-(o|s|t|bm|mm|clamp|imfchan|type|colorspace|blendu|blendv|boost|cc|texres)\s)`)

// parseMap reads the name of a file, with options before it or after it.
func (r *reader) parseMap(s *statement) (*imageMap, error) {
	m := &imageMap{pos: s.pos, image: texture.NewImage(nil), strength: 1}
	var du, dv, base, unused float32
	su, sv := float32(1), float32(1)
	for {
		var err error
		whole := *s
		switch option := s.word(); string(option) {
		case "-o":
			_, err = s.values(&du, &dv, &unused)
		case "-s":
			_, err = s.values(&su, &sv, &unused)
		case "-bm":
			_, err = s.values(&m.strength)
		case "-mm":
			if _, err = s.values(&base, &m.image.Scale); base != 0 {
				r.log.Warnf(s.pos, "the base of -mm is not supported, and is left out")
			}
		case "-t":
			_, err = s.values(&unused, &unused, &unused)
			r.unsupported(option, s.pos)
		case "-clamp":
			if string(s.word()) == "on" {
				m.image.WrapS, m.image.WrapT = texture.Clamp, texture.Clamp
			}
		case "-imfchan":
			if m.channel.value, m.channel.given = channelNames[string(s.word())]; !m.channel.given {
				r.log.Warnf(s.pos, "-imfchan supports only r, g, b, m and l, so the usual channel is used")
			}
		case "-type", "-colorspace":
			s.word()
			r.unsupported(option, s.pos)
		case "-blendu", "-blendv", "-boost", "-cc", "-texres":
			s.word()
		default:
			if at := optionAfterName.FindSubmatchIndex(whole.rest); m.name == "" && option != nil && at != nil {
				whole.rest, s.rest = whole.rest[:at[2]], whole.rest[at[2]:]
				m.name = whole.name()
				continue
			}
			if m.name == "" {
				m.name = whole.name()
			} else if option != nil {
				r.unsupported(option, s.pos)
			}
			if m.name == "" {
				return nil, nil // as some exporters write an empty slot
			}
			m.image.Mapping = texture.UV([6]float32{su, 0, du, 0, sv, dv})
			return m, nil
		}
		if err != nil {
			return nil, err
		}
	}
}

// dropMap leaves a material with a stand-in for a map whose file is missing or past reading.
// Beside a map, exporters write numbers that were never meant to be seen alone.
func (m *material) dropMap(at slot) {
	m.maps[at] = nil
	switch {
	case at == diffuseMap && m.kd.value.Max() == 0:
		m.kd = optional[spectrum.RGB]{}
	case at == emissionMap:
		m.ke = optional[spectrum.RGB]{}
	case at == coverageMap && m.coverage() == 0:
		m.d = optional[float32]{1, true}
	}
}

// loadImages gives pixels to all the maps of the materials, and drops those whose files are missing or past reading.
func (r *reader) loadImages(materials []*material) error {
	type use struct {
		material *material
		at       slot
		path     string
	}
	var uses []use
	leaveOut := func(u use, err error) error {
		pos := u.material.maps[u.at].pos
		if !errors.Is(err, fs.ErrNotExist) && !imageio.IsUnreadable(err) {
			return pos.Errorf("texture %w", err)
		}
		r.log.Warnf(pos, "texture %v, so it is left out", err)
		u.material.dropMap(u.at)
		return nil
	}
	for _, material := range materials {
		for at, m := range material.maps {
			if m == nil {
				continue
			}
			path, err := r.files.ResolveOrBeside(m.pos, m.name, &r.log)
			if u := (use{material, slot(at), path}); err == nil {
				uses = append(uses, u)
			} else if err := leaveOut(u, err); err != nil {
				return err
			}
		}
	}
	studio.Preload(uses, func(u use) (*imageio.Image, error) { return r.files.Image(u.path) })
	for _, u := range uses {
		if pixels, err := r.files.Image(u.path); err == nil {
			u.material.maps[u.at].image.Pixels = pixels
		} else if err := leaveOut(u, err); err != nil {
			return err
		}
	}
	return nil
}

// isNormalMap reports whether a picture's mean colour is near (½, ½, 1).
func isNormalMap(pixels *imageio.Image) bool {
	if pixels.Channels < 3 {
		return false
	}
	const samples = 4093 // a prime, so that they do not fall in a few columns
	var mean geom.Vec
	for i := range samples {
		place := int(int64(i) * int64(pixels.Width*pixels.Height) / samples)
		mean = mean.AddScaled(geom.V(studio.Stored(pixels, place, 0), studio.Stored(pixels, place, 1), studio.Stored(pixels, place, 2)), 1.0/samples)
	}
	return mean.Sub(geom.V(0.5, 0.5, 0.9)).MaxAbs() < 0.15
}
