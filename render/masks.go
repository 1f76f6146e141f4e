package render

import (
	"errors"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/cryptomatte"
	"github.com/metrolight/metrolight/render/internal/masks"
	"github.com/metrolight/metrolight/render/internal/picture"
)

// maskLayers has the layer of each kind of mask, and maskTypes its name in Cryptomatte.
var (
	maskLayers = [masks.Kinds]Layer{masks.Objects: Objects, masks.Materials: Materials}
	maskTypes  = [masks.Kinds]string{masks.Objects: "CryptoObject", masks.Materials: "CryptoMaterial"}
)

// mask returns the kind of mask that l is, if it is one.
func (l Layer) mask() (kind masks.Kind, ok bool) {
	i := slices.Index(maskLayers[:], l)
	return masks.Kind(i), i >= 0
}

// Attributes returns what the header of an OpenEXR file must say of a layer of m, which is nothing unless it is a mask.
func (m *Image) Attributes(l Layer) map[string]string {
	kind, ok := l.mask()
	if !ok {
		return nil
	}
	return cryptomatte.Attributes(maskTypes[kind], m.Manifests[l])
}

// developMask returns the values of a mask, and gives m its manifest.
func (m *Image) developMask(kind masks.Kind, p *picture.Picture) ([]float32, error) {
	mask := p.Mask(kind)
	if mask == nil {
		return nil, errors.New("the render has not traced it, which a run with the scene, this layer and the same checkpoint does")
	}
	ids := make(map[string]float32, len(mask.Names))
	for _, name := range mask.Names {
		ids[name] = cryptomatte.ID(name)
	}
	if m.Manifests == nil {
		m.Manifests = map[Layer]map[string]float32{}
	}
	m.Manifests[maskLayers[kind]] = ids
	return slices.Clone(mask.Values), nil
}
