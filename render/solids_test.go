package render_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/metrolight/metrolight/internal/testkit/testenv"
)

// brick is a closed box between two corners, with further parameters.
func brick(low, high [3]float64, parameters string) string {
	return block(`Translate %v %v %v Scale %v %v %v Shape "trianglemesh"
		"point3 P" [0 0 0  1 0 0  1 1 0  0 1 0  0 0 1  1 0 1  1 1 1  0 1 1]
		"integer indices" [0 2 1 0 3 2  4 5 6 4 6 7  0 1 5 0 5 4  3 6 2 3 7 6  0 4 7 0 7 3  1 2 6 1 6 5] `+parameters,
		low[0], low[1], low[2], high[0]-low[0], high[1]-low[1], high[2]-low[2])
}

// slabOf is a solid that lies across the view between two depths.
func slabOf(matter string, from, to float64, parameters string) string {
	return block(matter + brick([3]float64{-3, -3, from}, [3]float64{3, 3, to}, solid+parameters))
}

// screenAt is a square across the view that faces the camera, or away from it if its size is negative.
func screenAt(z, half float64) string {
	return quad([3]float64{-math.Abs(half), -half, z}, [3]float64{0, 2 * half, 0}, [3]float64{2 * math.Abs(half), 0, 0})
}

// hexagon is a prism about the line x = 0, z = 2, with a face towards the camera and the normals of a cylinder.
func hexagon() string {
	var points, normals, indices strings.Builder
	for i := range 6 {
		sin, cos := math.Sincos(math.Pi * (float64(i) - 0.5) / 3)
		fmt.Fprintf(&points, "%[1]v -1 %[2]v %[1]v 1 %[2]v ", sin/2, 2-cos/2)
		fmt.Fprintf(&normals, "%[1]v 0 %[2]v %[1]v 0 %[2]v ", sin, -cos)
		fmt.Fprintf(&indices, "%[1]d %[2]d %[3]d %[3]d %[2]d %[4]d ", 2*i, 2*i+1, (2*i+2)%12, (2*i+3)%12)
	}
	return fmt.Sprintf(`Shape "trianglemesh" "point3 P" [%s] "normal N" [%s] "integer indices" [%s]`, &points, &normals, &indices)
}

const (
	solid  = ` "bool solid" true `
	unseen = ` "bool visibletocamera" false `

	clearGlass = ` Material "dielectric" "float eta" 1.5 `
	clearWater = ` Material "dielectric" "float eta" 1.33 `
	inkMedium  = ` MakeNamedMedium "ink" "string type" "homogeneous" "rgb sigma_a" [.5 .5 .5] "rgb sigma_s" [0 0 0] `
	inked      = ` MediumInterface "ink" "" `
	inkCloud   = ` Material "interface" ` + inked
	halfGrey   = ` Material "diffuse" "rgb reflectance" [.5 .5 .5] `
	blackLamp  = ` Material "diffuse" "rgb reflectance" [0 0 0] AreaLightSource "diffuse" `
	whiteSky   = ` LightSource "infinite" `
	smoothed   = ` Option "bool smoothterminator" true `
)

// reflectanceBetween returns that of a boundary between two indices, along its normal.
func reflectanceBetween(a, b float64) float64 { return (a - b) * (a - b) / ((a + b) * (a + b)) }

// through returns the transmittance along the normal of layers between some indices, which absorb nothing.
func through(indices ...float64) float64 {
	sum := 1.0
	for i, b := range indices[1:] {
		r := reflectanceBetween(indices[i], b)
		sum += r / (1 - r)
	}
	return 1 / sum
}

