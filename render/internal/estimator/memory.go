package estimator

import (
	"github.com/metrolight/metrolight/internal/optics/camera"
	"github.com/metrolight/metrolight/render/internal/film"
	"github.com/metrolight/metrolight/render/internal/path"
)

// Besides its film, an Estimator takes about so many bytes at most.
const (
	pictureBytes = 12 // a pixel, for what Develop returns
	pilotBytes   = 12 // a pixel, for the old pilot, the new one and its cells, once they are one pixel each

	gatherBytes     = 320 // a gather subpath, for its point as a task makes it and as it is indexed
	gathersPerPixel = 8   // in a round

	roundBytes = 6 << 20 // for the candidates of a round and the guides

	// The grids of splitting and of the noise estimate grow with the film, up to a limit.
	gridBytes, mostGridBytes = 128, 8 << 20

	workerBytes = 256 << 10 // a thread
	tailBytes   = 256 << 10 // a thread, for each depth at which the tails of a batch are shared
	depthBytes  = 6 << 10   // a thread, for the vertices and the contributions of each depth
)

// Bytes returns about the most memory that New, its rounds and one call of Develop take.
func (s *Settings) Bytes() int64 {
	pixels, threads := s.area(), int64(s.Threads)
	var optional int64
	if s.merges() {
		optional = gatherBytes * min(gathersPerPixel*pixels, maxGatherSamples)
	}
	if s.Method == Hybrid {
		optional += threads * tailBytes * int64(min(s.MaxDepth, path.MaxSharedDepth))
	}
	return optional + s.filmBytes(s.Threads) + s.ExtraBytes() + pixels*(pictureBytes+pilotBytes) + roundBytes + min(pixels*gridBytes, mostGridBytes) +
		threads*(workerBytes+depthBytes*int64(s.MaxDepth))
}

// SumBytes is like Bytes, for NewSum.
func (s *Settings) SumBytes() int64 {
	return s.filmBytes(1) + s.ExtraBytes() + s.area()*(pictureBytes+pilotBytes)
}

func (s *Settings) area() int64 {
	size := s.Film.Bounds().Size()
	return int64(size.X) * int64(size.Y)
}

func (s *Settings) filmBytes(writers int) int64 {
	return film.Bytes(film.NewLayout(&s.Film, camera.HasSurround(&s.Camera)), writers)
}
