package gltf

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/draco"
	"github.com/metrolight/metrolight/scene/internal/source"
	"github.com/metrolight/metrolight/scene/internal/studio"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

// reader keeps what it has read of a file, from which it can build the scene any number of times.
type reader struct {
	doc    document
	binary []byte // the second chunk of a .glb
	files  *source.Files
	file   source.Pos
	log    source.Log

	keepUVs  bool // even those that no material needs
	animated bool // it is an Animation's

	origin *survey.Point // nil until the first scene has chosen it

	budget    int64 // how many more numbers accessors may give
	expansion int64 // how many more bytes decompression may give

	posing

	// What has been read so far.
	buffers      memo[int, []byte]
	meshoptViews memo[*meshoptCompression, []byte]
	dracoMeshes  memo[int, *draco.Mesh] // by bufferView
	known        attributes
	inverseBinds memo[int, []survey.Transform] // by accessor
	copies       memo[*node, []trs]
	keyNumbers   memo[numbersKey, []float64]
	parts        memo[int, []part]    // by mesh
	unmorphed    memo[int, posedMesh] // likewise
	appearances  memo[appearanceKey, *appearance]
	decoders     map[*image]decoder
}

// posing is the scene that is being built, and what depends on where its nodes are.
type posing struct {
	scene  *model.Scene
	states []*nodeState // by node; nil for one that is not in the scene
	walked []int        // the nodes that are
	boxes  []geom.Box   // of the meshes that have been placed
	bounds geom.Box     // of them all
	skins  memo[int, []survey.Transform]
	copied struct{ shapes, triangles, displacements int64 }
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
	r, err := open(files, path)
	if err != nil {
		return nil, nil, err
	}
	if r.keepUVs = keepUVs; len(r.doc.Animations) > 0 {
		r.warnf("the model is shown at rest; --frames renders its animations, and --frame one moment of them")
	}
	return r.build()
}

// open parses a file, and checks that it can be read.
func open(files *source.Files, path string) (*reader, error) {
	data, err := files.ReadBytes(path)
	if err != nil {
		return nil, err
	}
	r := &reader{files: files, file: source.Pos{File: path}, budget: spareNumbers, expansion: spareExpansion, decoders: map[*image]decoder{}}
	r.scene = studio.NewScene()
	if err := r.parse(data); err != nil {
		return nil, err
	}
	return r, r.explain(r.checkExtensions())
}

// explain names the file in an error, unless that is nil.
func (r *reader) explain(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, fs.ErrNotExist):
		return r.file.Errorf("%w%s", err, r.listMissingFiles())
	}
	return r.file.Errorf("%w", err)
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

// build returns a new scene, with the nodes as the document now has them.
func (r *reader) build() (*model.Scene, []source.Warning, error) {
	r.posing = posing{scene: studio.NewScene(), bounds: geom.EmptyBox()}
	if err := r.place(); err != nil {
		return nil, nil, r.explain(err)
	}
	return r.scene, slices.Clip(r.log.Warnings), nil
}

func (r *reader) place() error {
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
	if r.origin == nil { // an animation keeps the first
		r.origin = new(r.chooseOrigin(poses))
	}
	if r.scene.Origin = *r.origin; *r.origin != (survey.Point{}) {
		r.markChangedLook()
	}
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
