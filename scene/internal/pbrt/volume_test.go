package pbrt

import (
	"os"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/metrolight/metrolight/internal/optics/model"
	"github.com/metrolight/metrolight/scene/internal/source"
)

func TestNanoVDBMediumIsPlacedByItsFileAndItsTransform(t *testing.T) {
	data, err := os.ReadFile("../nanovdb/testdata/ramp.nvdb")
	if err != nil {
		t.Fatal(err)
	}
	const medium = world + `Scale 2 2 2 MediumInterface "m" ""` + ball + `MakeNamedMedium "m" "string type" "nanovdb" "string filename" "a.nvdb" `
	var glow *model.Glow
	readWith := func(parameters string) (origin [3]float32, warnings []source.Warning, err error) {
		files := filesWith(medium + parameters)
		files["a.nvdb"] = &fstest.MapFile{Data: data}
		scene, warnings, err := Read(source.FS(files), "scene.pbrt")
		if err != nil {
			return origin, nil, err
		}
		glow = scene.Shapes[0].Inside.Glow
		p := scene.Shapes[0].Inside.Grid.ToWorld.Origin()
		return [3]float32{p.X, p.Y, p.Z}, warnings, nil
	}
	if origin, warnings, err := readWith(""); origin != [3]float32{-1, 6, 106} || warnings != nil || err != nil {
		t.Errorf("the grid starts at %v, with %v and %v", origin, warnings, err)
	}
	if glow != nil {
		t.Errorf("with no temperature it has the glow %+v", glow)
	}
	_, warnings, err := readWith(`"string temperaturename" "density" "float temperaturecutoff" 3`)
	if err != nil || warnings != nil || glow.Temperature.ToWorld.Origin() != v(-1, 6, 106) || glow.TemperatureOffset != 3 {
		t.Errorf("a grid of temperature gives %+v, with %v and %v", glow, warnings, err)
	}
	if _, _, err := readWith(`"string gridname" "smoke"`); err == nil || !strings.Contains(err.Error(), `a.nvdb: there is no grid "smoke", only ["density"]`) {
		t.Errorf("a wrong name gives %v", err)
	}
}

func TestCloudHasASolidBaseAndAClearTop(t *testing.T) {
	g := lastShape(t, world+`MakeNamedMedium "m" "string type" "cloud" "float frequency" 1 "point3 p1" [.5 1 .25] MediumInterface "m" ""`+ball).Inside.Grid
	if g.NX != 18 || g.NY != 34 || g.NZ != 10 {
		t.Fatalf("the grid is %d×%d×%d", g.NX, g.NY, g.NZ)
	}
	var wisps int
	for i, density := range g.Density {
		y := i / g.NX % g.NY
		if y == 0 && density != 1 || y == g.NY-1 && density != 0 || !(density >= 0 && density <= 1) {
			t.Fatalf("the density in layer %d is %v", y, density)
		}
		if y > g.NY/2 && density > 0 {
			wisps++
		}
	}
	if wisps == 0 {
		t.Error("there is nothing above the base")
	}
}
