package studio

import (
	"runtime"

	"golang.org/x/sync/errgroup"
)

// Preload calls load for every item, on all cores. It is for loaders that
// remember their results: an error is met again, in order, by whoever needs that item.
func Preload[Item, Result any](items []Item, load func(Item) (Result, error)) {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, item := range items {
		group.Go(func() error {
			_, err := load(item)
			return err
		})
	}
	_ = group.Wait()
}
