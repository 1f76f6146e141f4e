package figures

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/metrolight/metrolight/internal/imaging/chart"
)

// A table holds the numbers of a figure. Its first row names the columns.
type table [][]string

func newTable(columns ...string) table { return table{columns} }

// add appends a row: a label, unless that is empty, and then the values.
func (t *table) add(label string, values ...float64) {
	row := mapSlice(values, cell)
	if label != "" {
		row = slices.Insert(row, 0, label)
	}
	*t = append(*t, row)
}

// addColumns appends a row for each index of the columns, which are thinned just as a chart thins them.
func (t *table) addColumns(label string, columns ...[]float64) {
	for i := 0; i < len(columns[0]); i += chart.Stride(len(columns[0])) {
		t.add(label, mapSlice(columns, func(column []float64) float64 { return column[i] })...)
	}
}

// cell writes a whole number in full, and any other to six significant digits.
func cell(x float64) string {
	if x == math.Trunc(x) && math.Abs(x) < 1e15 {
		return strconv.FormatInt(int64(x), 10)
	}
	return strconv.FormatFloat(x, 'g', 6, 64)
}

func (t table) write(w io.Writer) error { return csv.NewWriter(w).WriteAll(t) }
