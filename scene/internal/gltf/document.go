package gltf

import (
	"fmt"

	"github.com/metrolight/metrolight/scene/internal/meshopt"
)

// document is the part of glTF's JSON that is read. Fields have the names that
// the specification gives them. A pointer is nil where a property is absent.
// A distance is a float64, since exporters write the largest one for infinity.
type document struct {
	Asset struct {
		Version, MinVersion, Generator string
	}
	ExtensionsUsed, ExtensionsRequired []string

	Scene       *int
	Scenes      []scene
	Nodes       []node
	Cameras     []camera
	Skins       []skin
	Meshes      []mesh
	Accessors   []accessor
	BufferViews []bufferView
	Buffers     []buffer
	Materials   []material
	Textures    []textureSource
	Images      []image
	Samplers    []sampler
	Animations  []animation
	Extensions  struct {
		Punctual struct{ Lights []light } `json:"KHR_lights_punctual"`
	}
}

type scene struct{ Nodes []int }

type skin struct {
	Joints              []int
	InverseBindMatrices *int
}

type node struct {
	Name                                 string
	Children                             []int
	Matrix, Translation, Rotation, Scale []float64
	Mesh, Camera, Skin                   *int
	Weights                              []float32
	Extensions                           struct {
		Punctual   struct{ Light *int }                `json:"KHR_lights_punctual"`
		Visibility struct{ Visible *bool }             `json:"KHR_node_visibility"`
		Instancing struct{ Attributes map[string]int } `json:"EXT_mesh_gpu_instancing"`
	}
}

type animation struct {
	Name     string
	Channels []animationChannel
	Samplers []animationSampler
}

type animationChannel struct {
	Sampler int
	Target  struct {
		Node       *int
		Path       string
		Extensions struct {
			Pointer struct{ Pointer string } `json:"KHR_animation_pointer"`
		}
	}
}

type animationSampler struct {
	Input, Output int
	Interpolation *string
}

type camera struct {
	Name, Type   string
	Perspective  *perspective
	Orthographic *orthographic
}

type perspective struct {
	YFOV, AspectRatio float32
	clipping
}

type orthographic struct {
	XMag, YMag float32
	clipping
}

type clipping struct{ ZNear, ZFar float64 }

type light struct {
	Name, Type string
	Color      *[3]float32
	Intensity  *float32
	Range      float64
	Spot       struct {
		InnerConeAngle float32
		OuterConeAngle *float32
	}
}

type mesh struct {
	Name       string
	Primitives []primitive
	Weights    []float32
}

type primitive struct {
	Attributes              map[string]int
	Indices, Material, Mode *int
	Targets                 []map[string]int
	Extensions              struct {
		Draco *struct {
			BufferView int
			Attributes map[string]uint32
		} `json:"KHR_draco_mesh_compression"`
	}
}

type accessor struct {
	BufferView    *int
	ByteOffset    int
	ComponentType componentType
	Normalized    bool
	Count         int
	Type          string
	Sparse        *sparse
}

type sparse struct {
	Count           int
	Indices, Values struct {
		BufferView, ByteOffset int
		ComponentType          componentType // of the indices
	}
}

// span is a part of a buffer.
type span struct{ Buffer, ByteOffset, ByteLength int }

type bufferView struct {
	span
	ByteStride int
	Extensions struct {
		Meshopt        *meshoptCompression `json:"EXT_meshopt_compression"`
		KhronosMeshopt *meshoptCompression `json:"KHR_meshopt_compression"`
	}
}

type meshoptCompression struct {
	span
	meshopt.Layout
}

type buffer struct {
	URI        string
	ByteLength int
}

