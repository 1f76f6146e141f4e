package probe

import (
	"github.com/metrolight/metrolight/internal/numeric/sobol"
	"github.com/metrolight/metrolight/render/internal/path"
)

// GroupLevels returns how much of the picture's light each of so many groups of lights gives, in some unit.
func (p *Probe) GroupLevels(groups int) []float64 {
	const samples = 1 << 13
	levels := make([]float64, groups)
	for i := range uint64(samples) {
		var at sobol.Block
		sobol.At(4, i).Block(&at, 0)
		id := path.SampleID{
			X: int(at[0] * float32(p.window.X)), Y: int(at[1] * float32(p.window.Y)),
			Camera: sobol.At(5, i), LightSequence: 6, First: i, Subpaths: 1,
		}
		for _, c := range p.tracer.Sample(&id, nil).Found {
			levels[c.Group] += float64(c.Level)
		}
	}
	return levels
}
