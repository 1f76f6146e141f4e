package main

import (
	"fmt"

	"github.com/metrolight/metrolight/internal/system/atomicfile"
)

// A use is a file, and what a command takes it for.
type use struct{ path, role string }

func usesOf(role string, paths ...string) (uses []use) {
	for _, path := range paths {
		if path != "" {
			uses = append(uses, use{path, role})
		}
	}
	return uses
}

// checkOverwrites reports a file that would be written twice, or that is both read and
// written, by whatever path or link. Package atomicfile guards the checkpoints of other renders.
func checkOverwrites(read, written []use) error {
	for i, w := range written {
		for _, others := range [][]use{read, written[:i]} {
			for _, other := range others {
				if atomicfile.SameFile(other.path, w.path) {
					return clash(other, w)
				}
			}
		}
	}
	return nil
}

func clash(a, b use) error {
	name := b.path
	if a.path != b.path {
		name += ", which is " + a.path + ","
	}
	if a.role == b.role {
		return fmt.Errorf("%s is named twice as %s", name, a.role)
	}
	return fmt.Errorf("%s cannot be both %s and %s", name, a.role, b.role)
}
