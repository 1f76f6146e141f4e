package pbrt

import (
	"fmt"
	"maps"
	"slices"

	"github.com/metrolight/metrolight/internal/system/spelling"
)

// suggest returns a clause that offers the known name of which name may be a misspelling, or "".
func suggest(name string, known []string) string {
	best := spelling.Correct(name, known)
	if best == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", best)
}

func keys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
