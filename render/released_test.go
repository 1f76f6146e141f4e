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

// The first release wrote these checkpoints with 64 samples a pixel and the seed 7, each beside its picture.
var released = map[string]struct {
	scene   string
	options render.Options
	wrong   bool // the picture was black, or too dark
}{
	"mlt":         {scene: "released/room.pbrt"},
	"chains-only": {scene: "released/room.pbrt", options: render.Options{ChainsOnly: true}},
	"path":        {scene: "released/room.pbrt", options: render.Options{Integrator: render.Path}},
	"bdpt":        {scene: "released/room.pbrt", options: render.Options{Integrator: render.BDPT}},
	"shard-1":     {scene: "released/room.pbrt", options: render.Options{Shard: render.Shard{Index: 1, Count: 2}}},
	"shard-2":     {scene: "released/room.pbrt", options: render.Options{Shard: render.Shard{Index: 2, Count: 2}}},
	"pool":        {scene: "hard-light/pool-ripples-sun.pbrt", wrong: true},
	"gltf":        {scene: "blender/rough-plastic.glb", options: render.Options{Width: 64, Height: 48}, wrong: true},
}

func TestReleasedCheckpointsDevelopAndResume(t *testing.T) {
	testenv.Slow(t)
	paths, err := filepath.Glob(filepath.Join(testenv.Shared(t, "released"), "*.checkpoint"))
	if err != nil || len(paths) != len(released) {
		t.Fatalf("found the checkpoints %q, and know of %d: %v", paths, len(released), err)
	}
	for _, path := range paths {
		stem := strings.TrimSuffix(path, ".checkpoint")
		t.Run(filepath.Base(stem), func(t *testing.T) {
			want, err := imageio.Decode(stem+".pfm", contentOf(t, stem+".pfm"))
			if err != nil {
				t.Fatal(err)
			}
			near := func(a, b float32) bool { return math.Abs(float64(a-b)) <= 1e-5*(1+math.Abs(float64(b))) }
			if developed, _, err := render.Merge(t.Context(), path); err != nil || !slices.EqualFunc(developed.Pix, want.Floats, near) {
				t.Fatalf("it does not develop to its picture: %v", err)
			}

			test := released[filepath.Base(stem)]
			s, err := scene.Load(testenv.Shared(t, test.scene))
			if err != nil {
				t.Fatal(err)
			}
			var found render.Found
			o := kept(t, test.options)
			o.Seed, o.SamplesPerPixel, o.Checkpoint.Found = 7, 96, func(f render.Found) { found = f }
			replaceContent(t, o.Checkpoint.Path, contentOf(t, path))
			got, shards := renderWhole(t, s, o), float64(max(o.Shard.Count, 1))
			if math.Round(got.Stats.SamplesPerPixel*shards) != 96 {
				t.Errorf("it resumed to %v samples a pixel", got.Stats.SamplesPerPixel)
			}
			if test.wrong && found.SetAside != "" {
				if !bytes.Equal(contentOf(t, found.SetAside), contentOf(t, path)) {
					t.Error("what was set aside is not the old checkpoint")
				}
				return
			}
			if math.Round(found.SamplesPerPixel*shards) != 64 {
				t.Errorf("it was found as %+v", found)
			}
			// A picture that was wrong must not show through: it is as bright as a new one.
			if test.wrong {
				o.Checkpoint = render.Checkpoint{}
				want.Floats = renderWhole(t, s, o).Pix
			}
			if got, want := meanValue(got.Pix), meanValue(want.Floats); math.Abs(got-want) > 0.1*want {
				t.Errorf("it resumed to a brightness of %v, want %v", got, want)
			}
		})
	}
}
