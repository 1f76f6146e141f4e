// Package obj reads Wavefront OBJ models and their MTL materials.
//
// Faces are gathered into one mesh for each material and set of attributes.
// Only then are textures loaded, for the materials that some face uses, and
// MTL's Phong shading mapped to glTF's physical material.
//
// docs/obj.md gives that mapping, and lists what is supported and what is approximated.
package obj
