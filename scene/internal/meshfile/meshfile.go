// Package meshfile makes models of files that hold one bare mesh. The mesh is
// matt light grey, and package studio supplies the film and the camera.
package meshfile

import (
	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/texture"
	"github.com/metrolight/metrolight/scene/internal/ply"
	"github.com/metrolight/metrolight/scene/internal/source"
	"github.com/metrolight/metrolight/scene/internal/stl"
	"github.com/metrolight/metrolight/scene/internal/studio"
)

// ReadPLY returns the model in a PLY file, whose y is taken to be up.
func ReadPLY(files *source.Files, path string) (*model.Scene, []source.Warning, error) {
	return read(files, path, func(name string, data []byte) (*model.Mesh, error) {
		f, err := ply.Read(name, data)
		if err != nil {
			return nil, err
		}
		return &f.Mesh, nil
	}, geom.Identity())
}

// ReadSTL returns the model in an STL file, whose z is taken to be up, as on a printer's bed.
func ReadSTL(files *source.Files, path string) (*model.Scene, []source.Warning, error) {
	return read(files, path, stl.Read, geom.FromColumns(geom.Vec{X: 1}, geom.Vec{Z: -1}, geom.Vec{Y: 1}, geom.Vec{}))
}

type decoder func(name string, data []byte) (*model.Mesh, error)

func read(files *source.Files, path string, decode decoder, toWorld geom.Transform) (*model.Scene, []source.Warning, error) {
	data, err := files.ReadBytes(path)
	if err != nil {
		return nil, nil, err
	}
	mesh, err := decode(path, data)
	if err != nil {
		return nil, nil, err
	}
	clay := bsdf.NewDiffuse(bsdf.Diffuse{Reflectance: texture.ConstantColor(spectrum.Constant(0.6))})
	s := studio.NewScene()
	s.Shapes = []model.Shape{{Mesh: mesh, ToWorld: toWorld, Material: clay}}
	var log source.Log
	if err := studio.Frame(s, source.Pos{File: path}, &log); err != nil {
		return nil, nil, err
	}
	return s, log.Warnings, nil
}
