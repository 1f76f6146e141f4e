package parallel_test

import (
	"reflect"
	"testing"
	"time"

	"github.com/metrolight/metrolight/internal/system/parallel"
)

func TestRecordTimesEachTaskAndWhatLiesBetween(t *testing.T) {
	var now time.Duration
	got := parallel.Record(func() time.Duration { return now }, func() {
		now += 7
		parallel.ForRuns(5, 2, 4, func(_, from, to int) {
			now += time.Duration(to - from)
			parallel.Do(2, func() { now += 10 }, func() { now += 20 })
		})
		now += 3
	})
	const name = "parallel_test.TestRecordTimesEachTaskAndWhatLiesBetween.func2"
	want := parallel.Schedule{
		{Name: "before " + name, Tasks: []time.Duration{7}}, {Name: name, Tasks: []time.Duration{32, 32, 31}}, {Name: "the end", Tasks: []time.Duration{3}},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestReplayGivesEachTaskToTheFirstFreeCore(t *testing.T) {
	const barrier = 100
	for _, c := range []struct {
		tasks []time.Duration
		cores int
		want  time.Duration
	}{
		{[]time.Duration{1, 1, 1, 1, 4}, 1, 8},
		{[]time.Duration{1, 1, 1, 1, 4}, 2, 6 + barrier},
		{[]time.Duration{4, 1, 1, 1, 1}, 2, 4 + barrier},
		{[]time.Duration{1, 5, 2}, 64, 5 + barrier},
		{[]time.Duration{9}, 64, 9},
		{nil, 64, 0},
	} {
		if got := (&parallel.Step{Tasks: c.tasks}).Replay(c.cores, barrier); got != c.want {
			t.Errorf("%d on %d cores take %d, want %d", c.tasks, c.cores, got, c.want)
		}
	}
}
