package pbrt

import (
	"errors"
	"io/fs"

	"github.com/metrolight/metrolight/internal/imaging/spectrum"
	"github.com/metrolight/metrolight/scene/internal/source"
)

// missingFiles returns an error for each file that the document names and that is not there.
func (d *document) missingFiles() (missing []error) {
	seen := map[string]bool{}
	check := func(pos source.Pos, name string) {
		if _, err := d.assets.resolve(pos, name); errors.Is(err, fs.ErrNotExist) && !seen[name] {
			missing, seen[name] = append(missing, pos.Errorf("%w", err)), true
		}
	}
	for _, f := range d.files {
		for _, s := range f.statements {
			if s.file != nil {
				check(s.pos, s.names[0])
			}
			for i := range s.params {
				if p := &s.params[i]; s.namesFile(p) {
					check(p.pos, p.strings[0])
				}
			}
		}
	}
	return missing
}

// withAllMissing turns the error of one missing file into that of all of them, so that a user can fetch them in one go.
func (d *document) withAllMissing(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		if all := d.missingFiles(); len(all) > 1 {
			return errors.Join(all...)
		}
	}
	return err
}

// namesFile reports whether p, a parameter of s, is the name of a file.
func (s *statement) namesFile(p *param) bool {
	return s.namesMesh(p) || s.namesModel(p) || s.namesImage(p) || s.namesVolume(p) || s.namesLensFile(p) || s.namesIESFile(p) || namesSpectrumFile(p)
}

func (s *statement) namesVolume(p *param) bool {
	return p.isOneString() && p.name == "filename" && s.directive.name == "MakeNamedMedium"
}

func (s *statement) namesLensFile(p *param) bool {
	return p.isOneString() && s.kind() == "realistic" && (p.name == "lensfile" || p.name == "aperture" && apertureShapes[p.strings[0]] == nil)
}

func namesSpectrumFile(p *param) bool {
	if p.typ != typeSpectrum || len(p.strings) != 1 {
		return false
	}
	_, builtIn := spectrum.Named(p.strings[0])
	return !builtIn
}
