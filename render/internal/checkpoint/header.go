package checkpoint

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"time"

	"github.com/metrolight/metrolight/internal/optics/model"
)

// MaxShards is the most shards that a render may have.
const MaxShards = 1 << 16

// MaxLightGroups is the most light groups that a render may keep apart.
const MaxLightGroups = 16

// Header says which render a checkpoint belongs to, and how far it has come.
type Header struct {
	Version int `json:"-"` // of the file that it was read from
	// These say which scene it is, as a world.Provenance does.
	Scene    string // the digest of its files, in hexadecimal
	Revision int    `json:",omitzero"`
	Staging  string `json:",omitzero"`

	Integrator string
	ChainsOnly bool
	Unbiased   bool   `json:",omitzero"`
	Mutation   string // in words, as is the View
	View       string
	MinDepth   int `json:",omitzero"`
	MaxDepth   int
	Seed       uint64

	Transparent bool `json:",omitzero"`

	Shard, Shards int // from one; a whole render is the first of one

	// These are enough to develop the picture without the scene.
	Film       Film
	Projection model.Projection

	// These say what memory the body takes besides, as its Extras do.
	LightGroups int     `json:",omitzero"`
	Masks       [2]bool `json:",omitzero"`

	Elapsed  time.Duration // in all runs so far
	Finished bool          // the last run did all that it was asked to
}

// ErrEarlierLook is the error of Match for a checkpoint that differs only in having an earlier Revision.
var ErrEarlierLook = errors.New("an earlier release made it, and gave the scene another look")

// Match reports how h differs from the render that want belongs to. It may be another of its shards.
func (h *Header) Match(want *Header) error {
	if h.Scene != want.Scene {
		if h.Revision < want.Revision { // this release may read files of the scene that were left out then
			return errors.New("it is of another scene, or an earlier release made it and read this one differently")
		}
		return errors.New("it is of another scene, or the scene's files have changed")
	}
	// Version 1 had no merging, and goes with either.
	if h.Unbiased != want.Unbiased && h.Version != 1 && want.Version != 1 {
		return fmt.Errorf("its unbiased setting is %v, not %v", h.Unbiased, want.Unbiased)
	}
	have := h.settings()
	for i, setting := range want.settings() {
		if have[i] != setting {
			return fmt.Errorf("its %s is %s, not %s", setting.name, have[i].value, setting.value)
		}
	}
	switch {
	case h.Revision < want.Revision:
		return ErrEarlierLook
	case h.Revision > want.Revision:
		return errors.New("a later release made it, and gave the scene another look")
	}
	return nil
}

type setting struct{ name, value string }

// settings lists all that decides the picture, but for the scene and the amount of work.
func (h *Header) settings() []setting {
	return append(h.viewSettings(), []setting{
		{"choice of camera, sky, sun and ground", cmp.Or(h.Staging, "the scene's")},
		{"resolution", fmt.Sprintf("%dx%d", h.Film.Width, h.Film.Height)},
		{"integrator", h.Integrator},
		{"chains-only setting", fmt.Sprint(h.ChainsOnly)},
		{"mutation", h.Mutation},
		{"view", h.View},
		{"minimum depth", fmt.Sprint(h.MinDepth)},
		{"maximum depth", fmt.Sprint(h.MaxDepth)},
		{"transparent setting", fmt.Sprint(h.Transparent)},
		{"seed", fmt.Sprint(h.Seed)},
		{"number of shards", fmt.Sprint(h.Shards)},
	}...)
}

// minBytesPerPixel is the fewest bytes that a pixel of the film takes in a body.
const minBytesPerPixel = 8

// check reports values that no render writes in a file of some size.
func (h *Header) check(size int64) error {
	f, crop := &h.Film, h.Film.Model().Bounds()
	switch x, y := f.Filter.XRadius, f.Filter.YRadius; {
	case h.Shard < 1 || h.Shard > h.Shards || h.Shards > MaxShards:
		return fmt.Errorf("there is no shard %d of %d", h.Shard, h.Shards)
	case h.Elapsed < 0 || h.Elapsed > 1<<62:
		return fmt.Errorf("it claims to have taken %v", h.Elapsed)
	case min(f.Width, f.Height) < 1 || max(f.Width, f.Height) > model.MaxResolution:
		return fmt.Errorf("its resolution is %dx%d", f.Width, f.Height)
	case crop.Empty() || !crop.In(image.Rect(0, 0, f.Width, f.Height)):
		return fmt.Errorf("its crop window is %v", crop)
	case min(x, y) <= 0 || max(x, y) > model.MaxFilterRadius:
		return fmt.Errorf("its filter has radii of %v and %v", x, y)
	case h.LightGroups < 0 || h.LightGroups > MaxLightGroups:
		return fmt.Errorf("it claims to have %d light groups", h.LightGroups)
	case int64(crop.Dx())*int64(crop.Dy())*minBytesPerPixel*int64(1+h.LightGroups) > size:
		return fmt.Errorf("it is too short for %dx%d pixels", crop.Dx(), crop.Dy())
	}
	return nil
}
