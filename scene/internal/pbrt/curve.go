package pbrt

import (
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/bsdf"
	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/subdiv"
)

type curveType uint8

const (
	flatCurve curveType = iota // it always faces the ray, so it has the outline of a tube
	cylinderCurve
	ribbonCurve
)

var curveTypes = map[string]curveType{"flat": flatCurve, "cylinder": cylinderCurve, "ribbon": ribbonCurve}

func (e *element) curve(s *model.Shape) {
	e.ignore("splitdepth")
	width := e.float("width", 1, notNegative)
	curve := subdiv.Curve{
		Points:  e.points(e.find("P", typeTriple)),
		Degree:  e.integer("degree", 3, 2, 3),
		BSpline: choice(e, "basis", "bezier", map[string]bool{"bezier": false, "bspline": true}),
		Width0:  e.float("width0", width, notNegative),
		Width1:  e.float("width1", width, notNegative),
	}
	if p := e.find("widths", typeFloat); p != nil && len(p.floats) > 0 && e.inRange(p, slices.Min(p.floats), notNegative) {
		curve.Widths = p.floats
		e.markNewerLook()
	}
	kind := choice(e, "type", "flat", curveTypes)
	if s.Emission != nil {
		e.warn(e.pos, "a curve that emits is a three-sided tube of triangles")
		e.ignore("N")
		mesh, err := curve.Tube()
		e.setGenerated(s, mesh, err)
		return
	}

	e.markChangedLook()
	spans, err := curve.Spans()
	if err != nil {
		e.fail(e.pos, "%w", err)
		return
	}
	for _, span := range spans {
		for _, p := range span.Points {
			e.requireFinite(p.X+p.Y+p.Z, "size")
		}
	}
	switch {
	case kind == ribbonCurve:
		e.addRibbonNormals(spans)
	case kind == flatCurve && s.Material != nil:
		s.Material = e.strip(s.Material)
	}
	if e.err == nil {
		s.Curve = &model.Curve{Spans: spans, Ribbon: kind == ribbonCurve}
	}
}

// strip returns a material as it looks on a flat curve.
func (r *reader) strip(m *bsdf.Material) *bsdf.Material {
	if r.strips[m] == nil {
		if r.strips[m] = bsdf.NewStrip(m); r.strips[m] != m {
			r.markNewerLook()
		}
	}
	return r.strips[m]
}

func (e *element) addRibbonNormals(spans []model.CurveSpan) {
	p := e.findN("N", typeTriple, 3*(len(spans)+1))
	if !e.require(p, "normal N") {
		return
	}
	for i, n := range vectors[geom.Vec](e, p) {
		if n = n.Scale(1 / n.MaxAbs()); !n.IsFinite() {
			e.fail(p.pos, "normal %d of %q has no direction", i+1, p)
		}
		if i > 0 {
			spans[i-1].Normals[1] = n
		}
		if i < len(spans) {
			spans[i].Normals[0] = n
		}
	}
}
