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
	case cannotBeHad(err):
		b.warnf("%v, so the texture is left out", errors.Unwrap(err))
	case err != nil:
		b.err = cmp.Or(b.err, err)
	default:
		image.Mapping = b.mapping(info)
		return &image
	}
	return nil
}

// cannotBeHad reports whether err is that of an image that is missing or past reading.
func cannotBeHad(err error) bool { return errors.Is(err, fs.ErrNotExist) || imageio.IsUnreadable(err) }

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

// image returns the first choice. Source is for readers that lack WebP.
func (t *textureSource) image() *int { return cmp.Or(t.Extensions.WebP.Source, t.Source) }

func (r *reader) texture(t *textureSource) (texture.Image, error) {
	if t.image() == nil {
		return texture.Image{}, errNoSource
	}
	pixels, err := r.pixels(*t.image())
	if hasFallback := t.Source != nil && t.Source != t.image(); hasFallback && cannotBeHad(err) {
		r.warnf("%v, so the texture's other image is used", err)
		pixels, err = r.pixels(*t.Source)
	} else if hasFallback {
		r.markChangedLook()
	}
	result := texture.NewImage(pixels)
	if err != nil || t.Sampler == nil {
		return result, err
	}
	return follow("sampler", r.doc.Samplers, *t.Sampler, func(s *sampler) (texture.Image, error) {
		result.WrapS, result.WrapT, result.Nearest = wraps[s.WrapS], wraps[s.WrapT], s.MagFilter == nearestFilter
		return result, nil
	})
}

func (r *reader) pixels(i int) (*imageio.Image, error) {
	return follow("image", r.doc.Images, i, func(m *image) (*imageio.Image, error) {
		pixels, err := r.decoder(m)()
		if err == nil && pixels.Damage != nil && (m.BufferView != nil || isDataURI(m.URI)) { // Files tells of its own
			r.warnf("image %d: %v; using what can be read of it", i, pixels.Damage)
		}
		return pixels, err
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
		return imageio.Salvage("", embedded.data)
	})
	return r.decoders[m]
}

func (r *reader) loadImage(uri string) (*imageio.Image, error) {
	if isDataURI(uri) {
		data, err := decodeDataURI(uri)
		if err != nil {
			return nil, err
		}
		return imageio.Salvage("", data)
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