func TestSolidsAndHiddenThingsGiveKnownAnswers(t *testing.T) {
	const (
		narrow  = `Camera "perspective" "float fov" 0.1 `
		diamond = ` Material "dielectric" "float eta" 2.4 `
		bulb    = ` LightSource "point" "point3 from" [0 0 -1] "float scale" 100 `
	)
	screen := block(blackLamp + screenAt(5, 1))
	wall, litWall := halfGrey+screenAt(2, 1), 0.5/math.Pi*100/9
	r, a := reflectanceBetween(1, 1.33), math.Exp(-0.5)

	// At x = 0.2 the hexagon's normal is 0.2 to 0.433 of the way round, and its face is turned from this sun.
	const aside, sun = `Translate -0.2 0 0 `, ` LightSource "distant" "point3 from" [1 0 0.1] "point3 to" [0 0 0] `
	lean := math.Atan(0.2/math.Sqrt(0.1875)) - math.Atan(0.1)
	for name, c := range map[string]struct {
		view, world string
		depth       int
		want        float64
	}{
		"a diamond in water":         {narrow, screen + slabOf(clearWater, 1, 4, "") + slabOf(diamond, 2, 3, ""), 30, through(1, 1.33, 2.4, 1.33, 1)},
		"water that has priority":    {narrow, screen + slabOf(clearWater, 1, 4, `"integer priority" 1`) + slabOf(diamond, 2, 3, ""), 30, through(1, 1.33, 1)},
		"water that overlaps":        {narrow, screen + slabOf(clearWater, 1.5, 4, "") + slabOf(diamond, 1, 2, ""), 30, through(1, 2.4, 1.33, 1)},
		"water that touches":         {narrow, screen + slabOf(clearWater, 2, 4, "") + slabOf(diamond, 1, 2, ""), 30, through(1, 2.4, 1.33, 1)},
		"the camera is in the ink":   {narrow, whiteSky + clearWater + inked + `Shape "sphere"` + solid, 30, 1.33 * 1.33 * (1 - r) * a / (1 - r*a*a)},
		"so is the lamp":             {narrow, bulb + wall + slabOf(inkCloud, -2, 3, ""), 1, litWall * math.Exp(-0.5*5)},
		"equal indices cast nothing": {narrow, bulb + wall + slabOf(clearWater+inked, -2, 3, "") + slabOf(clearWater, 1, 1.5, ""), 1, litWall * math.Exp(-0.5*4)},
		"two lamps coincide":         {narrow, block(blackLamp+screenAt(5, 2)) + screen, 1, 2},
		"a veil lies on a lamp":      {narrow, halfGrey + screenAt(5, 1) + `"float alpha" 0.5 ` + screen, 0, 1},
		"a veil lies on a wall":      {narrow, bulb + wall + `Material "diffuse" "rgb reflectance" [0 0 0]` + screenAt(2, 2) + `"float alpha" 0.25`, 1, 0.75 * litWall},
		"a hidden lamp":              {narrow, block(blackLamp+`"float scale" 9 `+screenAt(2, 0.001)+unseen) + screen, 0, 1},
		"a hidden veil shadows":      {narrow, bulb + wall + screenAt(1, 1) + unseen + `"float alpha" 0.25`, 1, 0.75 * litWall},
		"hidden ink shadows":         {narrow, bulb + wall + slabOf(inkCloud, 1, 3, unseen), 1, litWall * a},
		"hidden glass":               {narrow, screen + slabOf(clearGlass+inked, 1, 2, unseen), 0, 1},
		"a veil is too near":         {narrow + `"float near" 1.5`, bulb + wall + screenAt(1, 1) + `"float alpha" 0.25`, 1, 0.75 * litWall},
		"a wall is too far":          {narrow + `"float far" 1.5`, whiteSky + wall + slabOf(inkCloud, 1, 3, ""), 1, math.Exp(-0.5 * 0.5)},
		"a smooth terminator":        {smoothed + aside + narrow, sun + halfGrey + hexagon(), 1, 0.5 / math.Pi * math.Sin(lean)},
		"a smooth furnace":           {smoothed + aside + narrow, whiteSky + halfGrey + `Scale 1 99 1 ` + hexagon(), 1, 0.5},
		"white wax in a furnace":     {narrow, whiteSky + `Material "subsurface" "rgb sigma_a" [0 0 0] "rgb sigma_s" [2 2 2] Translate 0 0 2 Shape "sphere"`, 5, 1},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := opticsScene(t, c.view, c.depth, inkMedium+c.world)
			for method, o := range methods {
				if method == "bdpt" || testenv.IsFull() {
					if got := average(means(takes(t, s, o, 1, 64), everywhere)); !(math.Abs(got/c.want-1) < 0.015) {
						t.Errorf("%s gives %.4f, want %.4f", method, got, c.want)
					}
				}
			}
		})
	}
}

func TestIntegratorsAgreeOnSolidsAndHiddenThings(t *testing.T) {
	testenv.Slow(t)
	const (
		pinhole = `Camera "perspective" "float fov" 50 `
		closeUp = `Camera "perspective" "float fov" 8 ` // which keeps the blur of merging small
		frosted = ` Material "dielectric" "float eta" 1.7 "float roughness" 0.2 `
		milk    = ` MakeNamedMedium "milk" "string type" "homogeneous" "rgb sigma_a" [.1 .4 .8] "rgb sigma_s" [1 1 1] MediumInterface "milk" "" `
		ball    = ` Translate 0.3 0 2 Shape "sphere" "float radius" 0.6 `
	)
	tank := brick([3]float64{-0.8, -0.7, 1.7}, [3]float64{0.4, 0.5, 2.8}, solid)
	bulb := block(`AreaLightSource "diffuse" Translate -0.3 0 2.3 Shape "sphere" "float radius" 0.3`)
	low := block(`AreaLightSource "diffuse" "float scale" 40 Translate 1.6 0 2.1 Shape "sphere" "float radius" 0.3`)
	cloud := block(`Material "interface"` + milk + strings.Replace(tank, solid, solid+unseen, 1))
	for name, c := range map[string]struct{ view, world string }{
		"a lamp and half a ball in milk, against a wall": {
			closeUp, whiteSky + bulb + screenAt(2.8, 1) + block(clearWater+milk+tank) + frosted + ball + solid,
		},
		"the camera in milk": {pinhole, whiteSky + screenAt(2.1, 0.5) + block(clearWater+milk+`Translate 0 0 1 Shape "sphere" "float radius" 1.2`+solid) + frosted + ball + solid},
		"hidden and clipped things": {
			pinhole + `"float near" 1.5 "float far" 3.8`,
			room + lamp + screenAt(1, 0.3) + block(ball+unseen) + cloud + screenAt(3, 1) + `AreaLightSource "diffuse" ` + screenAt(3, 0.8) + unseen,
		},
		"a coarse mesh": {smoothed + `Translate -0.2 0 0 ` + closeUp, room + low + hexagon()},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			checkQuartersAgree(t, opticsScene(t, c.view, 4, c.world))
		})
	}
}
