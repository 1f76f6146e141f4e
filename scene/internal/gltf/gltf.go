package gltf

import (
	"bytes"
	"encoding/json"
	"errors"
	"io/fs"
	"regexp"
	"strings"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/draco"
	"github.com/metrolight/metrolight/scene/internal/source"
	"github.com/metrolight/metrolight/scene/internal/studio"
)

type reader struct {
	doc    document
	binary []byte // the second chunk of a .glb
	files  *source.Files
	file   source.Pos
	log    source.Log
	scene  *model.Scene

	toWorld []*geom.Transform // by node; nil for one that is not in the scene
	placed  []placements      // by mesh

	budget    int64 // how many more numbers accessors may give
	expansion int64 // how many more bytes decompression may give
	copied    struct{ shapes, triangles int64 }

	// What has been read so far.
	buffers      memo[int, []byte]
	meshoptViews memo[*meshoptCompression, []byte]
	dracoMeshes  memo[int, *draco.Mesh] // by bufferView
	known        attributes
	skins        memo[int, []geom.Transform]
	appearances  memo[appearanceKey, *appearance]
	decoders     map[*image]decoder
}

// Read returns the scene in a .gltf or .glb file, and what it left out or supplied.
func Read(files *source.Files, path string) (*model.Scene, []source.Warning, error) {
	data, err := files.ReadBytes(path)
	if err != nil {
		return nil, nil, err
	}
	r := &reader{
		files: files, file: source.Pos{File: path}, scene: studio.NewScene(), budget: spareNumbers, expansion: spareExpansion,
		decoders: map[*image]decoder{},
	}
	if err := r.parse(data); err != nil {
		return nil, nil, err
	}
	if err := r.build(); errors.Is(err, fs.ErrNotExist) {
		return nil, nil, r.file.Errorf("%w%s", err, r.listMissingFiles())
	} else if err != nil {
		return nil, nil, r.file.Errorf("%w", err)
	}
	if err := studio.Frame(r.scene, r.file, &r.log); err != nil {
		return nil, nil, err
	}
	return r.scene, r.log.Warnings, nil
}

func (r *reader) warnf(format string, args ...any) { r.log.Warnf(r.file, format, args...) }

func (r *reader) parse(data []byte) error {
	name := r.file.File
	var err error
	if isGLB(data) {
		if data, r.binary, err = splitGLB(data); err != nil {
			return r.file.Errorf("%w", err)
		}
		name += " (JSON chunk)"
	}
	text, err := source.DecodeText(name, data)
	if err != nil {
		return err
	}
	err = json.Unmarshal(text, &r.doc)
	if _, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		err = json.Unmarshal(blankZeroFractions(text), &r.doc)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return source.PosAt(name, text, int(syntax.Offset)-1).Errorf("malformed JSON: %w", err)
	}
	if v := r.doc.Asset.Version; v != "" && !strings.HasPrefix(v, "2") {
		return r.file.Errorf("glTF version %.20q is not supported, only version 2", v)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return source.PosAt(name, text, int(wrong.Offset)-1).Errorf("the property %q cannot be this %s", wrong.Field, wrong.Value)
	}
	return err
}

var stringOrZeroFraction = regexp.MustCompile(`"([^"\\]|\\.)*"|\.0+\b`)

// blankZeroFractions turns 1.0 into 1, and moves nothing. glTF allows an
// integer to be written so, but package json does not.
func blankZeroFractions(text []byte) []byte {
	return stringOrZeroFraction.ReplaceAllFunc(text, func(match []byte) []byte {
		if match[0] == '"' {
			return match
		}
		return bytes.Repeat([]byte(" "), len(match))
	})
}

func (r *reader) build() error {
	if err := r.checkExtensions(); err != nil {
		return err
	}
	if len(r.doc.Animations) > 0 {
		r.warnf("animations are not supported, so the scene is shown at rest")
	}
	if err := r.walkScene(); err != nil {
		return err
	}
	r.convertLightUnits()
	r.preloadImages()
	return r.placeMeshes()
}
