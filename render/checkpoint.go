package render

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"syscall"
	"time"

	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/internal/system/atomicfile"
	"github.com/metrolight/metrolight/mlt"
	"github.com/metrolight/metrolight/render/internal/checkpoint"
	"github.com/metrolight/metrolight/render/internal/estimator"
	"github.com/metrolight/metrolight/render/internal/film"
	"github.com/metrolight/metrolight/render/internal/picture"
	"github.com/metrolight/metrolight/scene"
)

// Checkpoint keeps a render in a file, so that it can be carried on later.
//
// If the file exists, the render starts from it, and its limits count the work and
// the time that the file holds. With no limit on Time, the picture is exactly that
// of a render left alone. A file that is damaged, or comes from another scene or
// from options that give another picture, is an error, and is left as it is.
// A Mutation is known by how it prints with %#v. It is also an error if another render,
// in any process, is using the file.
//
// If an earlier release made the file, and the scene has been given another look since, the
// two looks are not blended. The file is renamed, and the render starts afresh.
type Checkpoint struct {
	// Path is replaced at intervals, on cancellation and at the end.
	Path string

	// Every is the interval. The default is a minute, or as much longer as keeps
	// saving, with the call of Saved, under 2% of the time.
	Every time.Duration

	// Saved, if set, is called at each interval, like Options.Progress. If err is
	// not nil, the file is as it was before, and the render goes on.
	Saved func(p Progress, err error)

	// Found, if set, is called before the first round if the file exists.
	Found func(Found)
}

// Found says what a checkpoint held, and what became of it.
type Found struct {
	SamplesPerPixel float64
	Elapsed         time.Duration

	// SetAside is the new name of a file that has an earlier look, and is not resumed. The rest is then zero.
	SetAside string
}

// ErrNotSaved is wrapped by the error of a render that could not write its last checkpoint.
var ErrNotSaved = errors.New("the checkpoint was not saved")

const (
	extraByteTime = 3 * time.Nanosecond // to save a byte of the halves or the features

	defaultInterval = time.Minute
	savingShare     = 60 // by default, saving takes at most one part in this many
)

// checkpointer keeps the checkpoint of one render.
type checkpointer struct {
	Checkpoint
	header    checkpoint.Header // as last saved
	estimator *estimator.Estimator

	rounds  int64         // that the file holds
	last    time.Time     // when the interval began
	saving  time.Duration // what a save takes
	pausing time.Duration // the same, with the call of Saved
}

// resume brings e to where the checkpoint is, if there is one yet.
func resume(s *scene.Scene, o *Options, settings *estimator.Settings, e *estimator.Estimator) (*checkpointer, error) {
	k := &checkpointer{Checkpoint: o.Checkpoint, header: newHeader(s, o, settings), estimator: e}
	if err := k.read(); err != nil {
		return nil, err
	}
	// A disk that is full now may have room later.
	if err := atomicfile.CheckCheckpoint(k.Path); err != nil && !errors.Is(err, syscall.ENOSPC) && !errors.Is(err, syscall.EDQUOT) {
		return nil, err
	}
	if o.Time > 0 {
		k.saving = film.ForecastSave(k.Path, e.Size()) + time.Duration(e.ExtraBytes(1))*extraByteTime
	}
	k.rounds, k.last = e.Own().Rounds, time.Now()
	return k, nil
}

func (k *checkpointer) read() error {
	var found Found
	switch err := checkpoint.Read(k.Path, k.accept, k.estimator.Restore); {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case errors.Is(err, checkpoint.ErrEarlierLook):
		if found.SetAside, err = setAside(k.Path); err != nil {
			return fmt.Errorf("%s: %w, and it cannot be renamed: %w", k.Path, checkpoint.ErrEarlierLook, err)
		}
	case err != nil:
		return err
	default:
		found = Found{SamplesPerPixel: samplesPerPixel(k.estimator), Elapsed: k.header.Elapsed}
	}
	if k.Found != nil {
		k.Found(found)
	}
	return nil
}

