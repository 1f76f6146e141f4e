package world

// Handle carries a World through the public API without showing it. Package
// scene defines its Scene as a Handle, and package render converts it back.
type Handle struct {
	world    *World
	warnings []string
}

// NewHandle returns the handle of a world, and of what its reader had to say.
func NewHandle(w *World, warnings []string) *Handle { return &Handle{w, warnings} }

// World returns the world.
func (h *Handle) World() *World { return h.world }

// Warnings returns what the reader had to say.
func (h *Handle) Warnings() []string { return h.warnings }
