package film

import (
	"sync"
	"unsafe"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/system/parallel"
)

// A film that is too large to copy for each writer is cut into stripes, which are dealt to the bins in turn, so that
// a bright patch is spread over many. A writer sorts its light by bin, and adds a bin's worth at once while it holds
// that bin's lock. So no sum is atomic, and the misses of the cache overlap.
const (
	stripeRows = 8
	binCount   = 64

	// A writer adds a bin that has so many deposits if no other is at work there, and waits only when it is full.
	binEnough, binRoom = 48, 64

	binBytes = int64(unsafe.Sizeof(bins{})) // for each writer
)

// deposit is light that is yet to be added to one stripe.
type deposit struct {
	at      geom.Vec2
	colour  spectrum.RGB
	weight  float32
	stripe  uint32
	isSplat bool
}

// bins is what one writer has yet to add.
type bins struct {
	counts   [binCount]uint8
	deposits [binCount][binRoom]deposit
}

// sharing is how writers share one set of cells.
type sharing struct {
	writers []*bins // each made when it is first needed
	locks   [binCount]struct {
		sync.Mutex
		_ [120]byte // so that each has a line of the cache to itself
	}
}

// newSharing returns that of a layer, or nil if each of so many writers has cells of its own.
func newSharing(layer *sums, writers int) *sharing {
	if len(layer.fine) == writers {
		return nil
	}
	return &sharing{writers: make([]*bins, writers)}
}

// binsOf returns those of a writer, or nil if there is no sharing.
func (s *sharing) binsOf(writer int) *bins {
	if s == nil {
		return nil
	}
	if s.writers[writer] == nil {
		s.writers[writer] = new(bins)
	}
	return s.writers[writer]
}

// hold puts light in the bin of each stripe that it reaches.
func (w *Writer) hold(d deposit) {
	top, rows := w.film.rowsAt(d.at)
	for stripe := uint(top) / stripeRows; rows > 0 && int(stripe)*stripeRows < top+rows; stripe++ {
		bin := stripe % binCount
		count, lock := &w.bins.counts[bin], &w.film.sharing.locks[bin]
		d.stripe = uint32(stripe)
		w.bins.deposits[bin][*count] = d
		switch *count++; {
		case *count == binRoom:
			lock.Lock()
		case *count < binEnough || !lock.TryLock():
			continue
		}
		w.empty(w.bins, int(bin))
		lock.Unlock()
	}
}

// empty adds what is in one of some bins, to whose stripes no other writer may be adding.
func (w *Writer) empty(from *bins, bin int) {
	for i := range from.counts[bin] {
		d := &from.deposits[bin][i]
		w.spread(d, int(d.stripe)*stripeRows, (int(d.stripe)+1)*stripeRows)
	}
	from.counts[bin] = 0
}

// Flush adds what the writers of some films have left in their bins. None may be at work. It must come before any look at the sums.
func Flush(threads int, films ...*Film) {
	var shared []*Film
	for _, f := range films {
		if f != nil && f.sharing != nil {
			shared = append(shared, f)
		}
	}
	if len(shared) == 0 {
		return
	}
	parallel.For(len(shared)*binCount, threads, func(_, task int) {
		f := shared[task/binCount]
		w := Writer{film: f, samples: f.samples.writer(0), splats: f.splats.writer(0)}
		for _, from := range f.sharing.writers {
			if from != nil {
				w.empty(from, task%binCount)
			}
		}
	})
}
