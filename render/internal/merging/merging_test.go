package merging

import (
	"image"
	"testing"

	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/path"
	"github.com/metrolight/metrolight/render/internal/tuning"
)

func TestGathersOfAnEarlierReleaseAreRestoredAndThenLimited(t *testing.T) {
	m := New(new(path.Plan), image.Pt(8, 8), 1)
	var saved checkpoint.State
	m.Save(&saved)
	if saved.Merging.Gathers = 9; m.Restore(&saved) == nil {
		t.Error("more gather subpaths than any release has had are accepted")
	}
	saved.Merging.Gathers = 8
	if err := m.Restore(&saved); err != nil {
		t.Fatal(err)
	}
	if m.Revise(&tuning.Survey{Samples: 1, Taken: 1}); m.Gathers() != maxGathers {
		t.Errorf("a sample has %v gather subpaths after a revision", m.Gathers())
	}
}
