// Package scenes holds the scenes that are built into Metrolight. Load one with
// scene.LoadFS(scenes.FS, "cornell.pbrt").
package scenes

import "embed"

//go:generate go run -tags generate ./gen

// FS has a file NAME.pbrt for each scene, whose first line is a comment that
// describes it, and the files that those name.
//
//go:embed *.pbrt parts
var FS embed.FS
