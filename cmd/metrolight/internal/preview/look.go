package preview

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"

	"github.com/metrolight/metrolight/internal/imaging/picture"
	"github.com/metrolight/metrolight/render"
)

// Look is what a page may choose that changes no sample.
type Look struct {
	Exposure     float64         `json:"exposure"`
	AutoExposure bool            `json:"auto_exposure"`
	Tonemap      picture.Tonemap `json:"tonemap"`
	Denoise      bool            `json:"denoise"`
	Lights       render.Gains    `json:"lights"` // is shared among copies, and so never changed
}

// LookFlags names the flags that a Look stands for.
var LookFlags = []string{"exposure", "auto-exposure", "tonemap", "denoise", "light"}

// Screen returns the part of l that is for a screen, a PNG or a JPEG.
func (l Look) Screen() picture.Look {
	return picture.Look{Exposure: l.Exposure, AutoExposure: l.AutoExposure, Tonemap: l.Tonemap}
}

// Flags returns those of "metrolight render" and "metrolight merge" that give the look.
func (l Look) Flags() (flags []string) {
	if l.AutoExposure {
		flags = append(flags, "--auto-exposure")
	}
	if l.Exposure != 0 {
		flags = append(flags, fmt.Sprint("--exposure=", l.Exposure))
	}
	if l.Tonemap != "" && l.Tonemap != picture.Clip {
		flags = append(flags, "--tonemap="+string(l.Tonemap))
	}
	if l.Denoise {
		flags = append(flags, "--denoise")
	}
	for _, name := range slices.Sorted(maps.Keys(l.Lights)) {
		if c := l.Lights[name]; c[0] == c[1] && c[1] == c[2] {
			flags = append(flags, fmt.Sprintf("--light=%s=%v", name, c[0]))
		} else {
			flags = append(flags, fmt.Sprintf("--light=%s=%v,%v,%v", name, c[0], c[1], c[2]))
		}
	}
	return flags
}

// forGroups returns l with only the gains that change one of some light groups, each under that group's own
// name. A viewer's groups come and go with its sky and its sun, and a flag may spell a name as the scene does.
func (l Look) forGroups(groups []string) Look {
	gains := render.Gains{}
	for name, gain := range l.Lights {
		for _, group := range groups {
			if gain != [3]float64{1, 1, 1} && (render.Gains{name: gain}).Check([]string{group}) == nil {
				gains[group] = gain
			}
		}
	}
	l.Lights = gains
	return l
}

// with returns l with what a query says. A picture is denoised only if the query asks for that.
func (l Look) with(query url.Values) (_ Look, err error) {
	if text := query.Get("exposure"); text != "" {
		if l.Exposure, err = strconv.ParseFloat(text, 64); err != nil {
			return l, fmt.Errorf("the exposure %q is not a number", text)
		}
	}
	if text := query.Get("auto_exposure"); text != "" {
		l.AutoExposure = text == "true"
	}
	if text := query.Get("tonemap"); text != "" {
		l.Tonemap = picture.Tonemap(text)
	}
	if text := query.Get("lights"); text != "" {
		if l.Lights = nil; json.Unmarshal([]byte(text), &l.Lights) != nil {
			return l, fmt.Errorf(`the lights %q are not gains by name, such as {"sun": [2, 2, 2]}`, text)
		}
	}
	l.Denoise = query.Get("denoise") == "true"
	return l, l.Screen().Check()
}

// chooseLook keeps what a page has chosen, for other pages and for the files.
func (s *Server) chooseLook(r Request) (err error) {
	s.change(func() {
		look, groups := s.look, s.frame.lightNames()
		look.Lights = nil
		if err = Decode(r, &look); err == nil {
			err = cmp.Or(look.Screen().Check(), look.Lights.Check(groups))
		}
		if err != nil {
			return
		}
		if changed := look.Lights; len(changed) == 0 {
			look.Lights = s.look.Lights
		} else {
			look.Lights = s.look.forGroups(groups).Lights
			maps.Copy(look.Lights, changed)
			look = look.forGroups(groups)
		}
		s.look = look
	})
	return err
}
