package render_test

import (
	"context"
	"fmt"
	"image/png"
	"io"
	"log"
	"os"
	"path/filepath"

	"github.com/metrolight/metrolight/render"
	"github.com/metrolight/metrolight/scene"
	"github.com/metrolight/metrolight/scenes"
)

func ExampleRender() {
	s, err := scene.LoadFS(scenes.FS, "cornell.pbrt")
	if err != nil {
		log.Fatal(err)
	}
	picture, err := render.Render(context.Background(), s, render.Options{Width: 32, Height: 24, SamplesPerPixel: 8})
	if err != nil {
		log.Fatal(err)
	}
	if err := png.Encode(io.Discard, picture); err != nil {
		log.Fatal(err)
	}
	fmt.Println(picture.Bounds())
	// Output: (0,0)-(32,24)
}

// A render that is cancelled still gives its picture.
func ExampleProgress() {
	s, err := scene.LoadFS(scenes.FS, "cornell.pbrt")
	if err != nil {
		log.Fatal(err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	picture, err := render.Render(ctx, s, render.Options{
		Width: 32, Height: 24, SamplesPerPixel: 1000,
		Progress: func(p render.Progress) {
			if p.Done > 0.01 {
				cancel()
			}
		},
	})
	fmt.Println(picture.Bounds(), err)
	// Output: (0,0)-(32,24) context canceled
}

func ExampleMerge() {
	s, err := scene.LoadFS(scenes.FS, "cornell.pbrt")
	if err != nil {
		log.Fatal(err)
	}
	folder, err := os.MkdirTemp("", "shards")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(folder)

	var paths []string
	for _, i := range []int{1, 2, 4} { // each could be on a machine of its own
		path := filepath.Join(folder, fmt.Sprint(i, ".checkpoint"))
		_, err := render.Render(context.Background(), s, render.Options{
			Width: 32, Height: 24, SamplesPerPixel: 16,
			Shard: render.Shard{Index: i, Count: 4}, Checkpoint: render.Checkpoint{Path: path},
		})
		if err != nil {
			log.Fatal(err)
		}
		paths = append(paths, path)
	}
	picture, warnings, err := render.Merge(context.Background(), paths...)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f samples a pixel\n%s\n", picture.Stats.SamplesPerPixel, warnings[0])
	// Output:
	// 12 samples a pixel
	// 1 of 4 shards missing (3), so the picture is noisier
}
