package gltf

import (
	"cmp"
	"errors"
	"io/fs"
	"math"
	"slices"
	"sync"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/optics/texture"
	"github.com/metrolight/metrolight/scene/internal/studio"
)

// OpenGL's codes for sampling. Any other wrap repeats, and any other filter is bilinear.
const nearestFilter = 9728

var wraps = map[int]texture.Wrap{10497: texture.Repeat, 33071: texture.Clamp, 33648: texture.Mirror}

// maxUVSets is how many sets of texture coordinates one material can use.
const maxUVSets = 2

var errNoSource = errors.New("textures that have no PNG, JPEG or WebP source are left out")

// image returns a texture as a material uses it, or nil if it is absent, left out or faulty.
func (b *materialBuilder) image(info *textureInfo) *texture.Image {
	if info == nil {
		return nil
	}
	image, err := follow("texture", b.doc.Textures, info.Index, b.texture)
	switch {
	case errors.Is(err, errNoSource):
		b.warnf("%v", errNoSource)
	case errors.Is(err, fs.ErrNotExist):
		b.warnf("%v, so the texture is left out", errors.Unwrap(err))
	case err != nil:
		b.err = cmp.Or(b.err, err)
	default:
		image.Mapping = b.mapping(info)
		return &image
	}
	return nil
}

// isLeftOut reports whether the material names a texture that it has to do without.
func (b *materialBuilder) isLeftOut(info *textureInfo) bool {
	return info != nil && b.image(info) == nil
}

// mapping adds the texture's set of coordinates to those of the appearance.
func (b *materialBuilder) mapping(info *textureInfo) texture.Mapping {
	transform, sets := &info.Extensions.Transform, &b.result.uvSets
	set := or(transform.TexCoord, info.TexCoord)
	if len(*sets) < maxUVSets && !slices.Contains(*sets, set) {
		*sets = append(*sets, set)
	}
	switch slices.Index(*sets, set) {
	case 1:
		return texture.SecondUV(transform.flipV())
	case -1:
		b.warnf("a material can use only two sets of texture coordinates, so the first stands in for any other")
	}
	return texture.UV(transform.flipV())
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
		return texture.Image{}, errNoSource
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