type material struct {
	Name                 string
	PBRMetallicRoughness struct {
		BaseColorFactor                            *[4]float32
		MetallicFactor, RoughnessFactor            *float32
		BaseColorTexture, MetallicRoughnessTexture *textureInfo
	}
	NormalTexture, OcclusionTexture, EmissiveTexture *textureInfo

	EmissiveFactor [3]float32
	AlphaMode      string
	AlphaCutoff    *float32
	DoubleSided    bool
	Extensions     struct {
		Emissive     struct{ EmissiveStrength *float32 } `json:"KHR_materials_emissive_strength"`
		Refraction   struct{ IOR *float32 }              `json:"KHR_materials_ior"`
		Transmission transmission                        `json:"KHR_materials_transmission"`
		Diffuse      diffuseTransmission                 `json:"KHR_materials_diffuse_transmission"`
		Volume       volume                              `json:"KHR_materials_volume"`
		Glossy       *specularGlossiness                 `json:"KHR_materials_pbrSpecularGlossiness"`
		Specular     specular                            `json:"KHR_materials_specular"`
		Clearcoat    clearcoat                           `json:"KHR_materials_clearcoat"`
		Sheen        sheen                               `json:"KHR_materials_sheen"`
		Iridescence  iridescence                         `json:"KHR_materials_iridescence"`
		Anisotropy   anisotropy                          `json:"KHR_materials_anisotropy"`
		Dispersion   struct{ Dispersion float32 }        `json:"KHR_materials_dispersion"`
		Unlit        *struct{}                           `json:"KHR_materials_unlit"`
	}
}

type specular struct {
	SpecularFactor                        *float32
	SpecularColorFactor                   *[3]float32
	SpecularTexture, SpecularColorTexture *textureInfo
}

type clearcoat struct {
	ClearcoatFactor, ClearcoatRoughnessFactor                           float32
	ClearcoatTexture, ClearcoatRoughnessTexture, ClearcoatNormalTexture *textureInfo
}

type sheen struct {
	SheenColorFactor                         [3]float32
	SheenRoughnessFactor                     float32
	SheenColorTexture, SheenRoughnessTexture *textureInfo
}

type anisotropy struct {
	AnisotropyStrength, AnisotropyRotation float32
	AnisotropyTexture                      *textureInfo
}

type iridescence struct {
	IridescenceFactor                                                        float32
	IridescenceIOR, IridescenceThicknessMinimum, IridescenceThicknessMaximum *float32
	IridescenceTexture, IridescenceThicknessTexture                          *textureInfo
}

type transmission struct {
	TransmissionFactor  float32
	TransmissionTexture *textureInfo
}

type diffuseTransmission struct {
	DiffuseTransmissionFactor                                   float32
	DiffuseTransmissionColorFactor                              *[3]float32
	DiffuseTransmissionTexture, DiffuseTransmissionColorTexture *textureInfo
}

type volume struct {
	ThicknessFactor, AttenuationDistance float64
	AttenuationColor                     *[3]float32
}

type specularGlossiness struct {
	DiffuseFactor                             *[4]float32
	SpecularFactor                            *[3]float32
	GlossinessFactor                          *float32
	DiffuseTexture, SpecularGlossinessTexture *textureInfo
}

type textureInfo struct {
	Index, TexCoord int
	Scale           *float32 // of a normal map
	Extensions      struct {
		Transform textureTransform `json:"KHR_texture_transform"`
	}
}

type textureTransform struct {
	Offset   [2]float32
	Rotation float32
	Scale    *[2]float32
	TexCoord *int
}

type textureSource struct {
	Sampler, Source *int
	Extensions      struct {
		WebP struct{ Source *int } `json:"EXT_texture_webp"`
	}
}

type image struct {
	URI        string
	BufferView *int
}

type sampler struct{ MagFilter, WrapS, WrapT int }

// or returns a property, or its default if it is absent.
func or[T any](property *T, otherwise T) T {
	if property == nil {
		return otherwise
	}
	return *property
}

func exists[Item any](name string, list []Item, i int) error {
	if i < 0 || i >= len(list) {
		return fmt.Errorf("%s %d does not exist: there are %d", name, i, len(list))
	}
	return nil
}

// follow returns what read makes of an item in one of the document's lists. An
// error starts with the item's name, so that it tells the way to the fault.
func follow[Item, Result any](name string, list []Item, i int, read func(*Item) (Result, error)) (Result, error) {
	if err := exists(name, list, i); err != nil {
		var none Result
		return none, err
	}
	result, err := read(&list[i])
	if err != nil {
		err = fmt.Errorf("%s %d: %w", name, i, err)
	}
	return result, err
}

// memo keeps results that several parts of a document may ask for.
type memo[Key comparable, Value any] map[Key]Value

func (m *memo[Key, Value]) get(key Key, compute func() (Value, error)) (Value, error) {
	if value, ok := (*m)[key]; ok {
		return value, nil
	}
	value, err := compute()
	if err == nil {
		if *m == nil {
			*m = memo[Key, Value]{}
		}
		(*m)[key] = value
	}
	return value, err
}
