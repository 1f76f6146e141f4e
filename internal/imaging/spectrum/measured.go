package spectrum

import (
	_ "embed"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"
)

var (
	//go:embed data/cie-1931-observer.csv
	observerCSV string
	//go:embed data/cie-daylight-basis.csv
	daylightCSV string
	//go:embed data/named.csv
	namedCSV string
)

// observer holds the integrals of the CIE 1931 matching functions over each
// cell, scaled so that those of ȳ sum to one.
var observer = func() (xyz [cells]r3.Vec) {
	curves := parseCurves(records(observerCSV))
	x, y, z := curves[0].integrals(), curves[1].integrals(), curves[2].integrals()
	scale := 1 / floats.Sum(y[:])
	for n := range xyz {
		xyz[n] = r3.Scale(scale, r3.Vec{X: x[n], Y: y[n], Z: z[n]})
	}
	return xyz
}()

// named holds, for each measured spectrum, a function that parses it on first use.
var named = func() map[string]func() *Table {
	rows := rowsByName(namedCSV)
	tables := map[string]func() *Table{}
	for name := range rows {
		tables[name] = sync.OnceValue(func() *Table {
			t := parseCurves(rows[name])[0].extended().table()
			if strings.Contains(name, "illum-") {
				return t.Scaled(1 / t.Luminance())
			}
			return t
		})
	}
	return tables
}()

// Named returns one of pbrt-v4's measured spectra, such as "metal-Au-eta",
// "glass-BK7" or "stdillum-D65". Each keeps its first and last values beyond
// the measured range, and illuminants have a luminance of one.
func Named(name string) (*Table, bool) {
	table, ok := named[name]
	if !ok {
		return nil, false
	}
	return table(), true
}

// Names returns the names that [Named] knows, sorted.
func Names() []string { return slices.Sorted(maps.Keys(named)) }

// records returns the lines of an embedded file, without its heading.
func records(csv string) []string { return strings.Fields(csv)[1:] }

// rowsByName sorts the lines of an embedded file by their first field, which it takes off.
func rowsByName(csv string) map[string][]string {
	rows := map[string][]string{}
	for _, record := range records(csv) {
		name, row, _ := strings.Cut(record, ",")
		rows[name] = append(rows[name], row)
	}
	return rows
}

// parseCurves reads embedded rows of a wavelength and one value for each curve.
func parseCurves(rows []string) []polyline {
	curves := make([]polyline, strings.Count(rows[0], ","))
	for _, row := range rows {
		fields := strings.Split(row, ",")
		nm := number(fields[0])
		for i := range curves {
			curves[i] = append(curves[i], knot{nm, number(fields[i+1])})
		}
	}
	return curves
}

func number(field string) float64 {
	x, err := strconv.ParseFloat(field, 64)
	if err != nil {
		panic("spectrum: embedded data: " + err.Error())
	}
	return x
}
