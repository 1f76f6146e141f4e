// Package obj reads Wavefront OBJ models and their MTL materials.
//
// # Geometry
//
// Faces may have any number of corners, concave or not, and indices may be
// negative. Surfaces are smooth where the file gives normals, and flat
// elsewhere. A backslash continues a line. There may be several material
// libraries, and names of files and materials may contain spaces. Groups and
// objects have no effect on the picture. Package studio supplies the film and
// the camera, and a sky if nothing emits.
//
// Lines, points, free-form surfaces, vertex colours, smoothing groups without
// normals, and unknown statements are each named in a warning.
//
// # Materials
//
// MTL describes Phong shading, which is mapped to physical materials:
//
//	Kd, map_Kd      the diffuse colour; 0.8 by default, and for faces with no material
//	Ks, map_Ks      if not black, and illum is not 0 or 1, a clear coat whose index is
//	                Ni (1.5 unless that is above 1), whatever the strength of Ks
//	Ns              roughness, α = √(2/(Ns + 2)) (Walter et al. 2007); smooth from 1000 on
//	illum 3, 5, 8   a metal of colour Ks, mixed with the diffuse colour in proportion to
//	                the two; so too if Ks is at least 0.5 and Kd below 0.1. Smooth if there is no Ns.
//	illum 6, 7      smooth solid glass of index Ni, with the hue of Tf
//	illum 4         if d is below 1, that much less of the surface is opaque, and the
//	                rest is a pane of glass with the hue of Tf
//	d, Tr, map_d    otherwise, coverage; d wins over Tr = 1 − d. Some exporters reverse
//	                the two, so no coverage at all is read as opaque, with a warning.
//	Ke, map_Ke      radiance, emitted from both sides
//	Pr, Pm, maps    roughness √α and the share of metal, which has the diffuse colour
//	bump, map_bump  height, of 0.01 units times -bm; a colour image that is mostly the
//	                blue of a flat normal map is taken as one
//	norm            a normal map in tangent space, with green up
//
// Blender writes its own parameters into these statements, and they are read
// back as such from a library that starts with its comment: Ns is
// 1000 (1 − roughness)², Ka is the share of metal under illum 3 and 6, Tf is the
// share of solid glass, map_Ns and map_refl are roughness and metal, and a map
// replaces its colour or number.
//
// Elsewhere a map is multiplied by its colour or number, unless that is zero or absent.
// The options -o, -s, -clamp, -bm and -imfchan and the gain of -mm are honoured.
// Ka and map_Ka are left out, since indirect light is computed, and so are the
// options that tune filtering. Anything else is named in a warning.
//
// A missing texture is an error if a face uses it, and a missing library if a
// face's material is in no other. A file that is not where its path says is
// looked for beside the file that names it, with a warning.
//
// # Limits
//
// A face may have 10,000 corners, and must come after its vertices. The numbers
// of a material must lie within ±10¹².
package obj
