package checkpoint

import (
	"fmt"
	"regexp"
	"strings"
)

// viewFlags finds, in the words of a Header's View, what each flag was given.
var viewFlags = []struct {
	name  string
	words *regexp.Regexp
}{
	{"--look-from", regexp.MustCompile(`from \[(.*?)\]`)},
	{"--look-at", regexp.MustCompile(`at \[(.*?)\]`)},
	{"--fov", regexp.MustCompile(`(\S+) degrees wide`)},
	{"--f-stop", regexp.MustCompile(`f-stop (\S+)`)},
	{"--focus", regexp.MustCompile(`focus (\[.*?\]|\S+)`)},
	{"--shift", regexp.MustCompile(`shift \[(.*?)\]`)},
}

// viewSettings lists the view and the crop flag by flag, with their values as a user would type them.
func (h *Header) viewSettings() (all []setting) {
	for _, flag := range viewFlags {
		value := "the default"
		if found := flag.words.FindStringSubmatch(h.View); found != nil {
			value = strings.ReplaceAll(strings.Trim(found[1], "[]"), " ", ",")
		}
		all = append(all, setting{flag.name, value})
	}
	crop := "0,0,1,1"
	if c := h.Film.Crop; c != nil {
		crop = fmt.Sprintf("%v,%v,%v,%v", c.X0, c.Y0, c.X1, c.Y1)
	}
	return append(all, setting{"--crop", crop})
}
