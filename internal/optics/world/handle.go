package world

// Handle carries a World through the public API without showing it. Package
// scene defines its Scene as a Handle, and package render converts it back.
type Handle struct {
	world      *World
	provenance Provenance
}

// Provenance says what a World was made from, and what was decided on the way.
type Provenance struct {
	// These three decide the picture.
	Files    [32]byte // the digest of the scene's files
	Revision int      // as in model.Scene
	Staging  string   // the choice of camera, sky, sun and ground, in words; empty if the file's own

	Warnings []string
	Cameras  []string // the names to choose from
	Lighting string   // what lights the scene, in words
}

// NewHandle returns the handle of a world.
func NewHandle(w *World, p Provenance) *Handle { return &Handle{w, p} }

// World returns the world.
func (h *Handle) World() *World { return h.world }

// Provenance returns where the world came from. The caller must not change it.
func (h *Handle) Provenance() *Provenance { return &h.provenance }
