// Package frames has the numbers of an animation's frames, their times, the names of their files, and
// the test of whether those are whole.
package frames

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Max is the highest number of a frame, and Blender's. The lowest is its negative.
const Max = 1048574

// List is the numbers of some frames, in rising order.
type List []int

var span = regexp.MustCompile(`^(-?\d{1,9})(?:(?:-|\.\.)(-?\d{1,9})(?:x([1-9]\d{0,8}))?)?$`)

// Parse reads numbers and ranges with commas between them. A range may have a step, as in "1-9x2", and may be written "1..9".
func Parse(text string) (List, error) {
	var list List
	for word := range strings.SplitSeq(strings.ReplaceAll(text, " ", ""), ",") {
		match := span.FindStringSubmatch(word)
		if match == nil {
			return nil, errors.New("want frames such as 1-120, 7, 1-120x2 or 1-10,50-60, or all")
		}
		number := func(text string, otherwise int) int {
			if n, err := strconv.Atoi(text); err == nil {
				return n
			}
			return otherwise
		}
		first := number(match[1], 0)
		last := number(match[2], first)
		if first > last {
			return nil, fmt.Errorf("the range %s ends before it starts", word)
		}
		if first < -Max || last > Max {
			return nil, fmt.Errorf("frames must be between %d and %d", -Max, Max)
		}
		list = list.Union(Range(first, last, number(match[3], 1)))
	}
	return list, nil
}

// Range returns the frames from first to last, a positive step apart.
func Range(first, last, step int) (list List) {
	for n := first; n <= last; n += step {
		list = append(list, n)
	}
	return list
}

// Union returns the frames that are in either list.
func (l List) Union(other List) List {
	both := slices.Concat(l, other)
	slices.Sort(both)
	return slices.Compact(both)
}

// String returns a short text that Parse reads as l.
func (l List) String() string {
	var words []string
	for len(l) > 0 {
		n := 1 // frames that are evenly spaced
		for n < len(l) && l[n]-l[n-1] == l[1]-l[0] {
			n++
		}
		word := strconv.Itoa(l[0])
		switch {
		case n > 1 && l[1] == l[0]+1:
			word += fmt.Sprint("-", l[n-1])
		case n > 2:
			word += fmt.Sprintf("-%dx%d", l[n-1], l[1]-l[0])
		default:
			n = 1
		}
		words, l = append(words, word), l[n:]
	}
	return strings.Join(words, ",")
}

// Part returns one of count parts, from one. It takes every so many frames, so that each part has its share of the slow ones.
func (l List) Part(index, count int) (part List) {
	for i := index - 1; i < len(l); i += count {
		part = append(part, l[i])
	}
	return part
}

// Spread returns up to count frames, which must be at least two: the first and the last, and those
// nearest after even steps between them. It depends only on those frames, and not on which others there are.
func (l List) Spread(count int) (spread List) {
	for i := 0; i < count && len(l) > 0; i++ {
		at, _ := slices.BinarySearch(l, l[0]+(l[len(l)-1]-l[0])*i/(count-1))
		spread = append(spread, l[at])
	}
	return slices.Compact(spread)
}
