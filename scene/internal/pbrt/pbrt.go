// Package pbrt reads the scene format of pbrt-v4, and that of pbrt-v3.
//
// Reading has three stages. The files are parsed into statements, each file
// once. The statements are then walked, to give each the graphics state in
// which it stands. Last, the resulting elements are built in the order of the
// file, while meshes and images load in the background. A named element is built
// when it is first needed, so a name may be used before it is defined.
//
// Names and parameter types of both versions are accepted in any file. Where
// the versions disagree, in some defaults and in the scope of names, a file
// counts as pbrt-v3's if its film is "image", or if it has no film and has a
// WorldEnd. docs/pbrt.md lists what is supported and what is approximated, and
// docs/pbrt-extensions.md what is added.
package pbrt

import (
	"errors"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/texture"
	"github.com/metrolight/metrolight/scene/internal/source"
	"github.com/metrolight/metrolight/scene/internal/survey"
)

// Limits on a scene, far above real use.
const (
	maxIncludeDepth = 64
	maxBlockDepth   = 4096
	maxParams       = 256     // of one directive, and set by Attribute for one target
	maxNodes        = 1024    // textures and materials behind one of them, counting every use
	maxRepeats      = 1 << 22 // directives that repeated Includes add, and emitters that instances add
	maxGenerated    = 1 << 26 // triangles made by subdivision and tessellation
	maxPriority     = 1 << 20 // of a solid, either way
	maxVoxels       = 1 << 28 // of NanoVDB files and clouds
)

// Read returns the scene in the file at path, with the warnings that it gave.
func Read(files *source.Files, path string) (*model.Scene, []source.Warning, error) {
	return ReadFrame(files, path, nil)
}

// ReadFrame is like Read, for one of several files that may have meshes in common.
func ReadFrame(files *source.Files, path string, meshes *Meshes) (*model.Scene, []source.Warning, error) {
	assets := newAssets(files, path)
	assets.shared = meshes
	doc, err := parse(assets, path)
	if err != nil {
		return nil, nil, err
	}
	if doc.incomplete {
		return nil, nil, errors.Join(doc.missingFiles()...)
	}
	finishPreload := assets.preload(doc.files)

	r := newReader(assets, doc.isV3())
	r.walkAll(doc)
	if origin, precise := r.chooseOrigin(); precise {
		r = newReader(assets, doc.isV3())
		r.precise, r.scene.Origin, r.scene.Revision = true, origin, 2
		r.walkAll(doc)
	}
	r.build()
	finishPreload(r.err != nil)
	if r.err != nil {
		return nil, nil, doc.withAllMissing(r.err)
	}
	// The first release read pbrt-v3's materials and lights as pbrt-v4's, and interpolated no constant coat.
	if r.v3 || r.coats.Exceeded() {
		r.markChangedLook()
	}
	return r.scene, r.warnings(), nil
}

// reader turns statements into a scene.
type reader struct {
	report
	assets *assets
	v3     bool
	scene  *model.Scene

	precise bool // transforms and points are rounded only once the scene's origin is taken off

	// The walk.
	clock   int // statements so far
	section section
	state   state
	blocks  []block
	spaces  map[string]transforms // named coordinate systems
	options map[string]*element   // by directive
	tasks   []func()              // what build has to do

	exactSpaces map[string]*exactTransforms
	reach       reach
	placed      []*element // the shapes and the instances

	keyframes    interval // when the two current transforms hold
	inWorldSpace bool     // pbrt-v4 would render in it, and not in a space around the camera

	patchMeshes int // bilinear ones
	subdivided  int // triangles that subdivision will make

	materials namespace[material]
	floats    namespace[*texture.Float]
	colors    [2]namespace[*texture.Color] // for the roles Albedo and Unbounded
	media     namespace[*model.Medium]
	objects   namespace[*object]

	// The build.
	noMedia   bool // the file's integrator does not see them
	depth     int  // definitions under construction
	generated int  // triangles
	voxels    int
	copied    int // emitters
	coats     bsdf.CoatBudget
	tables    map[rgbKey]*spectrum.Table
	images    map[*texture.Color]texture.Image // what colour image textures were made from

	shutter    interval
	moving     []movingGroup // the shapes that move, outside any object
	lastMoved  transforms    // what lastMotion was made from
	lastMotion *geom.Motion
	strips     map[*bsdf.Material]*bsdf.Material // what materials are on flat curves
}

func newReader(assets *assets, v3 bool) *reader {
	r := &reader{
		report: newReport(), assets: assets, v3: v3, scene: &model.Scene{}, section: beforeWorld, keyframes: interval{0, 1},
		spaces: map[string]transforms{}, exactSpaces: map[string]*exactTransforms{}, strips: map[*bsdf.Material]*bsdf.Material{},
		options: map[string]*element{},
		tables:  map[rgbKey]*spectrum.Table{}, images: map[*texture.Color]texture.Image{},

		materials: newNamespace[material]("material"),
		floats:    newNamespace[*texture.Float]("float texture"),
		media:     newNamespace[*model.Medium]("medium"),
		objects:   newNamespace[*object]("object"),
	}
	for role := range r.colors {
		r.colors[role] = newNamespace[*texture.Color]("spectrum texture")
	}
	r.state = state{ctm: still(geom.Identity()), exact: &exactTransforms{survey.Identity(), survey.Identity()}, space: spectrum.SRGB}
	r.state.material = newDefinition(r.implicit("diffuse"), (*element).inlineMaterial)
	return r
}

func (r *reader) walkAll(doc *document) {
	r.walk(doc.root())
	r.endWalk(doc.root().end)
}

// markChangedLook notes that the scene has something that looks different than in the first release.
func (r *reader) markChangedLook() { r.scene.Revision = max(r.scene.Revision, 1) }

// markNewerLook notes that it has something that looks different than in the second release too, or that was left out then.
func (r *reader) markNewerLook() { r.scene.Revision = max(r.scene.Revision, 2) }

// later adds to the work of build.
func (r *reader) later(task func()) { r.tasks = append(r.tasks, task) }

func (r *reader) build() {
	r.placed = nil // so that each is freed once it is built
	if r.err == nil {
		r.buildView()
	}
	for i := 0; i < len(r.tasks) && r.err == nil; i++ { // a task may add another
		r.tasks[i]()
		r.tasks[i] = nil
	}
	for _, g := range r.moving {
		r.scene.Instances = append(r.scene.Instances, movingInstance(g.object, g.motion))
	}
}

// byVersion returns the value that holds for the file's version of the format.
func byVersion[T any](r *reader, v4, v3 T) T {
	if r.v3 {
		return v3
	}
	return v4
}
