package emission

import (
	"math"
	"testing"

	"github.com/metrolight/metrolight/render/internal/path"
)

func TestReservoirStaysSmallAndKeepsItsWeight(t *testing.T) {
	r := Reservoir{threshold: 1, plan: new(path.Plan)}
	const passes, each = 40, 5000
	for pass := range passes {
		var f Tally
		r.Begin(&f, (float64(pass)+0.5)/passes)
		for range each {
			if weight := f.stream.Next(1); weight > 0 {
				f.add(path.EmissionPoint{}, weight)
			}
		}
		r.Add(&f)
		r.Trim()
	}
	var sum float64
	for _, record := range r.records {
		sum += float64(record.variance)
	}
	if len(r.records) > maxRecords || math.Abs(sum/(passes*each)-1) > 0.01 {
		t.Errorf("%d finds weigh %v, want %v", len(r.records), sum, passes*each)
	}
}
