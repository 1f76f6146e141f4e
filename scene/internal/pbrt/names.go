package pbrt

import (
	"cmp"
	"path"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/metrolight/metrolight/internal/optics/model"
)

// label returns a parameter that is a name, or "" if there is none.
func (e *element) label(parameter string) string {
	if p := e.text(parameter); p != nil {
		return p.strings[0]
	}
	return ""
}

// ownMaterialName returns the name of the current material, if it has one.
func (e *element) ownMaterialName() string {
	if e.material.directive.name == "NamedMaterial" {
		return norm.NFC.String(e.material.kind())
	}
	return ""
}

// meshName returns the name of a shape's PLY file, without its folder and its extensions, or "" if it has no such file.
func (e *element) meshName() string {
	if e.kind() != "plymesh" {
		return ""
	}
	name := strings.TrimSuffix(path.Base(strings.ReplaceAll(e.label("filename"), `\`, "/")), ".gz")
	return norm.NFC.String(strings.TrimSuffix(name, path.Ext(name)))
}

// setNames reads the parameters that replace the names of a shape, of its material and of its light group.
func (e *element) setNames(s *model.Shape) {
	s.Name, s.MaterialName = cmp.Or(e.label("name"), s.Name), cmp.Or(e.label("materialname"), s.MaterialName)
	s.Emission = inGroup(s.Emission, e.label("lightgroup"))
}

// inGroup returns an emission, which may be nil, as it is in a light group. With no group it stays in its own.
func inGroup(emission *model.Emission, group string) *model.Emission {
	if emission == nil || group == "" {
		return emission
	}
	grouped := *emission
	grouped.Group = group
	return &grouped
}
