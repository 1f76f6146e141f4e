package subdiv

import (
	"math"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// patchTolerance is how far triangles may stray from a patch, as a fraction of the size of the mesh.
const patchTolerance = 1.0 / 4096

// Bilinear turns bilinear patches into triangles. The control mesh has four
// indices a patch: the corners at (0,0), (1,0), (0,1) and (1,1), which are also
// their texture coordinates if it has none.
//
// Parallelograms become two triangles, and so do other flat, convex patches
// unless they are textured. Otherwise all patches are cut into the same grid,
// so that their edges meet, and take the normals of the true surface. The grid
// is coarser than the tolerance asks if it would exceed a budget of triangles.
func Bilinear(control *model.Mesh, textured bool, budget int) *model.Mesh {
	patches := make([]patch, len(control.Indices)/4)
	for i := range patches {
		patches[i] = newPatch(control, control.Indices[4*i:4*i+4])
	}
	affordable := int(math.Sqrt(float64(budget / max(2*len(patches), 1))))
	n := max(1, min(gridSize(patches, textured), affordable))
	mesh := &model.Mesh{}
	for i := range patches {
		patches[i].tessellate(mesh, n, len(control.Normals) > 0)
	}
	return mesh
}

// quad holds a value at each corner of a patch.
type quad [4]geom.Vec

// at interpolates at (i/n, j/n). Along an edge the result does not depend on
// which way the edge runs, so neighbouring patches get the very same points.
func (q *quad) at(i, j, n int) geom.Vec {
	var x, y, z float64
	for k, weight := range [4]int{(n - i) * (n - j), i * (n - j), (n - i) * j, i * j} {
		w := float64(weight)
		x, y, z = x+w*float64(q[k].X), y+w*float64(q[k].Y), z+w*float64(q[k].Z)
	}
	total := float64(n * n)
	return geom.V(float32(x/total), float32(y/total), float32(z/total))
}

// twist is the mixed derivative ∂²/∂u∂v, which is zero for a parallelogram.
func (q *quad) twist() geom.Vec { return q[3].Sub(q[2]).Sub(q[1].Sub(q[0])) }

// normals returns ∂/∂u × ∂/∂v at the corners. It is bilinear in between.
func (q *quad) normals() quad {
	du0, du1, dv0, dv1 := q[1].Sub(q[0]), q[3].Sub(q[2]), q[2].Sub(q[0]), q[3].Sub(q[1])
	return quad{du0.Cross(dv0), du0.Cross(dv1), du1.Cross(dv0), du1.Cross(dv1)}
}

// bulge returns the part of the twist that changes the outline of the patch:
// the part along the normal if the patch is convex, and otherwise all of it.
func (q *quad) bulge() float32 {
	n := q.normals()
	if n[0].Dot(n[3]) < 0 || n[1].Dot(n[2]) < 0 {
		return q.twist().Len()
	}
	return geom.Abs(q.twist().Dot(n[0].Add(n[3]).Unit()))
}

type patch struct{ points, normals, uvs quad }

func newPatch(control *model.Mesh, corners []uint32) patch {
	var p patch
	for k, v := range corners {
		p.points[k], p.uvs[k] = control.Positions[v], geom.V(float32(k%2), float32(k/2), 0)
		if len(control.UVs) > 0 {
			p.uvs[k] = geom.V(control.UVs[v].X, control.UVs[v].Y, 0)
		}
		if len(control.Normals) > 0 {
			p.normals[k] = control.Normals[v]
		}
	}
	return p
}

// gridSize returns the number of cells along each side of a patch. The
// triangles of an n×n grid stray from it by at most |twist| / 4n².
func gridSize(patches []patch, textured bool) int {
	bounds := geom.EmptyBox()
	for i := range patches {
		for _, p := range patches[i].points {
			bounds = bounds.Grow(p)
		}
	}
	size := bounds.Max.Sub(bounds.Min).Len()
	var worst float32
	for i := range patches {
		p := &patches[i]
		twists := [3]float32{p.points.bulge() / size}
		if textured {
			twists[1], twists[2] = p.points.twist().Len()/size, p.uvs.twist().Len()
		}
		for _, twist := range twists {
			if twist > worst { // false for the NaN of a patch without area
				worst = twist
			}
		}
	}
	return int(math.Ceil(math.Sqrt(float64(min(worst, 4)) / (4 * patchTolerance))))
}

// tessellate adds an n×n grid to the mesh.
func (p *patch) tessellate(mesh *model.Mesh, n int, hasNormals bool) {
	normals := p.normals
	if !hasNormals {
		normals = p.points.normals()
	}
	first := uint32(len(mesh.Positions))
	for j := range n + 1 {
		for i := range n + 1 {
			uv := p.uvs.at(i, j, n)
			mesh.Positions = append(mesh.Positions, p.points.at(i, j, n))
			mesh.UVs = append(mesh.UVs, geom.Vec2{X: uv.X, Y: uv.Y})
			if hasNormals || n > 1 {
				mesh.Normals = append(mesh.Normals, normals.at(i, j, n))
			}
		}
	}
	row := uint32(n + 1)
	for j := range uint32(n) {
		for i := range uint32(n) {
			v := first + j*row + i
			mesh.Indices = append(mesh.Indices, v, v+1, v+row+1, v, v+row+1, v+row)
		}
	}
}
