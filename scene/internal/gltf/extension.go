package gltf

import (
	"fmt"
	"regexp"
	"slices"
)

var supportedExtensions = []string{
	"EXT_mesh_gpu_instancing", "EXT_meshopt_compression", "EXT_texture_webp", "KHR_draco_mesh_compression", "KHR_lights_punctual",
	"KHR_materials_anisotropy", "KHR_materials_clearcoat", "KHR_materials_diffuse_transmission", "KHR_materials_dispersion",
	"KHR_materials_emissive_strength", "KHR_materials_ior", "KHR_materials_iridescence", "KHR_materials_pbrSpecularGlossiness",
	"KHR_materials_sheen", "KHR_materials_specular", "KHR_materials_transmission", "KHR_materials_unlit", "KHR_materials_volume",
	"KHR_mesh_quantization", "KHR_meshopt_compression", "KHR_node_visibility", "KHR_texture_transform",
}

// harmlessExtensions change nothing in a picture of a model as it is first shown.
var harmlessExtensions = []string{
	"EXT_mesh_manifold", "KHR_animation_pointer", "KHR_materials_variants", "KHR_node_hoverability", "KHR_node_selectability",
	"KHR_xmp", "KHR_xmp_json_ld",
}

// changesOnlyLooks matches the extensions without which the geometry can still be read.
// After its vendor's prefix, an extension's name starts with what it applies to.
var changesOnlyLooks = regexp.MustCompile(`^[A-Z0-9]+_(materials?|textures?|lights?|techniques?|packing|animation|interactivity|physics|collision|xmp|audio)(_|$)`)

// checkExtensions warns of those that are left out, and refuses a file that cannot be read without one of them.
func (r *reader) checkExtensions() error {
	for i, name := range slices.Concat(r.doc.ExtensionsRequired, r.doc.ExtensionsUsed) {
		switch required := i < len(r.doc.ExtensionsRequired); {
		case slices.Contains(supportedExtensions, name) || slices.Contains(harmlessExtensions, name):
		case required && !changesOnlyLooks.MatchString(name):
			return fmt.Errorf("the extension %.80q is required, but not supported; export without it", name)
		default:
			r.warnf("the extension %.80q is not supported, and is left out", name)
		}
	}
	return nil
}
