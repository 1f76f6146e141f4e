// Package gltf reads glTF 2.0 scenes, as .gltf or .glb.
//
// Reading has three stages. The nodes of the default scene are walked, in double
// precision. Then each mesh that they show is read, with its materials, and morphed.
// Last, an origin is chosen among the meshes, and they, the cameras and the lights are
// placed around it. A mesh that several nodes use is stored once, but for the parts that
// emit, and for the nodes that skin it, flatten it or morph it in their own way.
//
// An [Animation] sets the properties that it drives in the document, and goes through these stages
// again. What has been read is kept, so that costs only the walk and the deforming.
//
// Buffers and images may be files, data URIs or part of a .glb. An error names
// the way to its cause, as in "mesh 0: primitive 1: NORMAL: accessor 4".
//
// docs/gltf.md lists what is supported and what is approximated.
package gltf