// setAside gives a file a name that is free, and that a pattern for its old extension does not match.
func setAside(path string) (string, error) {
	name := path + ".old-look"
	for n := 2; ; n++ {
		if _, err := os.Lstat(name); err != nil {
			return name, errors.Unwrap(os.Rename(path, name))
		}
		name = fmt.Sprint(path, ".old-look-", n)
	}
}

func newHeader(s *scene.Scene, o *Options, e *estimator.Settings) checkpoint.Header {
	mutation := fmt.Sprintf("%#v", e.Mutation)
	if mutation == fmt.Sprintf("%#v", mlt.Adaptive{}) {
		mutation = "the default"
	}
	origin := (*world.Handle)(s).Provenance()
	return checkpoint.Header{
		Scene: fmt.Sprintf("%x", origin.Files), Revision: revisionOn(&e.Film, &e.Camera, origin.Revision), Staging: origin.Staging,
		Integrator: string(cmp.Or(o.Integrator, MLT)), ChainsOnly: o.ChainsOnly || e.Published != nil, Unbiased: o.Unbiased,
		Mutation: mutation, View: o.View.describe(), MinDepth: e.MinDepth, MaxDepth: e.MaxDepth, Seed: e.Seed, Transparent: e.Transparent,
		Shard: int(e.Shard.Index) + 1, Shards: int(e.Shard.Count), Film: checkpoint.FilmOf(&e.Film), Projection: e.Camera.Projection,
	}
}

func (k *checkpointer) accept(saved *checkpoint.Header) error {
	err := saved.Match(&k.header)
	if (err == nil || errors.Is(err, checkpoint.ErrEarlierLook)) && saved.Shard != k.header.Shard {
		return fmt.Errorf("the checkpoint belongs to shard %d, not %d", saved.Shard, k.header.Shard)
	}
	if err != nil {
		return fmt.Errorf("the checkpoint belongs to another render: %w", err)
	}
	k.header.Elapsed, k.header.Finished, k.header.Masks = saved.Elapsed, saved.Finished, saved.Masks
	return keepAsSaved(&k.estimator.Settings, saved)
}

// keepAsSaved has a picture keep the light groups and the masks that a checkpoint has, though they were not asked for again.
func keepAsSaved(s *picture.Settings, saved *checkpoint.Header) error {
	if s.Keep.Lights > 0 && saved.LightGroups == 0 {
		return errors.New("the checkpoint has no light groups, and its light cannot be divided afterwards: resume without them, or start another")
	}
	before := s.ExtraBytes(s.Threads)
	s.Keep.Lights = saved.LightGroups
	for kind, has := range saved.Masks {
		s.Keep.Masks[kind] = s.Keep.Masks[kind] || has
	}
	if after := s.ExtraBytes(s.Threads); after > before {
		return checkMemory(&s.Film, after)
	}
	return nil
}

// tick saves the render if it is time to, and the end is not about to do so anyway.
func (k *checkpointer) tick(p Progress) {
	interval := cmp.Or(k.Every, max(defaultInterval, savingShare*k.pausing))
	if time.Since(k.last) < interval || p.Done > 0 && p.Left <= min(2*max(k.saving, k.pausing), interval) {
		return
	}
	start := time.Now()
	err := k.save(p.Elapsed, false)
	k.saving = time.Since(start)
	if k.Saved != nil {
		k.Saved(p, err)
	}
	k.last, k.pausing = time.Now(), time.Since(start)
}

// finish saves the render, unless the file has all of it already.
func (k *checkpointer) finish(elapsed time.Duration, finished bool) error {
	if k.rounds == k.estimator.Own().Rounds && finished == k.header.Finished && k.header.Masks == k.estimator.HasMasks() {
		return nil
	}
	return k.save(elapsed, finished)
}

// save counts its own time as spent, so that a render that has used its time up stays finished.
func (k *checkpointer) save(elapsed time.Duration, finished bool) error {
	header := k.header
	header.Elapsed, header.Finished = elapsed+k.saving, finished
	header.LightGroups, header.Masks = len(k.estimator.LightNames()), k.estimator.HasMasks()
	if err := checkpoint.Write(k.Path, &header, k.estimator.Save); err != nil {
		return fmt.Errorf("%w: %w", ErrNotSaved, err)
	}
	k.header, k.rounds = header, k.estimator.Own().Rounds
	return nil
}
