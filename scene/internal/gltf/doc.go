// Package gltf reads glTF 2.0 scenes, as .gltf or .glb.
//
// Reading has two stages. The nodes of the default scene are walked, which
// places cameras and lights and notes where each mesh goes. Then each mesh in
// use is read, with its materials. One that several nodes use is stored once,
// but for the parts that emit, and for the nodes that skin it or flatten it.
//
// Buffers and images may be files, data URIs or part of a .glb. An error names
// the way to its cause, as in "mesh 0: primitive 1: NORMAL: accessor 4".
//
// docs/gltf.md lists what is supported and what is approximated.
package gltf
