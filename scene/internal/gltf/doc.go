// Package gltf reads glTF 2.0 scenes, as .gltf or .glb.
//
// # Supported
//
// The default scene is read, with its tree of nodes, placed by matrices or by
// translation, rotation and scale. A mesh that several nodes use is stored once,
// but for its emitting parts. Primitives may be triangles, strips or fans, and
// accessors strided, normalised or sparse. Buffers and images may be files, data
// URIs or part of a .glb; nothing is ever fetched from a network. The first
// camera in the tree is used, perspective or orthographic. Package studio
// supplies the film, and a camera or a sky if there is none.
//
// Materials are metallic-roughness, with textures for base colour, metal,
// roughness, emission and normals, all three alpha modes, and the wrapping and
// magnification filter of their samplers. These extensions are read:
//
//	KHR_lights_punctual              KHR_materials_pbrSpecularGlossiness
//	KHR_materials_emissive_strength  KHR_mesh_quantization
//	KHR_materials_ior                KHR_texture_transform
//	KHR_materials_transmission       EXT_texture_webp
//	KHR_materials_volume
//
// # Approximated
//
// A material is a mix of a conductor and a coated diffuse surface. Light bounces
// inside the coat, so colours are somewhat deeper than in a real-time viewer.
// Both sides of every surface are seen; doubleSided decides only whether the
// back emits. A mask is cut texel by texel, and its edge is one texel soft.
//
// Transmission without a volume is a thin pane, as the specification has it, and
// a share roughness² of its light is diffused. With a thickness above zero it is
// solid glass, and absorbs along the true path of light, so the value and texture
// of the thickness are not needed. Specular-glossiness becomes a mix of metal and
// coated diffuse in which a specular texture sets only the share of metal.
//
// Emission is radiance, with 1 for white. Candelas and lux are divided by 683,
// which gives the brightness that the scene had in Blender. Two kinds of file
// are known to use other units: those from Blender before 3.4 are read as watts,
// and those in which no light exceeds 100 are read as they stand, with a warning.
// A spot light fades by a smooth step.
//
// # Not supported
//
// Any other extension is an error if the file requires it, as with Draco, meshopt
// and KTX2 compression, and otherwise a warning. So are named in warnings:
// animation, skins and morph targets (the model is shown at rest), points and
// lines, vertex colours, occlusion textures, the range of a light, and a second
// set of texture coordinates in one material. Clipping planes are ignored.
//
// # Limits
//
// Nodes may nest 10,000 deep. A node with two parents or in a cycle is an error,
// as is a singular transform, but a node whose scale is all zero is hidden.
// Accessors may expand to 16 numbers for each byte of their buffers, plus a
// million. Emitting meshes may be placed a million times, with 50 million
// triangles in all.
package gltf
