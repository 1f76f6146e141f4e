// Package scenetest makes inputs for the tests of the readers, and checks what they return.
package scenetest

import (
	"math"
	"slices"

	"github.com/metrolight/metrolight/internal/numeric/geom"
	"github.com/metrolight/metrolight/internal/optics/model"
)

// T is what a test and a property have in common.
type T interface {
	Helper()
	Fatal(args ...any)
	Fatalf(format string, args ...any)
}

// CheckMesh fails the test unless m's numbers are finite and its indices in range.
func CheckMesh(t T, m *model.Mesh) {
	t.Helper()
	n := len(m.Positions)
	for _, length := range []int{len(m.Normals), len(m.Tangents), len(m.UVs), len(m.SecondUVs), len(m.Colors), len(m.TangentSigns)} {
		if length != 0 && length != n {
			t.Fatalf("an attribute has %d values for %d positions", length, n)
		}
	}
	if len(m.Indices)%3 != 0 || len(m.Indices) > 0 && int(slices.Max(m.Indices)) >= n {
		t.Fatalf("bad indices for %d positions: %v", n, m.Indices)
	}
	for _, v := range slices.Concat(m.Positions, m.Normals, m.Tangents) {
		checkFinite(t, v.X, v.Y, v.Z)
	}
	for _, uv := range slices.Concat(m.UVs, m.SecondUVs) {
		checkFinite(t, uv.X, uv.Y)
	}
	for _, c := range m.Colors {
		if !(slices.Min(c[:]) >= 0 && slices.Max(c[:]) <= 1) {
			t.Fatalf("a vertex has the colour %v", c)
		}
	}
}

// CheckScene fails the test unless s is a valid scene of meshes. It may lack a camera.
func CheckScene(t T, s *model.Scene) {
	t.Helper()
	if s.Camera != (model.Camera{}) {
		checkTransform(t, s.Camera.ToWorld)
		if s.Camera.Projection == model.Perspective && !(s.Camera.FOV > 0 && s.Camera.FOV < 180) {
			t.Fatalf("the field of view is %v", s.Camera.FOV)
		}
	}
	if s.Film.Width < 1 || s.Film.Height < 1 || s.Film.Width*s.Film.Height > model.MaxPixels {
		t.Fatalf("the film is %d × %d", s.Film.Width, s.Film.Height)
	}
	for _, shape := range s.Shapes {
		checkShape(t, shape)
	}
	for _, instance := range s.Instances {
		checkTransform(t, instance.ToWorld)
		for _, shape := range instance.Object.Shapes {
			if checkShape(t, shape); shape.Emission != nil {
				t.Fatal("an instance emits")
			}
		}
	}
	for _, light := range s.Lights {
		checkTransform(t, light.ToWorld)
		if light.Map == nil {
			checkFinite(t, light.Spectrum.Luminance()*light.Scale)
		}
		checkFinite(t, light.Scale, light.FalloffStart, light.FalloffEnd)
	}
}

func checkShape(t T, s model.Shape) {
	t.Helper()
	CheckMesh(t, s.Mesh)
	checkTransform(t, s.ToWorld)
	if s.Emission != nil {
		checkFinite(t, s.Emission.Scale*s.Emission.Radiance.MeanLuminance())
	}
	if s.Inside != nil {
		checkFinite(t, s.Inside.SigmaA.Max())
	}
}

func checkTransform(t T, m geom.Transform) {
	t.Helper()
	if _, ok := m.Inverse(); !ok {
		t.Fatalf("a transform has no inverse: %v", m)
	}
}

func checkFinite(t T, numbers ...float32) {
	for _, x := range numbers {
		if !(geom.Abs(x) <= math.MaxFloat32) {
			t.Fatalf("not all finite: %v", slices.Clone(numbers))
		}
	}
}
