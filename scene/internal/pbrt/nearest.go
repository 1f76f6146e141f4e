package pbrt

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// longestName bounds the work of comparing names. Only so many bytes count.
const longestName = 64

// nearest returns the first of the known names that is fewest edits from name, ignoring case.
func nearest(name string, known []string) (best string, edits int) {
	fold := func(s string) string { return strings.ToLower(s[:min(len(s), longestName)]) }
	for i, candidate := range known {
		if d := editDistance(fold(name), fold(candidate)); i == 0 || d < edits {
			best, edits = candidate, d
		}
	}
	return best, edits
}

// suggest returns a clause that offers the known name of which name may be a misspelling, or "".
func suggest(name string, known []string) string {
	best, edits := nearest(name, known)
	if best == "" || edits > 1+len(best)/3 {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", best)
}

// editDistance is Levenshtein's distance, by the Wagner–Fischer recurrence on one row.
func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}

func keys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
