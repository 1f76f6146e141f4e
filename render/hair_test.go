package render_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
)

// strands is a fringe of curves in front of the camera.
func strands(parameters string) string {
	var text strings.Builder
	for i := range 24 {
		x, z := 0.07*float64(i)-0.8, 2+0.15*float64(i%3)
		fmt.Fprintf(&text, `Shape "curve" "float width" 0.03 "point3 P" [%v -1 %v  %[1]v 0 %[2]v  %[3]v 0.5 %[2]v  %[3]v 1 2.5] %[4]s`+"\n", x, z, x+0.2, parameters)
	}
	return text.String()
}

func TestClearHairVanishesUnderAnEvenSky(t *testing.T) {
	s := set{depth: 16, world: `LightSource "infinite" Material "hair" "rgb sigma_a" [0 0 0] ` + strands("")}.load(t)
	for _, method := range []string{"path", "bdpt"} {
		checkCentred(t, method, means(takes(t, s, methods[method], 4, 16), everywhere), 1, 0.01)
	}
}

func TestIntegratorsAgreeOnCurves(t *testing.T) {
	const light = `LightSource "point" "point3 from" [0.5 1 %v] `
	for name, world := range map[string]string{
		"hair lit from behind": fmt.Sprintf(light, 3.5) + `Material "hair" "float eumelanin" 0.3 ` + strands(""),
		"tubes":                fmt.Sprintf(light, 1) + strands(`"string type" "cylinder"`),
		"flat curves":          fmt.Sprintf(light, 1) + strands(""),
		"ribbons":              fmt.Sprintf(light, 1) + strands(`"string type" "ribbon" "normal N" [0 0 1  1 0 1]`),
	} {
		s := set{depth: 4, world: world}.load(t)
		want := average(means(takes(t, s, methods["path"], 4, 256), everywhere))
		checkCentred(t, name+" by bdpt", means(takes(t, s, methods["bdpt"], 4, 128), everywhere), want, 0.04)
		if testenv.IsFull() { // the first rounds are untuned, and on so small a film they take hundreds of samples a pixel
			checkCentred(t, name+" by mlt", means(takes(t, s, methods["mlt"], 4, 1024), everywhere), want, 0.04)
		}
	}
}
