package source

import (
	"errors"
	"io/fs"
	"path/filepath"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Resolve returns the path of the regular file that a file in the folder dir
// means by name. If there is none, the error wraps [fs.ErrNotExist].
func (f *Files) Resolve(dir, name string) (string, error) {
	if name == "" {
		return "", errors.New("the file name is empty")
	}
	path := filepath.Clean(strings.ReplaceAll(name, `\`, "/"))
	if !filepath.IsAbs(path) {
		path = filepath.Join(dir, path)
	}
	found, err := f.find(path)
	if errors.Is(err, fs.ErrNotExist) {
		f.noteMissing(path)
		return "", Pos{File: path}.Errorf("%w", fs.ErrNotExist)
	}
	if err != nil {
		return "", err
	}
	return found, f.checkRegular(found)
}

// find returns a clean path as it is spelled on disk.
func (f *Files) find(path string) (string, error) {
	_, err := f.stat(path)
	if err == nil {
		return path, nil
	}
	dir := filepath.Dir(path)
	if errors.Is(err, fs.ErrInvalid) || dir == path {
		return "", fs.ErrNotExist
	}
	if !errors.Is(err, fs.ErrNotExist) {
		return "", fileError(path, err)
	}
	if dir, err = f.find(dir); err != nil {
		return "", err
	}
	entries, err := f.readDir(dir)
	if err != nil {
		return "", fileError(dir, err)
	}
	switch names := closest(entries, filepath.Base(path)); len(names) {
	case 0:
		return "", fs.ErrNotExist
	case 1:
		return filepath.Join(dir, names[0]), nil
	default:
		return "", Pos{File: path}.Errorf("could be %q or %q; spell it as one of them", names[0], names[1])
	}
}

// closest returns the entries that match name in the strictest way that any does.
func closest(entries []fs.DirEntry, name string) []string {
	var sameLetters, otherCase []string
	want := canonical(name)
	for _, entry := range entries {
		switch have := canonical(entry.Name()); {
		case entry.Name() == name:
			return []string{name}
		case have == want:
			sameLetters = append(sameLetters, entry.Name())
		case strings.EqualFold(have, want):
			otherCase = append(otherCase, entry.Name())
		}
	}
	if sameLetters != nil {
		return sameLetters
	}
	return otherCase
}

func canonical(name string) string {
	return string(norm.NFC.Bytes(PlainSpaces(repairUTF8([]byte(name)))))
}

// ResolveOrBeside finds a file that a model names at pos. Exporters often write paths that hold
// only on their own machine, while the file travels with the model: it is used then, with a warning.
func (f *Files) ResolveOrBeside(pos Pos, name string, log *Log) (string, error) {
	dir := filepath.Dir(pos.File)
	found, err := f.Resolve(dir, name)
	if errors.Is(err, fs.ErrNotExist) {
		if beside, err := f.Resolve(dir, name[strings.LastIndexAny(name, `/\`)+1:]); err == nil {
			log.Warnf(pos, "there is no %s, so %s is used", name, beside)
			return beside, nil
		}
	}
	return found, err
}
