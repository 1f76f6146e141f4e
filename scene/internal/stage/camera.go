package stage

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/metrolight/metrolight/internal/optics/model"
)

// cameraNames returns a name for each camera: its own or, failing that, its number from one.
func cameraNames(s *model.Scene) []string {
	var names []string
	for i, c := range s.Cameras {
		if c.Name == "" || slices.Contains(names, c.Name) {
			c.Name = strconv.Itoa(i + 1)
		}
		names = append(names, c.Name)
	}
	return names
}

// chooseCamera looks for the exact name, then for one in another letter case, and then for a number.
func (b *builder) chooseCamera() error {
	names := cameraNames(b.scene)
	if b.Camera == "" {
		if len(names) > 1 {
			b.log.Warnf(b.file, "there are several cameras, and the first is used; --camera chooses from %s", quoted(names))
		}
		return nil
	}
	number, _ := strconv.Atoi(b.Camera)
	number = cmp.Or(
		1+slices.Index(names, b.Camera),
		1+slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, b.Camera) }),
		number,
	)
	switch {
	case number == 1: // the default, which is also the only camera of a file that names none
	case len(names) == 0:
		return b.file.Errorf("there is no camera %q, because the file names no cameras", b.Camera)
	case number < 1 || number > len(names):
		return b.file.Errorf("there is no camera %q: choose from %s", b.Camera, quoted(names))
	default:
		chosen := &b.scene.Cameras[number-1]
		b.scene.Camera, b.scene.Film = chosen.Camera, chosen.Film
		b.note("camera %d", number)
	}
	return nil
}

func quoted(names []string) string {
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
