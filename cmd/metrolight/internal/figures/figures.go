// Package figures reproduces the classic experiments on Metropolis sampling, as
// pictures with their numbers. Every sample comes from the public packages: the
// figures of the textbook's parabola from mlt, and the rest from sampling.
//
// Each is a function from an experiment (a random source and some sizes) to a
// figureResult (charts, a table and a finding). The catalogue lists them.
package figures

import (
	"context"
	"errors"
	"fmt"
	"image/gif"
	"io"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"text/tabwriter"

	"golang.org/x/sync/errgroup"

	"github.com/metrolight/metrolight/internal/system/atomicfile"
)

// Names returns the name of every figure.
func Names() []string { return mapSlice(catalogue(), func(f figure) string { return f.name }) }

// List writes the name and title of every figure, one to a line.
func List(w io.Writer) error {
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, f := range catalogue() {
		fmt.Fprintf(columns, "%s\t%s\n", f.name, f.title)
	}
	return columns.Flush()
}

// Write makes the figures and their index page, and reports each file's path to
// progress. If it is cut short, the index has those that were finished.
// The numbers depend on the options alone, and not on the number of cores.
func Write(ctx context.Context, o Options, progress io.Writer) error {
	jobs, err := o.plan()
	if err != nil {
		return err
	}
	index := filepath.Join(o.Dir, "index.html")
	if err := atomicfile.Check(index); err != nil {
		return err
	}

	made := make([]bool, len(jobs))
	var reporting sync.Mutex
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, j := range jobs {
		group.Go(func() error {
			if err := j.write(ctx, o); err != nil {
				return fmt.Errorf("figure %s: %w", j.name, err)
			}
			made[i] = true
			reporting.Lock()
			defer reporting.Unlock()
			_, err := fmt.Fprintln(progress, o.path(j.name, o.Format))
			return err
		})
	}
	if err = group.Wait(); !slices.Contains(made, true) {
		return err
	}
	isNew := func(name string) bool {
		i := slices.IndexFunc(jobs, func(j job) bool { return j.name == name })
		return i >= 0 && made[i]
	}
	if err = errors.Join(err, atomicfile.Write(index, func(w io.Writer) error { return writeIndex(w, o, isNew) })); err != nil {
		return err
	}
	_, err = fmt.Fprintln(progress, index)
	return err
}

// path returns where a figure's file of some kind goes.
func (o Options) path(name, extension string) string {
	return filepath.Join(o.Dir, name+"."+extension)
}

// perform runs the job's experiment. Every figure begins with the same random
// stream, so that two which differ only in length show the same chain.
func (j job) perform(ctx context.Context, seed uint64) (*figureResult, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return j.run(experiment{ctx, j.heading(), seed, stream(seed, 0), j.sizes, j.changes, j.target})
}

// write makes the job's files. Its record goes first and comes back last, so that it never describes another run's picture.
func (j job) write(ctx context.Context, o Options) error {
	s, err := j.perform(ctx, o.Seed)
	if err != nil {
		return err
	}
	if err := o.removeRecord(j.name); err != nil {
		return err
	}
	if err := atomicfile.Write(o.path(j.name, o.Format), func(w io.Writer) error { return s.charts.Encode(w, o.Format, j.heading()) }); err != nil {
		return err
	}
	if s.animation != nil {
		if err := atomicfile.Write(o.path(j.name, "gif"), func(w io.Writer) error { return gif.EncodeAll(w, s.animation) }); err != nil {
			return err
		}
	}
	if err := atomicfile.Write(o.path(j.name, "csv"), s.table.write); err != nil {
		return err
	}
	return o.writeRecord(j, s)
}
