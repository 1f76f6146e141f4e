package estimator

import (
	"github.com/metrolight/metrolight/render/internal/manifold"
	"github.com/metrolight/metrolight/render/internal/merging"
	"github.com/metrolight/metrolight/render/internal/reuse"
	"github.com/metrolight/metrolight/render/internal/stepmap"
	"github.com/metrolight/metrolight/render/internal/tuning"
)

// Besides what its picture and its larger mechanisms say, an Estimator takes about so many bytes at most.
const (
	roundBytes = 6 << 20 // for the candidates of a round and the guides

	// The grids of splitting and of the noise estimate grow with the film, up to a limit.
	gridBytes, mostGridBytes = 128, 8 << 20

	threadBytes = 256 << 10
	depthBytes  = 7 << 10 // a thread, for the vertices and the contributions of each depth
)

// Bytes returns about the most memory that New, its rounds and one call of Develop take.
func (s *Settings) Bytes() int64 {
	shared, thread := roundBytes+min(s.Area()*gridBytes, mostGridBytes), threadBytes+depthBytes*int64(s.MaxDepth)
	if s.MapSteps {
		shared += s.Area() * stepmap.Bytes
	}
	if s.merges() {
		shared += merging.Bytes(s.Area()) + manifold.Bytes(s.Area())
	}
	if s.Method == tuning.Hybrid {
		thread += reuse.Bytes(s.MaxDepth)
	}
	return s.Settings.Bytes(s.Threads) + shared + int64(s.Threads)*thread
}
