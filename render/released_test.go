package render_test

import (
	"bytes"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
	"github.com/metrolight/metrolight/internal/testkit/testenv"
	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
)

// releasedCheckpoint says how a release wrote one, beside its picture. All have the seed 7.
type releasedCheckpoint struct {
	scene   string
	staging scene.Options
	options render.Options
	samples int  // a pixel, if not 64
	wrong   bool // the picture was black, or too dark
}

const releasedRoom = "released/room.pbrt"

func releasedShard(index int) releasedCheckpoint {
	return releasedCheckpoint{scene: releasedRoom, options: render.Options{Shard: render.Shard{Index: index, Count: 2}}}
}

var released = map[string]releasedCheckpoint{
	"mlt":         {scene: releasedRoom},
	"chains-only": {scene: releasedRoom, options: render.Options{ChainsOnly: true}},
	"path":        {scene: releasedRoom, options: render.Options{Integrator: render.Path}},
	"bdpt":        {scene: releasedRoom, options: render.Options{Integrator: render.BDPT}},
	"shard-1":     releasedShard(1),
	"shard-2":     releasedShard(2),
	"pool":        {scene: "hard-light/pool-ripples-sun.pbrt", wrong: true},
	"gltf":        {scene: "blender/rough-plastic.glb", options: render.Options{Width: 64, Height: 48}, wrong: true},

	"v2/mlt":         {scene: releasedRoom},
	"v2/migrated":    {scene: releasedRoom, samples: 128},
	"v2/chains-only": {scene: releasedRoom, options: render.Options{ChainsOnly: true}},
	"v2/path":        {scene: releasedRoom, options: render.Options{Integrator: render.Path}},
	"v2/shard-1":     releasedShard(1),
	"v2/shard-2":     releasedShard(2),
	"v2/pool":        {scene: "hard-light/pool-ripples-sun.pbrt"},
	"v2/layers":      {scene: "hard-light/pool-ripples-sky.pbrt", options: render.Options{Layers: render.AllLayers()}},
	"v2/gltf": {
		scene: "blender/rough-plastic.glb", staging: scene.Options{Sky: scene.Sky{Colour: &[3]float64{0.5, 0.5, 0.5}}},
		options: render.Options{Width: 64, Height: 48, Transparent: true},
	},
}

func pictureIn(t *testing.T, path string) []float32 {
	t.Helper()
	m, err := imageio.Decode(path, contentOf(t, path))
	if err != nil {
		t.Fatal(err)
	}
	return m.Floats
}

// samePixels allows for the rounding of another kind of processor.
func samePixels(got, want []float32) bool {
	return slices.EqualFunc(got, want, func(a, b float32) bool { return math.Abs(float64(a-b)) <= 1e-5*(1+math.Abs(float64(b))) })
}

func TestReleasedCheckpointsDevelopAndResume(t *testing.T) {
	testenv.Slow(t)
	folder := testenv.Shared(t, "released")
	first, _ := filepath.Glob(filepath.Join(folder, "*.checkpoint"))
	later, _ := filepath.Glob(filepath.Join(folder, "*", "*.checkpoint"))
	paths := slices.Concat(first, later)
	if len(paths) != len(released) {
		t.Fatalf("found the checkpoints %q, and know of %d", paths, len(released))
	}
	for _, path := range paths {
		stem := strings.TrimSuffix(path, ".checkpoint")
		name := filepath.ToSlash(stem[len(folder)+1:])
		t.Run(name, func(t *testing.T) {
			want, test := pictureIn(t, stem+".pfm"), released[name]
			developed, _, err := render.MergeOptions{Layers: test.options.Layers}.Merge(t.Context(), path)
			if err != nil || !samePixels(developed.Pix, want) || len(developed.Layers) < len(test.options.Layers) {
				t.Fatalf("it does not develop to its picture and its layers: %v", err)
			}

			s, err := test.staging.Load(testenv.Shared(t, test.scene))
			if err != nil {
				t.Fatal(err)
			}
			var found render.Found
			o, samples := kept(t, test.options), max(test.samples, 64)
			o.Seed, o.SamplesPerPixel, o.Checkpoint.Found = 7, samples+4, func(f render.Found) { found = f }
			replaceContent(t, o.Checkpoint.Path, contentOf(t, path))
			got, shards := renderWhole(t, s, o), float64(max(o.Shard.Count, 1))
			if int(math.Round(got.Stats.SamplesPerPixel*shards)) != o.SamplesPerPixel {
				t.Errorf("it resumed to %v samples a pixel", got.Stats.SamplesPerPixel)
			}
			if test.wrong && found.SetAside != "" {
				if !bytes.Equal(contentOf(t, found.SetAside), contentOf(t, path)) {
					t.Error("what was set aside is not the old checkpoint")
				}
				return
			}
			if int(math.Round(found.SamplesPerPixel*shards)) != samples {
				t.Errorf("it was found as %+v", found)
			}
			// A picture that was wrong must not show through: it is as bright as a new one.
			if test.wrong {
				o.Checkpoint, o.SamplesPerPixel = render.Checkpoint{}, 8
				want = renderWhole(t, s, o).Pix
			}
			if got, want := meanValue(got.Pix), meanValue(want); math.Abs(got-want) > 0.1*want {
				t.Errorf("it resumed to a brightness of %v, want %v", got, want)
			}
		})
	}
}
