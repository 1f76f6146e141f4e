package render

import (
	"fmt"

	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/world"
	"github.com/metrolight/metrolight/internal/system/memory"
	"github.com/metrolight/metrolight/render/internal/estimator"
	"github.com/metrolight/metrolight/scene"
)

// Size returns the size of the picture that Render would make of s, which is that of the crop window.
func (o *Options) Size(s *scene.Scene) (width, height int, err error) {
	settings, err := o.settings((*world.Handle)(s).World())
	size := settings.Film.Bounds().Size()
	return size.X, size.Y, err
}

// Memory returns about the most bytes that Render would take, besides those of the scene. Render
// returns an error if the machine, the process's control group or its limits leave less.
func (o *Options) Memory(s *scene.Scene) (int64, error) {
	settings, err := o.settings((*world.Handle)(s).World())
	if err != nil {
		return 0, err
	}
	return o.bytes(&settings), nil
}

func (o *Options) bytes(s *estimator.Settings) int64 {
	return s.Bytes() + o.finish(&s.Film).bytes(&s.Settings)
}

func checkMemory(f *model.Film, need int64) error {
	if err := memory.Check(need); err != nil {
		return fmt.Errorf("a film of %dx%d %w", f.Bounds().Dx(), f.Bounds().Dy(), err)
	}
	return nil
}
