package picture

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/light"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/render/internal/film"
	"github.com/metrolight/metrolight/render/internal/lightgroups"
)

// lights are the films of the light groups, by slot. They have had every sample that the picture has.
type lights struct {
	lightgroups.Slots
	films   []*film.Film
	halves  []*film.Half   // if the picture has one
	writers []*lightWriter // by thread
}

func (s *Settings) newCamera() *camera.Camera {
	layout := s.Layout()
	return camera.New(&s.Camera, layout.Size, layout.Window)
}

// ChooseLights returns the light groups that a picture of a world would keep apart.
func (s *Settings) ChooseLights(w *world.World) lightgroups.Slots {
	return lightgroups.Choose(w, s.newCamera(), s.MaxDepth)
}

// lightBytes returns the memory of the light groups that are kept, with so many writers.
func (s *Settings) lightBytes(writers int) int64 {
	const gainBytes = 256 << 10 // a group and a thread, for what path reuse gives each receiver
	bytes := film.PartBytes(s.Layout(), s.Keep.Lights, writers) + int64(s.Keep.Lights*writers)*gainBytes
	if s.Keep.Halves {
		bytes += int64(s.Keep.Lights) * s.Area() * film.HalfBytes
	}
	return bytes
}

// StartLights readies the light groups for more rounds, if they are to be kept. The picture must be empty, or have been restored with its groups.
func (p *Picture) StartLights(w *world.World) (err error) {
	switch {
	case p.Keep.Lights == 0:
	case p.lights != nil:
		p.lights.Slots, err = lightgroups.Find(w, p.lights.Names)
	case p.allSamples() > 0:
		err = errors.New("it lacks its light groups")
	default:
		p.newLights(p.ChooseLights(w))
	}
	return err
}

func (p *Picture) newLights(slots lightgroups.Slots) {
	p.lights = &lights{Slots: slots, films: p.own.film.NewParts(len(slots.Names), p.writers)}
	for thread := range p.writers {
		w := new(lightWriter)
		for _, f := range p.lights.films {
			w.films = append(w.films, f.Writer(thread))
		}
		p.lights.writers = append(p.lights.writers, w)
	}
}

// LightNames returns those of the light groups, or nil if p does not keep them. They must not be changed.
func (p *Picture) LightNames() []string {
	if p.lights == nil {
		return nil
	}
	return p.lights.Names
}

// KeepsLights reports whether p has a film for each light group.
func (p *Picture) KeepsLights() bool { return p.lights != nil }

// LightSlots returns the slot of each light.Group, and how many slots there are. There are none unless p KeepsLights.
func (p *Picture) LightSlots() (slotOf []uint8, slots int) {
	if p.lights == nil {
		return nil, 0
	}
	return p.lights.Of, len(p.lights.films)
}

func (l *lights) splat(thread int, group light.Group, at geom.Vec2, c spectrum.RGB) {
	l.writers[thread].films[l.Of[group]].Splat(at, c)
}

// halvesOf returns those of the groups, which it makes if they are new, given that of the picture. There may be no lights.
func (l *lights) halvesOf(whole *film.Half) []*film.Half {
	if l == nil {
		return nil
	}
	for _, f := range l.films[len(l.halves):] {
		l.halves = append(l.halves, whole.NewPart(f))
	}
	return l.halves
}

// save writes the film of each group, and then their halves.
func (l *lights) save(w io.Writer) error {
	for _, f := range l.films {
		if err := f.Save(w); err != nil {
			return err
		}
	}
	for _, h := range l.halves {
		if err := h.Save(w); err != nil {
			return err
		}
	}
	return nil
}

// addLights adds the groups that a saved picture has, which may be none, and which is the first to be added or
// not. It passes over those that are not to be kept. If they are not the same in all, p is left with none.
func (p *Picture) addLights(r io.Reader, names []string, hasHalves, first bool) error {
	if len(names) > lightgroups.Max || slices.ContainsFunc(names, func(name string) bool { return name == "" || name != lightgroups.LayerName(name) }) ||
		len(slices.Compact(slices.Sorted(slices.Values(names)))) < len(names) {
		return errors.New("there are too many, or a name is malformed or repeated")
	}
	if first && len(names) > 0 && len(names) == p.Keep.Lights {
		p.newLights(lightgroups.Slots{Names: names})
	}
	if !slices.Equal(names, p.LightNames()) || len(names) == 0 {
		p.lights = nil
		return film.SkipParts(r, p.layout, len(names), hasHalves)
	}
	for i, f := range p.lights.films {
		if err := f.Add(r, first); err != nil {
			return fmt.Errorf("the film of %q: %w", names[i], err)
		}
	}
	if !hasHalves {
		return nil
	}
	if !p.Keep.Halves {
		return film.SkipHalves(r, p.layout, len(names))
	}
	for i, h := range p.lights.halvesOf(p.extras.half) {
		if err := h.Add(r); err != nil {
			return fmt.Errorf("the half of %q: %w", names[i], err)
		}
	}
	return nil
}
