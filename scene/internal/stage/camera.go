package stage

import (
	"slices"
	"strconv"

	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/source"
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

// chooseCamera gives the scene the camera, and the film, that the user has asked for.
func (b *builder) chooseCamera() error {
	names := cameraNames(b.scene)
	if b.Camera == "" {
		if len(names) > 1 {
			b.log.Warnf(b.file, "there are several cameras, and the first is used; --camera chooses from %s", source.Quoted(names))
		}
		return nil
	}
	number := 1 + source.Choose(names, b.Camera)
	switch {
	case number == 1: // the default, which is also the only camera of a file that names none
	case len(names) == 0:
		return b.file.Errorf("there is no camera %q, because the file names no cameras", b.Camera)
	case number < 1 || number > len(names):
		return b.file.Errorf("there is no camera %q: choose from %s", b.Camera, source.Quoted(names))
	default:
		chosen := &b.scene.Cameras[number-1]
		b.scene.Camera, b.scene.Film = chosen.Camera, chosen.Film
		b.note("camera %d", number)
	}
	return nil
}
