// Package meshfile makes models of files that hold one mesh and no materials. The mesh is
// matt, and light grey unless the file gives it colours or textures, as a scanner's does.
package meshfile

import (
	"regexp"
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/texture"
	"github.com/metrolight/metrolight/scene/internal/ply"
	"github.com/metrolight/metrolight/scene/internal/source"
	"github.com/metrolight/metrolight/scene/internal/stl"
	"github.com/metrolight/metrolight/scene/internal/studio"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

// ReadPLY returns the model in a PLY file. Its y is taken to be up, unless it names a writer that has z up.
func ReadPLY(files *source.Files, path string) (*model.Scene, []source.Warning, error) {
	data, err := files.ReadBytes(path)
	if err != nil {
		return nil, nil, err
	}
	f, err := ply.ReadScan(path, data)
	if err != nil {
		return nil, nil, err
	}
	if len(f.Mesh.Indices) == 0 {
		return nil, nil, source.Pos{File: path}.Errorf("there are no triangles to render")
	}
	mesh := &model.Mesh{Positions: f.Mesh.Positions, Normals: f.Mesh.Normals, UVs: f.Mesh.UVs, Colors: f.Mesh.Colors, Indices: f.Mesh.Indices}
	s := newScene(mesh, f.Remainders)
	if slices.ContainsFunc(f.Comments, namesWriterWithZUp) {
		s.Up, s.Revision = geom.Vec{Z: 1}, 2
	}
	if mesh.Colors != nil {
		studio.DecodeColours(mesh.Colors)
		s.Shapes[0].Material, s.Revision = matt(studio.ColorInput{Colour: studio.Grey(1), ByVertex: true}.Albedo()), 2
	}
	log := source.Log{Warnings: f.Warnings}
	if err := addTextures(s, f, files, source.Pos{File: path}, &log); err != nil {
		return nil, nil, err
	}
	return s, log.Warnings, nil
}

// namesWriterWithZUp reports whether a comment is that of a program whose PLY files have z as their vertical.
var namesWriterWithZUp = regexp.MustCompile(`(?i)\b(by|in|with|from) (blender(3d)?|cloudcompare|rhinoceros)\b`).MatchString

// ReadSTL returns the model in an STL file, whose z is taken to be up, as on a printer's bed.
func ReadSTL(files *source.Files, path string) (*model.Scene, []source.Warning, error) {
	data, err := files.ReadBytes(path)
	if err != nil {
		return nil, nil, err
	}
	mesh, remainders, err := stl.Read(path, data)
	if err != nil {
		return nil, nil, err
	}
	s := newScene(mesh, remainders)
	s.Up = geom.Vec{Z: 1}
	return s, nil, nil
}

// newScene returns a scene of one grey mesh, which it moves if that lies far from the origin.
func newScene(mesh *model.Mesh, remainders survey.Remainders) *model.Scene {
	s := studio.NewScene()
	if origin := survey.OriginOf(mesh.Positions, mesh.Indices); origin != (survey.Point{}) {
		mesh.Positions, s.Origin, s.Revision = remainders.Shift(mesh.Positions, origin), origin, 2
	}
	s.Shapes = []model.Shape{{Mesh: mesh, ToWorld: geom.Identity(), Material: matt(texture.ConstantColor(spectrum.Constant(0.6)))}}
	return s
}

func matt(colour *texture.Color) *bsdf.Material {
	return bsdf.NewDiffuse(bsdf.Diffuse{Reflectance: colour})
}
