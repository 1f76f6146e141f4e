package models

import (
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/gltf"
	"github.com/metrolight/metrolight/scene/internal/source"
)

// CanMove reports whether a path has the extension of a format with animations.
func CanMove(path string) bool { return Extension(path) == ".gltf" || Extension(path) == ".glb" }

// Animation is a model that moves.
type Animation struct {
	*gltf.Animation
	path string
	up   geom.Vec
}

// OpenAnimation is gltf.OpenAnimation, for a model that is to be turned as by Read.
func OpenAnimation(files *source.Files, path string, up geom.Vec, name string) (*Animation, error) {
	a, err := gltf.OpenAnimation(files, path, name)
	return &Animation{a, path, up}, err
}

// At returns the model at a time in seconds, as ReadUnframed would.
func (a *Animation) At(seconds float64) (*model.Scene, []source.Warning, error) {
	s, warnings, err := a.Animation.At(seconds)
	if err == nil {
		present(s, a.path, a.up)
	}
	return s, warnings, err
}
