package bsdf

import "testing"

func TestCoatBudgetBoundsTheNumberOfResponses(t *testing.T) {
	const materials = 2000
	var budget CoatBudget
	distinct := map[*response]bool{}
	plastic := func(i int, budget *CoatBudget) *Material {
		coat := varnish(rough(float32(i+2) / materials))
		coat.Budget = budget
		return NewCoatedDiffuse(CoatedDiffuse{Reflectance: grey(0.7), Coat: coat})
	}
	for i := range materials - 2 {
		for _, row := range plastic(i, &budget).coat.responses {
			distinct[row[0]] = true
		}
		if budget.Exceeded() != (i >= exactCoats) {
			t.Fatalf("after %d roughnesses Exceeded is %v", i+1, budget.Exceeded())
		}
	}
	if delete(distinct, nil); len(distinct) > exactCoats+gridSize {
		t.Errorf("%d responses were worked out", len(distinct))
	}
	for _, i := range []int{40, 70, 200, 390, 1130, 1750} {
		for _, z := range []float32{1, 0.4} {
			if got, want := albedoOf(plastic(i, &budget), direction(z))[0], albedoOf(plastic(i, nil), direction(z))[0]; !near(got, want, 0.006) {
				t.Errorf("at α = %v, from z = %v: albedo %v, want %v", float32(i+2)/materials, z, got, want)
			}
		}
	}
}

func TestCoatBudgetInterpolatesOverAMetal(t *testing.T) {
	lacquer := func(base Roughness, budget *CoatBudget) *Material {
		coat := varnish(rough(0.2))
		coat.Budget = budget
		return NewCoatedConductor(CoatedConductor{Metal: gold(), Roughness: base, Coat: coat})
	}
	spent := &coatKind{exact: map[[2]float32]bool{}}
	for i := range exactCoats {
		spent.exact[[2]float32{float32(i)}] = true
	}
	budget := &CoatBudget{kinds: map[layer]*coatKind{{eta: 1.5, depth: 0.01, metallic: true, bounces: 5}: spent}}
	for _, base := range []Roughness{rough(0.15), varied(ramp(0, 1))} {
		if got, want := albedoOf(lacquer(base, budget), up), albedoOf(lacquer(base, nil), up); !budget.Exceeded() || !nearSpectra(&got, &want, 0.01) {
			t.Errorf("albedo %v, want %v", got, want)
		}
	}
}
