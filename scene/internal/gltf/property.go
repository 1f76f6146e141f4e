package gltf

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
)

// property is something in the document that an animation can drive.
type property struct {
	accessorType string
	elements     int  // of that type, in one value
	rotates      bool // it is a quaternion
	set          func(value []float64)
}

// errCannotAnimate is for a channel that is well formed, and is left out.
var errCannotAnimate = errors.New("is left out")

// pointer returns the JSON pointer of what a channel drives, as KHR_animation_pointer has it, or "" if it drives nothing.
func (c *animationChannel) pointer() string {
	if t := &c.Target; t.Node != nil {
		return fmt.Sprintf("/nodes/%d/%s", *t.Node, t.Path)
	}
	return c.Target.Extensions.Pointer.Pointer
}

// itemPointer splits a pointer into a list of the document, an index and the rest.
var itemPointer = regexp.MustCompile(`^/(nodes|cameras|extensions/KHR_lights_punctual/lights)/(-?\d{1,18})/(.*)$`)

// property returns what a pointer leads to.
func (r *reader) property(pointer string) (*property, error) {
	match := itemPointer.FindStringSubmatch(pointer)
	if match == nil {
		return nil, fmt.Errorf("the animation of anything but nodes, cameras and lights %w", errCannotAnimate)
	}
	var p *property
	var err error
	i, _ := strconv.Atoi(match[2])
	switch name := match[3]; match[1] {
	case "nodes":
		p, err = follow("node", r.doc.Nodes, i, func(n *node) (*property, error) { return r.nodeProperty(n, name) })
	case "cameras":
		p, err = follow("camera", r.doc.Cameras, i, func(c *camera) (*property, error) { return c.property(name), nil })
	default:
		p, err = follow("light", r.doc.Extensions.Punctual.Lights, i, func(l *light) (*property, error) { return l.property(name), nil })
	}
	if p == nil && err == nil {
		err = fmt.Errorf("the animation of %.80q %w", match[3], errCannotAnimate)
	}
	return p, err
}

// nodeProperty returns nil for a name that it does not know. So do the like methods of cameras and lights.
func (r *reader) nodeProperty(n *node, name string) (*property, error) {
	switch name {
	case "weights":
		return r.weightsProperty(n)
	case "extensions/KHR_node_visibility/visible":
		return scalarProperty(func(x float64) { n.Extensions.Visibility.Visible = new(x != 0) }), nil
	}
	field := map[string]*[]float64{"translation": &n.Translation, "rotation": &n.Rotation, "scale": &n.Scale}[name]
	switch {
	case field == nil:
		return nil, nil
	case n.Matrix != nil:
		return nil, fmt.Errorf("it has a matrix, so its animation %w", errCannotAnimate)
	}
	p := &property{accessorType: "VEC3", elements: 1, set: func(value []float64) { *field = value }}
	if name == "rotation" {
		p.accessorType, p.rotates = "VEC4", true
	}
	return p, nil
}

func (r *reader) weightsProperty(n *node) (*property, error) {
	targets := 0
	if n.Mesh != nil {
		if err := exists("mesh", r.doc.Meshes, *n.Mesh); err != nil {
			return nil, err
		}
		for _, p := range r.doc.Meshes[*n.Mesh].Primitives {
			targets = max(targets, len(p.Targets))
		}
	}
	if targets == 0 {
		return nil, fmt.Errorf("it has no morph targets, so the animation of their weights %w", errCannotAnimate)
	}
	return &property{accessorType: "SCALAR", elements: targets, set: func(value []float64) {
		n.Weights = make([]float32, len(value))
		for i, x := range value {
			n.Weights[i] = narrow(x)
		}
	}}, nil
}

func (c *camera) property(name string) *property {
	var set func(float64)
	if p := c.Perspective; p != nil {
		set = map[string]func(float64){
			"perspective/yfov":  func(x float64) { p.YFOV = narrow(x) },
			"perspective/znear": func(x float64) { p.ZNear = x },
			"perspective/zfar":  func(x float64) { p.ZFar = x },
		}[name]
	}
	if o := c.Orthographic; o != nil && set == nil {
		set = map[string]func(float64){
			"orthographic/xmag":  func(x float64) { o.XMag = narrow(x) },
			"orthographic/ymag":  func(x float64) { o.YMag = narrow(x) },
			"orthographic/znear": func(x float64) { o.ZNear = x },
			"orthographic/zfar":  func(x float64) { o.ZFar = x },
		}[name]
	}
	return scalarProperty(set)
}

func (l *light) property(name string) *property {
	if name == "color" {
		return &property{accessorType: "VEC3", elements: 1, set: func(c []float64) { l.Color = &[3]float32{narrow(c[0]), narrow(c[1]), narrow(c[2])} }}
	}
	return scalarProperty(map[string]func(float64){
		"intensity":           func(x float64) { l.Intensity = new(narrow(x)) },
		"range":               func(x float64) { l.Range = x },
		"spot/innerConeAngle": func(x float64) { l.Spot.InnerConeAngle = narrow(x) },
		"spot/outerConeAngle": func(x float64) { l.Spot.OuterConeAngle = new(narrow(x)) },
	}[name])
}

// scalarProperty returns the property that is one number, or nil if set is.
func scalarProperty(set func(float64)) *property {
	if set == nil {
		return nil
	}
	return &property{accessorType: "SCALAR", elements: 1, set: func(value []float64) { set(value[0]) }}
}

// narrow keeps a number finite in single precision, which a spline's tangents may take it beyond.
func narrow(x float64) float32 { return float32(min(max(x, -maxFactor), maxFactor)) }
