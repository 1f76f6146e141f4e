// Package picture is what the rounds of a render have made so far: the film, its halves, layers, light groups and masks,
// any samples that were inherited from an earlier release, and the estimate of its noise.
// It needs no scene, and the pictures of shards add up.
package picture

import (
	"image"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/render/internal/features"
	"github.com/metrolight/metrolight/render/internal/film"
	"github.com/metrolight/metrolight/render/internal/masks"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/pilot"
)

// Settings say what a picture is of, and what is kept with it.
type Settings struct {
	Camera   model.Camera
	Film     model.Film
	MaxDepth int
	Threads  int
	Keep     Keep

	Transparent bool // the sky does not show where the camera sees it directly
	ChainsOnly  bool // chains find even the lamps that are in view, so their edges are not stratified
	Draft       bool // the features get few samples
}

// Keep says what is kept besides the film, for denoising and for layers. None of it
// changes the film. A Picture that is restored also keeps what the saved one did.
type Keep struct {
	Halves   bool // two independent halves of the film
	Features bool // what the pixels see: see TraceFeatures
	Chains   bool // a film of the chains' light alone

	Lights int               // so many light groups: see StartLights
	Masks  [masks.Kinds]bool // see TraceMasks
}

// Layout returns that of the film.
func (s *Settings) Layout() *film.Layout {
	return film.NewLayout(&s.Film, camera.HasSurround(&s.Camera))
}

// Area returns the number of pixels of the picture.
func (s *Settings) Area() int64 {
	size := s.Film.Bounds().Size()
	return int64(size.X) * int64(size.Y)
}

// Bytes returns about the most memory that a Picture takes, with so many writers, its pilots and one call of Develop.
func (s *Settings) Bytes(writers int) int64 {
	const (
		developedBytes = 12 // a pixel
		pilotBytes     = 12 // a pixel, for the old pilot, the new one and its cells, once they are one pixel each
	)
	return film.Bytes(s.Layout(), writers) + s.ExtraBytes(writers) + s.Area()*(developedBytes+pilotBytes)
}

// ExtraBytes returns the memory of what is kept, with so many writers.
func (s *Settings) ExtraBytes(writers int) (bytes int64) {
	if s.Keep.Halves {
		bytes += s.Area() * film.HalfBytes
	}
	if s.Keep.Features {
		bytes += s.Area() * features.Bytes
	}
	if s.Keep.Chains {
		bytes += film.Bytes(s.Layout(), writers)
	}
	for _, kept := range s.Keep.Masks {
		if kept {
			bytes += s.Area() * masks.Bytes
		}
	}
	return bytes + s.lightBytes(writers)
}

// Picture is a picture in the making.
type Picture struct {
	Settings
	layout  *film.Layout
	writers int

	own       exposedFilm
	inherited *inheritance // or nil
	extras    extras
	lights    *lights // or nil
	masks     masks.Set
	noise     noiseEstimator
}

// exposedFilm is a film, and the samples that it has had.
type exposedFilm struct {
	film    *film.Film
	samples int64
	overlap int64 // those of merged shards, which may have missed the same pixels as the rest
}

// exposure returns what each of so many pixels has had.
func (f *exposedFilm) exposure(pixels int64) film.Exposure {
	return film.Exposure{Samples: float64(f.samples) / float64(pixels), Whole: f.samples-f.overlap >= pixels}
}

// New returns an empty Picture, with the best precision around a typical radiance. It has a writer for each thread.
func New(s Settings, typical float32) *Picture { return newPicture(s, typical, s.Threads) }

// NewSum returns an empty Picture that saved ones can be added to.
func NewSum(s Settings) *Picture { return newPicture(s, 1, 1) }

func newPicture(s Settings, typical float32, writers int) *Picture {
	layout := s.Layout()
	return &Picture{Settings: s, layout: layout, writers: writers, own: exposedFilm{film: film.New(layout, typical, writers)}}
}

// Size returns the size of the picture.
func (p *Picture) Size() image.Point { return p.layout.Crop.Size() }

// Window returns the size of the camera's window, which samples are spread over.
func (p *Picture) Window() image.Point { return p.layout.Window.Size() }

// Pixels returns the number of pixels in that window.
func (p *Picture) Pixels() int64 { return int64(p.layout.Window.Dx()) * int64(p.layout.Window.Dy()) }

// SplatWork returns what it costs to put one thing on the film.
func (p *Picture) SplatWork() path.Work { return path.Work(p.layout.Footprint() / 2) }

// BeginRound readies p for the light of a round of so many samples.
func (p *Picture) BeginRound(samples int64) {
	p.prepareExtras(samples)
	p.own.samples += samples
}

// EndRound says that the writers have had all of a round's light, and have been flushed.
func (p *Picture) EndRound() {
	films := []*film.Film{p.own.film, p.extras.chains}
	if p.lights != nil {
		films = append(films, p.lights.films...)
	}
	film.Flush(p.Threads, films...)
	p.takeSnapshot()
}

// allSamples returns the samples in the picture, with those that were inherited.
func (p *Picture) allSamples() int64 {
	if p.inherited != nil {
		return p.own.samples + p.inherited.samples
	}
	return p.own.samples
}

// pixel returns the radiance of a pixel of the picture.
func (p *Picture) pixel(x, y int) spectrum.RGB {
	c := p.own.film.Pixel(x, y, p.own.exposure(p.Pixels()))
	if p.inherited != nil {
		return p.inherited.blend(x, y, c, p.own.samples)
	}
	return c
}

// Pilot returns a pilot image of the picture so far, or nil if that is black.
func (p *Picture) Pilot() *pilot.Pilot {
	return pilot.New(p.Window(), p.layout.Picture(), p.pixel, p.own.exposure(p.Pixels()).Samples, p.Threads)
}
