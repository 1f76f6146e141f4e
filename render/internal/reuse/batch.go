package reuse

import (
	"slices"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/render/internal/path"
)

// Batch shares tails among some neighbouring samples of one Tracer.
type Batch struct {
	store
	recorder recorder
	group    group
	order    []feature
}

// NewBatch returns an empty Batch for the samples of a tracer in a scene.
func NewBatch(s *path.Scene, t *path.Tracer) *Batch {
	b := &Batch{store: newStore(s.World.Sensor)}
	b.recorder = newRecorder(&b.store, s, t)
	b.group = group{store: &b.store, plan: t.Plan, tracer: t, lights: s.Lights}
	return b
}

// Bytes returns about the most memory that a Batch takes, for paths of some depth.
func Bytes(maxDepth int) int64 { return 256 << 10 * int64(min(maxDepth, path.MaxSharedDepth)) }

// Reset empties b and keeps its memory.
func (b *Batch) Reset() { b.reset() }

// Observer returns what is to follow the tracer's next sample, or nil if its plan shares nothing.
func (b *Batch) Observer() path.Observer {
	if b.recorder.begin(); b.recorder.plan.Spread == 0 {
		return nil
	}
	return &b.recorder
}

// NoReceiver is the Receiver of a sample that has none.
const NoReceiver = -1

// Receiver returns the number of the last sample's receiver.
func (b *Batch) Receiver() int32 {
	if !b.recorder.receives {
		return NoReceiver
	}
	return int32(len(b.receivers) - 1)
}

// The work of sharing.
const (
	receiverWork       path.Work = 8 // with the recording of its tail
	linkWork           path.Work = 1 // which is less than another shadow ray's, since those of a block meet the same nodes
	evaluationsPerWork int       = 2 // of a BSDF
)

// Share shares the tails among the receivers. It returns the work that it took, in all and for each receiver.
func (b *Batch) Share() (work, each path.Work) {
	if len(b.receivers) == 0 {
		return 0, 0
	}
	b.cluster()
	b.gains = slices.Grow(b.gains[:0], len(b.receivers)*b.slots)[:len(b.receivers)*b.slots]
	clear(b.gains)
	g := &b.group
	g.rays, g.evaluations = 0, 0
	for from := 0; from < len(b.order); from += maxGroup {
		g.gather(b.order[from:min(from+maxGroup, len(b.order))])
		for owner, r := range g.members[:g.size] {
			for i := r.first; i < r.last; i++ {
				g.share(owner, &b.tails[i])
			}
		}
	}
	receivers := path.Work(len(b.receivers))
	work = path.Work(g.rays)*linkWork + path.Work(g.evaluations/evaluationsPerWork) + receivers*receiverWork
	return work, work / receivers
}

// Gain returns what Share has added to the pixel of a receiver, which may be negative.
func (b *Batch) Gain(receiver int32) spectrum.RGB { return b.receivers[receiver].gain }

// Itemise has Share divide each gain among so many slots, by the slot of each [light.Group]. There may be none.
func (b *Batch) Itemise(slotOf []uint8, slots int) { b.slotOf, b.slots = slotOf, slots }

// Gains returns the Gain of a receiver by slot. They are good until the next Share.
func (b *Batch) Gains(receiver int32) []spectrum.RGB {
	return b.gains[int(receiver)*b.slots:][:b.slots]
}
