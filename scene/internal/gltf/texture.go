package gltf

import (
	"cmp"
	"errors"
	"math"
	"sync"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/optics/texture"
	"github.com/metrolight/metrolight/scene/internal/studio"
)

// OpenGL's codes for sampling. Any other wrap repeats, and any other filter is bilinear.
const nearestFilter = 9728

var wraps = map[int]texture.Wrap{10497: texture.Repeat, 33071: texture.Clamp, 33648: texture.Mirror}

// image returns a texture as a material uses it, or nil if it is absent or faulty.
func (p *materialBuilder) image(info *textureInfo) *texture.Image {
	if info == nil {
		return nil
	}
	image, err := follow("texture", p.doc.Textures, info.Index, p.texture)
	if err != nil {
		p.err = cmp.Or(p.err, err)
		return nil
	}
	transform := &info.Extensions.Transform
	image.Mapping = texture.UV(transform.flipV())
	if set := or(transform.TexCoord, info.TexCoord); p.result.texCoord == nil {
		p.result.texCoord = &set
	} else if set != *p.result.texCoord {
		p.warnf("a material can use only one set of texture coordinates, so all its textures use that of the first")
	}
	return &image
}

// flipV returns the transform for coordinates whose v runs up. In glTF's own,
// whose v runs down, it scales, then rotates by [cos sin; −sin cos], then shifts.
func (t *textureTransform) flipV() [6]float32 {
	sin64, cos64 := math.Sincos(float64(t.Rotation))
	sin, cos, scale := float32(sin64), float32(cos64), or(t.Scale, [2]float32{1, 1})
	return [6]float32{
		cos * scale[0], -sin * scale[1], sin*scale[1] + t.Offset[0],
		sin * scale[0], cos * scale[1], 1 - cos*scale[1] - t.Offset[1],
	}
}

func (t *textureSource) image() *int { return cmp.Or(t.Source, t.Extensions.WebP.Source) }

func (r *reader) texture(t *textureSource) (texture.Image, error) {
	if t.image() == nil {
		return texture.Image{}, errors.New("it has no source in a supported format")
	}
	pixels, err := follow("image", r.doc.Images, *t.image(), func(m *image) (*imageio.Image, error) {
		return r.decoder(m)()
	})
	result := texture.NewImage(pixels)
	if err != nil || t.Sampler == nil {
		return result, err
	}
	return follow("sampler", r.doc.Samplers, *t.Sampler, func(s *sampler) (texture.Image, error) {
		result.WrapS, result.WrapT, result.Nearest = wraps[s.WrapS], wraps[s.WrapT], s.MagFilter == nearestFilter
		return result, nil
	})
}

// A decoder gives the pixels of an image. It works once, and is safe for concurrent use.
type decoder func() (*imageio.Image, error)

func (r *reader) decoder(m *image) decoder {
	if r.decoders[m] != nil {
		return r.decoders[m]
	}
	var embedded view
	var err error
	if m.BufferView != nil {
		embedded, err = r.view(*m.BufferView)
	}
	r.decoders[m] = sync.OnceValues(func() (*imageio.Image, error) {
		if m.BufferView == nil {
			return r.loadImage(m.URI)
		}
		if err != nil {
			return nil, err
		}
		return imageio.Decode("", embedded.data)
	})
	return r.decoders[m]
}

func (r *reader) loadImage(uri string) (*imageio.Image, error) {
	if isDataURI(uri) {
		data, err := decodeDataURI(uri)
		if err != nil {
			return nil, err
		}
		return imageio.Decode("", data)
	}
	path, err := r.resolve(uri)
	if err != nil {
		return nil, err
	}
	return r.files.Image(path)
}

// preloadImages decodes the images of all textures at once.
func (r *reader) preloadImages() {
	var decoders []decoder
	for _, t := range r.doc.Textures {
		if i := or(t.image(), -1); exists("image", r.doc.Images, i) == nil {
			decoders = append(decoders, r.decoder(&r.doc.Images[i]))
		}
	}
	studio.Preload(decoders, func(decode decoder) (*imageio.Image, error) { return decode() })
}

// mask is the part of a picture whose alpha is at least a cutoff.
type mask struct {
	pixels *imageio.Image
	cutoff float32
}

// alphaMask returns a grey picture that is white within the mask and black elsewhere.
func (r *reader) alphaMask(m mask) *imageio.Image {
	if r.masks[m] == nil {
		inside := make([]uint8, m.pixels.Width*m.pixels.Height)
		for i := range inside {
			if studio.Stored(m.pixels, i, m.pixels.Channels-1) >= m.cutoff {
				inside[i] = math.MaxUint8
			}
		}
		r.masks[m] = &imageio.Image{Width: m.pixels.Width, Height: m.pixels.Height, Channels: 1, Bytes: inside}
	}
	return r.masks[m]
}
