// Package studio supplies what OBJ and glTF files have in common, and what they
// leave unsaid.
//
// Both formats are right-handed, with y up and the front of a model towards +z.
// Neither describes a film, so the picture is 1024 × 768, or 1024 pixels on its
// longer side if a camera gives its shape. It has pbrt's default Gaussian
// filter, and paths of up to 12 scattering events.
//
// With no camera, the model is framed from the front with a field of view of
// 35°, so that it fits a film of any shape. One that is less than half as tall
// as it is deep is seen from 30° above. A warning says so. Package stage supplies
// the light that a model lacks.
package studio

import (
	"math"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/source"
)

const (
	longSide = 1024 // pixels
	maxDepth = 12
	fov      = 35   // degrees
	margin   = 1.05 // of the picture around a framed model

	// maxCoordinate keeps the framing within single precision. Package world
	// has the tighter limit on what can be rendered.
	maxCoordinate = 1e15
)

// NewScene returns an empty scene with the default film and depth.
func NewScene() *model.Scene {
	return &model.Scene{Film: Film(4.0 / 3), MaxDepth: maxDepth}
}

// Film returns the default film for a positive ratio of width to height.
func Film(aspect float32) model.Film {
	side := func(ratio float32) int { return int(geom.Clamp(longSide*ratio+0.5, 1, longSide)) }
	return model.Film{
		Width: side(aspect), Height: side(1 / aspect),
		Filter:   model.Filter{Kind: model.GaussianFilter, XRadius: 1.5, YRadius: 1.5, Sigma: 0.5},
		Response: spectrum.Identity(),
	}
}

// Frame checks that a scene of meshes has something to show, and gives it a camera if it lacks one.
func Frame(s *model.Scene, file source.Pos, log *source.Log) (err error) {
	if s.Camera != (model.Camera{}) {
		return check(Bounds(s), file)
	}
	s.Camera, err = Camera(Bounds(s), file, log)
	return err
}

// Camera returns the one for a model that has none, and that stays within a box.
func Camera(box geom.Box, file source.Pos, log *source.Log) (model.Camera, error) {
	if err := check(box, file); err != nil {
		return model.Camera{}, err
	}
	log.Warnf(file, "there is no camera, so the whole model is shown from the front")
	return frame(box), nil
}

func check(box geom.Box, file source.Pos) error {
	if box == geom.EmptyBox() {
		return file.Errorf("there are no triangles to render")
	}
	if !(box.MaxAbs() <= maxCoordinate) {
		return file.Errorf("the model reaches further than %g units from the origin", maxCoordinate)
	}
	return nil
}

// Bounds returns a box around a scene of meshes.
func Bounds(s *model.Scene) geom.Box {
	meshes := map[*model.Mesh]geom.Box{}
	ofShapes := func(shapes []model.Shape) geom.Box {
		box := geom.EmptyBox()
		for i := range shapes {
			mesh := shapes[i].Mesh
			if _, ok := meshes[mesh]; !ok {
				meshes[mesh] = mesh.Bounds()
			}
			box = box.Union(shapes[i].ToWorld.Box(meshes[mesh]))
		}
		return box
	}
	box := ofShapes(s.Shapes)
	objects := map[*model.Object]geom.Box{}
	for _, instance := range s.Instances {
		if _, ok := objects[instance.Object]; !ok {
			objects[instance.Object] = ofShapes(instance.Object.Shapes)
		}
		box = box.Union(instance.ToWorld.Box(objects[instance.Object]))
	}
	return box
}

// frame returns a camera that has all of box within screen coordinates −1 to 1.
func frame(box geom.Box) model.Camera {
	toWorld := geom.Scaling(geom.V(1, 1, -1))
	if size := box.Size(); size.Y < size.Z/2 {
		tilt := geom.Rotation(-30, geom.V(1, 0, 0))
		toWorld = tilt.Mul(toWorld)
	}
	toCamera, _ := toWorld.Inverse()
	half := toCamera.Box(box).Size().Scale(0.5)
	distance := half.Z + margin*max(half.X, half.Y)/float32(math.Tan(fov*math.Pi/360))
	shift := geom.Translation(box.Centre().Add(toWorld.Vector(geom.V(0, 0, -distance))))
	return model.Camera{ToWorld: shift.Mul(toWorld), FOV: fov, FocalDistance: distance}
}
