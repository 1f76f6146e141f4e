package ply

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/metrolight/metrolight/scene/internal/source"
)

const (
	endHeader = "end_header"
	maxHeader = 1 << 20 // bytes
)

type format uint8

const (
	ascii format = iota + 1
	littleEndian
	bigEndian
)

var formats = map[string]format{"ascii": ascii, "binary_little_endian": littleEndian, "binary_big_endian": bigEndian}

// scalar is a type of number: how its bits are read, and how many bytes it takes.
type scalar struct {
	class class
	size  uint8
}

type class uint8

const (
	unsigned class = iota
	signed
	floating
)

var scalars = map[string]scalar{
	"char": {signed, 1}, "int8": {signed, 1}, "uchar": {unsigned, 1}, "uint8": {unsigned, 1},
	"short": {signed, 2}, "int16": {signed, 2}, "ushort": {unsigned, 2}, "uint16": {unsigned, 2},
	"int": {signed, 4}, "int32": {signed, 4}, "uint": {unsigned, 4}, "uint32": {unsigned, 4},
	"int64": {signed, 8}, "uint64": {unsigned, 8},
	"float": {floating, 4}, "float32": {floating, 4}, "double": {floating, 8}, "float64": {floating, 8},
}

type header struct {
	format   format
	elements []element
	vertices int
	size     int // in bytes
	comments []string
	warnings []source.Warning
}

// items returns how many items follow the header.
func (h *header) items() (n int) {
	for _, e := range h.elements {
		if len(e.properties) > 0 {
			n += e.count
		}
	}
	return n
}

// textures returns the images that comments name, as MeshLab and most scanners write them.
func (h *header) textures() (names []string) {
	for _, comment := range h.comments {
		if keyword, name, _ := strings.Cut(strings.ReplaceAll(comment, "\t", " "), " "); strings.EqualFold(keyword, "TextureFile") && name != "" {
			names = append(names, strings.Trim(name, `" `))
		}
	}
	return names
}

type element struct {
	name       string
	count      int
	properties []property
}

type property struct {
	name   string
	value  scalar
	length scalar // of a list; otherwise zero
}

func (p *property) isList() bool { return p.length.size != 0 }

// find returns the places of the named scalar properties, or nil if any is missing.
func (e *element) find(names ...string) []int {
	places := make([]int, len(names))
	for i, name := range names {
		places[i] = slices.IndexFunc(e.properties, func(p property) bool { return p.name == name && !p.isList() })
		if places[i] < 0 {
			return nil
		}
	}
	return places
}

// findAny returns the places of the first of some sets of properties that is there, or nil.
func (e *element) findAny(sets [][]string) []int {
	for _, names := range sets {
		if places := e.find(names...); places != nil {
			return places
		}
	}
	return nil
}

// indexList returns the place of the list of vertex indices, or −1.
func (e *element) indexList() int {
	return slices.IndexFunc(e.properties, func(p property) bool {
		return p.isList() && (p.name == "vertex_indices" || p.name == "vertex_index")
	})
}

func parseHeader(name string, data []byte) (*header, error) {
	h, pos, started := &header{}, source.Pos{File: name}, false
	for line := range bytes.Lines(data[:min(len(data), maxHeader)]) {
		pos.Line++
		h.size += len(line)
		text := strings.TrimSpace(strings.TrimPrefix(string(source.PlainSpaces(line)), "\uFEFF"))
		words := strings.Fields(text)
		var err error
		switch {
		case len(words) == 0:
		case !started && !strings.EqualFold(words[0], "ply"):
			err = errors.New(`not a PLY file: it does not start with "ply"`)
		case !started:
			started = true
		case words[0] == endHeader:
			if err = h.check(); err == nil {
				return h, nil
			}
		case words[0] == "comment" || words[0] == "obj_info":
			h.comments = append(h.comments, strings.TrimSpace(text[len(words[0]):]))
		case words[0] == "format":
			err = h.setFormat(words[1:])
		case words[0] == "element":
			err = h.addElement(words[1:])
		case words[0] == "property" && len(h.elements) == 0:
			err = errors.New("a property comes before any element")
		case words[0] == "property":
			err = h.elements[len(h.elements)-1].addProperty(words[1:])
		default:
			h.addStrayLine(pos, text)
		}
		if err != nil {
			return nil, pos.Errorf("%w", err)
		}
	}
	return nil, pos.Errorf("the PLY header has no %s", endHeader)
}

// addStrayLine takes a line with no keyword for a comment, which is what some old exporters meant by it.
func (h *header) addStrayLine(pos source.Pos, text string) {
	if h.comments = append(h.comments, text); h.warnings == nil {
		message := fmt.Sprintf("the header's line %.40q starts with no keyword; it and any others like it are taken for comments", text)
		h.warnings = []source.Warning{{Pos: pos, Message: message}}
	}
}

func (h *header) setFormat(args []string) error {
	if len(args) == 0 || formats[args[0]] == 0 {
		return errors.New("the format must be ascii, binary_little_endian or binary_big_endian")
	}
	h.format = formats[args[0]]
	return nil
}

func (h *header) addElement(args []string) error {
	if len(args) != 2 {
		return errors.New("an element needs a name and a count")
	}
	count, err := strconv.ParseUint(args[1], 10, 31)
	if err != nil {
		return fmt.Errorf("the count %.40q is not a whole number below 2^31", args[1])
	}
	h.elements = append(h.elements, element{name: args[0], count: int(count)})
	return nil
}

func (e *element) addProperty(args []string) error {
	var p property
	var err error
	switch {
	case len(args) == 2:
		p.value, err = scalarNamed(args[0])
	case len(args) == 4 && args[0] == "list":
		if p.length, err = scalarNamed(args[1]); err == nil {
			p.value, err = scalarNamed(args[2])
		}
	default:
		return errors.New(`a property needs a type and a name, or "list", two types and a name`)
	}
	p.name = args[len(args)-1]
	e.properties = append(e.properties, p)
	return err
}

func scalarNamed(name string) (scalar, error) {
	s, ok := scalars[name]
	if !ok {
		return s, fmt.Errorf("unknown type %.40q", name)
	}
	return s, nil
}

// check makes sure that the header describes a mesh, and notes its size.
func (h *header) check() error {
	var hasVertices, hasFaces bool
	for _, e := range h.elements {
		switch e.name {
		case "vertex":
			if hasVertices {
				return errors.New("there are two vertex elements")
			}
			if e.find("x", "y", "z") == nil {
				return errors.New("the vertex element lacks x, y or z")
			}
			hasVertices, h.vertices = true, e.count
		case "face", "tristrips":
			if e.count > 0 && e.indexList() < 0 {
				return fmt.Errorf("the %s element has no list named vertex_indices", e.name)
			}
			hasFaces = hasFaces || e.count > 0
		}
	}
	switch {
	case h.format == 0:
		return errors.New("the header gives no format")
	case !hasVertices:
		return errors.New("there is no vertex element")
	case !hasFaces:
		return errors.New("there are no faces, and point clouds are not supported")
	}
	return nil
}
