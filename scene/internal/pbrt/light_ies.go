package pbrt

import (
	"fmt"
	"path/filepath"

	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/internal/optics/photometry"
	"github.com/metrolight/metrolight/scene/internal/ies"
)

// luminaire is an IES file, made ready for lights.
type luminaire struct {
	*ies.Profile
	web *photometry.Web
}

// setWeb gives a point or spot light the intensities of its "ies" file, if it has one.
func (e *element) setWeb(l *model.Light) {
	p := e.text("ies")
	if p == nil {
		return
	}
	filter := choice(e, "iesfilter", "linear", map[string]photometry.Filter{"linear": photometry.Linear, "cubic": photometry.Cycles})
	tilt := e.float("iestilt", 0, limits{-180, 180, "from -180 to 180"})
	file := load(e, p, func(path string) (*luminaire, error) { return e.assets.luminaire(path, filter) })
	if file == nil {
		return
	}
	for _, w := range file.Warnings {
		e.warn(w.Pos, "%s", w.Message)
	}
	if file.web.Flux() == 0 {
		e.warn(p.pos, "%s gives no light", p.strings[0])
	}
	l.Web, l.Scale = file.web, l.Scale*file.Tilt.Factor(tilt)
}

func (a *assets) luminaire(path string, filter photometry.Filter) (*luminaire, error) {
	return a.luminaires.Get(fmt.Sprint(filter, " ", path), func() (*luminaire, error) {
		text, err := a.files.ReadText(path)
		if err != nil {
			return nil, err
		}
		profile, err := ies.Read(path, text)
		if err != nil {
			return nil, err
		}
		if profile.TiltFile != "" {
			if profile.Tilt, err = a.tilt(filepath.Dir(path), profile.TiltFile); err != nil {
				return nil, fmt.Errorf("the TILT of %s: %w", path, err)
			}
		}
		return &luminaire{profile, photometry.NewWeb(&profile.Table, filter)}, nil
	})
}

func (a *assets) tilt(dir, name string) (ies.Tilt, error) {
	path, err := a.files.Resolve(dir, name)
	if err != nil {
		return ies.Tilt{}, err
	}
	text, err := a.files.ReadText(path)
	if err != nil {
		return ies.Tilt{}, err
	}
	return ies.ReadTilt(path, text)
}

func (s *statement) namesIESFile(p *param) bool {
	return p.isOneString() && p.name == "ies" && s.directive.name == "LightSource"
}
