package pbrt

import (
	"errors"
	"io/fs"
	"slices"
	"strings"

	"github.com/metrolight/metrolight/scene/internal/source"
)

// file is a parsed file.
type file struct {
	statements []*statement
	end        source.Pos
	size       int // statements, with those of included files
}

// document is a file and all that it includes.
type document struct {
	assets *assets
	files  []*file // in the order in which they are first named
	byPath map[string]*file
	open   []string // the chain of files being parsed
	parsed int      // statements, each counted once

	film       string // the type of the last Film
	worldEnd   bool
	incomplete bool // an included file is missing
}

func parse(assets *assets, path string) (*document, error) {
	text, err := assets.files.ReadText(path)
	if err != nil {
		return nil, err
	}
	d := &document{assets: assets, byPath: map[string]*file{}}
	_, err = d.parseFile(path, text)
	return d, err
}

func (d *document) root() *file { return d.files[0] }

func (d *document) isV3() bool { return d.film == "image" || d.film == "" && d.worldEnd }

func (d *document) parseFile(path string, text []byte) (*file, error) {
	f := &file{}
	d.files, d.byPath[path], d.open = append(d.files, f), f, append(d.open, path)
	l := newLexer(path, text)
	for l.kind != endOfFile {
		s, err := l.statement()
		if err != nil {
			return nil, err
		}
		switch s.directive.name {
		case "Include", "Import":
			if err := d.include(f, s); err != nil {
				return nil, err
			}
		case "Film":
			d.film = s.names[0]
		case "WorldEnd":
			d.worldEnd = true
		}
		f.statements = append(f.statements, s)
		f.size++
		d.parsed++
	}
	f.end, d.open = l.pos(), d.open[:len(d.open)-1]
	return f, nil
}

// include links s, a statement of parent, to the file that it names.
func (d *document) include(parent *file, s *statement) error {
	path, err := d.assets.resolve(s.pos, s.names[0])
	if errors.Is(err, fs.ErrNotExist) { // go on, to find what else is missing
		s.file, d.incomplete = &file{}, true
		return nil
	}
	if err != nil {
		return s.pos.Errorf("%w", err)
	}
	if i := slices.Index(d.open, path); i >= 0 {
		return s.pos.Errorf("%s cycle: %s -> %s", s.directive.name, strings.Join(d.open[i:], " -> "), path)
	}
	if len(d.open) > maxIncludeDepth {
		return s.pos.Errorf("files are included more than %d deep", maxIncludeDepth)
	}
	if s.file = d.byPath[path]; s.file == nil {
		text, err := d.assets.files.ReadText(path)
		if err != nil {
			return s.pos.Errorf("%w", err)
		}
		if s.file, err = d.parseFile(path, text); err != nil {
			return err
		}
	}
	if parent.size += s.file.size; parent.size > d.parsed+maxRepeats {
		return s.pos.Errorf("files that are included again repeat more than %d directives; use ObjectInstance", maxRepeats)
	}
	return nil
}
