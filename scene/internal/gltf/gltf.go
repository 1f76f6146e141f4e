package gltf

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/draco"
	"github.com/metrolight/metrolight/scene/internal/source"
	"github.com/metrolight/metrolight/scene/internal/studio"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

type reader struct {
	doc    document
	binary []byte // the second chunk of a .glb
	files  *source.Files
	file   source.Pos
	log    source.Log
	scene  *model.Scene

	keepUVs bool // even those that no material needs

	states []*nodeState // by node; nil for one that is not in the scene
	walked []int        // the nodes that are
	boxes  []geom.Box   // of the meshes that have been placed
	bounds geom.Box     // of them all

	budget    int64 // how many more numbers accessors may give
	expansion int64 // how many more bytes decompression may give
	copied    struct{ shapes, triangles, displacements int64 }

	// What has been read so far.
	buffers      memo[int, []byte]
	meshoptViews memo[*meshoptCompression, []byte]
	dracoMeshes  memo[int, *draco.Mesh] // by bufferView
	known        attributes
	skins        memo[int, []survey.Transform]
	parts        memo[int, []part] // by mesh
	appearances  memo[appearanceKey, *appearance]
	decoders     map[*image]decoder
}

// Read returns the scene in a .gltf or .glb file, and what it left out or supplied.
func Read(files *source.Files, path string) (*model.Scene, []source.Warning, error) {
	return readFile(files, path, false)
}

// ReadAllAttributes is like Read, but keeps the texture coordinates of a mesh whose material has no use for them.
func ReadAllAttributes(files *source.Files, path string) (*model.Scene, []source.Warning, error) {
	return readFile(files, path, true)
}

func readFile(files *source.Files, path string, keepUVs bool) (*model.Scene, []source.Warning, error) {
	data, err := files.ReadBytes(path)
	if err != nil {
		return nil, nil, err
	}
	r := &reader{
		files: files, file: source.Pos{File: path}, scene: studio.NewScene(), budget: spareNumbers, expansion: spareExpansion,
		decoders: map[*image]decoder{}, keepUVs: keepUVs, bounds: geom.EmptyBox(),
	}
	if err := r.parse(data); err != nil {
		return nil, nil, err
	}
	if err := r.build(); errors.Is(err, fs.ErrNotExist) {
		return nil, nil, r.file.Errorf("%w%s", err, r.listMissingFiles())
	} else if err != nil {
		return nil, nil, r.file.Errorf("%w", err)
	}
	return r.scene, r.log.Warnings, nil
}

func (r *reader) warnf(format string, args ...any) { r.log.Warnf(r.file, format, args...) }

// markChangedLook is for what the second release left out or read otherwise.
func (r *reader) markChangedLook() { r.scene.Revision = 2 }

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
		err = json.Unmarshal(plainIntegers(text), &r.doc)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return source.PosAt(name, text, int(syntax.Offset)-1).Errorf("malformed JSON: %w", err)
	}
	if v := r.doc.Asset.Version; v != "" && !strings.HasPrefix(v+".", "2.") {
		return r.file.Errorf("glTF version %.20q is not supported, only version 2", v)
	}
	if v := r.doc.Asset.MinVersion; v != "" && v != "2.0" && v != "2" && !strings.HasPrefix(v, "1.") {
		return r.file.Errorf("the file needs a reader of glTF %.20q, and only 2.0 is supported", v)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return source.PosAt(name, text, int(wrong.Offset)-1).Errorf("the property %q cannot be this %s", wrong.Field, wrong.Value)
	}
	return err
}

var stringOrNumber = regexp.MustCompile(`"([^"\\]|\\.)*"|-?[0-9][0-9.eE+-]*`)

// plainIntegers turns 100.0 and 1e2 into 100, and moves as little as it can. glTF
// allows an integer to be written so, but package json does not.
func plainIntegers(text []byte) []byte {
	return stringOrNumber.ReplaceAllFunc(text, func(match []byte) []byte {
		x, err := strconv.ParseFloat(string(match), 64)
		if err != nil || x != math.Trunc(x) || math.Abs(x) > 1<<53 {
			return match
		}
		return fmt.Appendf(nil, "%-*d", len(match), int64(x))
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
	r.preloadImages()
	if err := r.placeMeshes(); err != nil {
		return err
	}
	if err := r.eachNode(r.placeCamera); err != nil {
		return err
	}
	if err := r.eachNode(r.placeLight); err != nil {
		return err
	}
	r.convertLightUnits()
	return nil
}

// placeMeshes reads all the meshes before it places any, since the scene's origin depends on them all.
func (r *reader) placeMeshes() error {
	poses, err := r.findPoses()
	if err != nil {
		return err
	}
	for _, p := range poses {
		if err := r.readParts(p); err != nil {
			return err
		}
	}
	r.chooseOrigin(poses)
	for _, p := range poses {
		if err := r.placePose(p); err != nil {
			return err
		}
	}
	for _, box := range r.boxes {
		r.bounds = r.bounds.Union(box)
	}
	return nil
}
