package source

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// Choose returns the index of what a user has asked for among the names that a file has. It looks for the exact
// name, then for one in another letter case, and then for a number from one. The index may be out of range.
func Choose(names []string, wanted string) int {
	number, _ := strconv.Atoi(wanted)
	return cmp.Or(
		1+slices.Index(names, wanted),
		1+slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, wanted) }),
		number,
	) - 1
}

// Quoted lists names for a message, as many as it has room for.
func Quoted(names []string) string {
	const maxListed = 12
	var words []string
	for _, name := range names[:min(len(names), maxListed)] {
		words = append(words, strconv.Quote(name))
	}
	if len(names) > maxListed {
		words = append(words, "and "+strconv.Itoa(len(names)-maxListed)+" more")
	}
	return strings.Join(words, ", ")
}
