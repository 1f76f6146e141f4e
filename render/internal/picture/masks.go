package picture

import (
	"context"
	"io"

	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/render/internal/masks"
)

// TraceMasks traces those that are to be kept, and that p lacks. It gives up if ctx is cancelled.
func (p *Picture) TraceMasks(ctx context.Context, w *world.World) {
	var lacking [masks.Kinds]bool
	for kind, mask := range p.masks {
		lacking[kind] = p.Keep.Masks[kind] && mask == nil
	}
	if lacking == [masks.Kinds]bool{} {
		return
	}
	for kind, traced := range masks.Trace(ctx, w, p.newCamera(), p.layout, lacking, p.Threads) {
		if traced != nil {
			p.masks[kind] = traced
		}
	}
}

// Mask returns one kind, or nil if p does not have it. It must not be changed.
func (p *Picture) Mask(kind masks.Kind) *masks.Mask { return p.masks[kind] }

// HasMasks reports which kinds p has.
func (p *Picture) HasMasks() (has [masks.Kinds]bool) {
	for kind, mask := range p.masks {
		has[kind] = mask != nil
	}
	return has
}

func (p *Picture) saveMasks(w io.Writer) error {
	for _, mask := range p.masks {
		if mask == nil {
			continue
		}
		if err := mask.Save(w, p.Size().X); err != nil {
			return err
		}
	}
	return nil
}

// addMasks takes those of a saved picture that p is to keep. They are the same in every shard that has them.
func (p *Picture) addMasks(r io.Reader, saved [masks.Kinds]bool) (err error) {
	for kind := 0; kind < len(saved) && err == nil; kind++ {
		switch {
		case !saved[kind]:
		case p.Keep.Masks[kind] && p.masks[kind] == nil:
			p.masks[kind], err = masks.Load(r, p.Size())
		default:
			err = masks.Skip(r, p.Size())
		}
	}
	return err
}
