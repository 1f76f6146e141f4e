package scene

import (
	"bytes"
	"slices"

	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/system/atomicfile"
	"github.com/metrolight/metrolight/scene/internal/models"
	"github.com/metrolight/metrolight/scene/internal/pbrt"
	"github.com/metrolight/metrolight/scene/internal/source"
	"github.com/metrolight/metrolight/scene/internal/stage"
)

// read returns what the file at path says, in whichever format its name gives.
func (o Options) read(files *source.Files, path string) (*model.Scene, []source.Warning, error) {
	if models.Has(path) {
		return models.Read(files, path, stage.Verticals[o.up()])
	}
	return readPBRT(files, path, nil)
}

// readPBRT says what a file is instead, if it is no pbrt scene and is of a well-known kind.
func readPBRT(files *source.Files, path string, meshes *pbrt.Meshes) (*model.Scene, []source.Warning, error) {
	s, warnings, err := pbrt.ReadFrame(files, path, meshes)
	if err == nil {
		return s, warnings, nil
	}
	if data, readErr := files.ReadBytes(path); readErr == nil {
		if f := identify(models.Extension(path), data); f != nil {
			err = source.Pos{File: path}.Errorf("this is %s; %s", f.name, f.advice)
		}
	}
	return nil, nil, err
}

// otherFormat is a kind of file that people take for a scene that can be rendered.
type otherFormat struct {
	name, advice string
	extensions   []string
	signatures   []string // at the start of the file
}

const (
	viaBlender = "import it into Blender, and save it as a .blend file"
	viaExport  = "export it from there as glTF 2.0 or OBJ"
)

var otherFormats = []otherFormat{
	{
		"a Blender file, which only Blender can read",
		`"metrolight render" reads it through Blender, and "metrolight export" makes a scene of it that this package can read`,
		[]string{".blend", ".blend1"}, []string{"BLENDER"},
	},
	{"an FBX file, which is not supported", viaBlender, []string{".fbx"}, []string{"Kaydara FBX", "; FBX"}},
	{"a USD file, which is not supported", viaBlender, []string{".usd", ".usda", ".usdc", ".usdz"}, []string{"#usda", "PXR-USDC"}},
	{"a COLLADA file, which is not supported", viaBlender, []string{".dae"}, nil},
	{"an Alembic file, which is not supported", viaBlender, []string{".abc"}, []string{"Ogawa"}},
	{
		"a Mitsuba scene or other XML, which is not supported",
		"use the scene's pbrt version if it has one, or import it into Blender with the Mitsuba add-on and save it as a .blend file",
		[]string{".xml"}, []string{"<?xml", "<scene"},
	},
	{"a 3ds Max file", viaExport, []string{".max", ".3ds"}, nil},
	{"a Maya file", viaExport, []string{".ma", ".mb"}, []string{"//Maya"}},
	{"a Cinema 4D file", viaExport, []string{".c4d"}, nil},
	{"a SketchUp file", viaExport, []string{".skp"}, nil},
	{"a CAD file, which has no triangles", "export it as STL, OBJ or glTF 2.0", []string{".step", ".stp", ".iges", ".igs"}, []string{"ISO-10303"}},
	{"a library of materials", "name the OBJ file that uses it", []string{".mtl"}, nil},
	{"an archive", "unpack it, and name the scene that is in it", []string{".zip", ".7z", ".rar", ".tar", ".tgz"}, []string{"PK\x03\x04"}},
	{"a picture", "to light a scene with it, give it to --sky", []string{".png", ".jpg", ".jpeg", ".exr", ".hdr", ".pfm"}, []string{"\x89PNG"}},
	{"a checkpoint", `"metrolight merge" develops it, and --checkpoint resumes it`, nil, []string{atomicfile.CheckpointSignature}},
	{"a binary glTF file", "its name must end in .glb", nil, []string{"glTF"}},
	{"a PLY mesh", "its name must end in .ply", nil, []string{"ply\n", "ply\r"}},
}

// identify goes by the extension and, failing that, by how a file starts. It returns nil if neither is known.
func identify(extension string, data []byte) *otherFormat {
	i := slices.IndexFunc(otherFormats, func(f otherFormat) bool { return slices.Contains(f.extensions, extension) })
	if i < 0 {
		i = slices.IndexFunc(otherFormats, func(f otherFormat) bool {
			return slices.ContainsFunc(f.signatures, func(s string) bool { return bytes.HasPrefix(data, []byte(s)) })
		})
	}
	if i < 0 {
		return nil
	}
	return &otherFormats[i]
}
