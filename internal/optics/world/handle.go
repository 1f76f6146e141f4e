package world

// Handle carries a World through the public API without showing it. Package
// scene defines its Scene as a Handle, and package render converts it back.
type Handle struct {
	world       *World
	warnings    []string
	fingerprint [32]byte
}

// NewHandle returns the handle of a world, of what its reader had to say, and of what it read.
func NewHandle(w *World, warnings []string, fingerprint [32]byte) *Handle {
	return &Handle{w, warnings, fingerprint}
}

// World returns the world.
func (h *Handle) World() *World { return h.world }

// Warnings returns what the reader had to say.
func (h *Handle) Warnings() []string { return h.warnings }

// Fingerprint returns the digest of the files that the world was read from.
func (h *Handle) Fingerprint() [32]byte { return h.fingerprint }
