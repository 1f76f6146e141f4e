// Package spelling finds the name that a user may have meant.
package spelling

import "strings"

// longestName bounds the work of comparing names. Only so many bytes count.
const longestName = 64

// Nearest returns the first of the known names that is fewest edits from name, ignoring case.
func Nearest(name string, known []string) (best string, edits int) {
	fold := func(s string) string { return strings.ToLower(s[:min(len(s), longestName)]) }
	for i, candidate := range known {
		if d := editDistance(fold(name), fold(candidate)); i == 0 || d < edits {
			best, edits = candidate, d
		}
	}
	return best, edits
}

// Correct returns the known name of which name may be a misspelling, or "".
func Correct(name string, known []string) string {
	best, edits := Nearest(name, known)
	if edits > 1+len(best)/3 {
		return ""
	}
	return best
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
