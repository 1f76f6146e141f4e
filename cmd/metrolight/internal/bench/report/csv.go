package report

import (
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/bench"
)

var csvColumns = []string{
	"target", "strategy", "runs", "seconds", "relmse", "relmse_low", "relmse_high", "mse", "mse_low", "mse_high",
	"brightness_error", "autocorrelation_time", "mutations_per_second", "efficiency", "efficiency_against_baseline",
	"baseline", "acceptance_by_kind", "acceptance_by_depth", "reference",
}

func writeCSV(w io.Writer, results *bench.Results) error {
	records := [][]string{csvColumns}
	for _, c := range results.Comparisons {
		for _, r := range c.Rows {
			record := []string{escapeFormula(c.Target.Name), r.Name, strconv.Itoa(len(r.Trials))}
			for _, n := range []bench.Number{
				bench.Number(r.Seconds),
				bench.Number(r.RelativeMSE.Mean), r.RelativeMSE.Low, r.RelativeMSE.High,
				bench.Number(r.MSE.Mean), r.MSE.Low, r.MSE.High,
				bench.Number(r.Brightness.Mean), r.Autocorrelation, r.MutationsPerSecond, r.Efficiency, r.Gain,
			} {
				record = append(record, show("%.6g", n, ""))
			}
			var kinds, depths []string
			for _, k := range r.ByKind {
				kinds = append(kinds, fmt.Sprintf("%s=%.4g", k.Kind, k.Rate))
			}
			for _, d := range r.ByDepth {
				depths = append(depths, fmt.Sprintf("%d=%.4g", d.Depth, d.Rate))
			}
			records = append(records, append(record, c.Baseline, strings.Join(kinds, " | "), strings.Join(depths, " | "), string(c.Reference.Origin)))
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}

// escapeFormula puts an apostrophe before a name that a spreadsheet would take for a formula.
func escapeFormula(name string) string {
	if strings.IndexFunc(name, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("=+-@＝＋－＠", r) }) == 0 {
		return "'" + name
	}
	return name
}
