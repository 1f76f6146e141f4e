package report

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/metrolight/metrolight/render/bench/internal/study"
)

var csvColumns = []string{
	"target", "strategy", "runs", "seconds", "relmse", "relmse_low", "relmse_high", "mse", "mse_low", "mse_high",
	"brightness_error", "autocorrelation_time", "mutations_per_second", "efficiency", "efficiency_against_baseline",
	"baseline", "acceptance_by_kind", "acceptance_by_depth", "reference",
	"parameters", "relmse_arithmetic", "flip", "flip_low", "flip_high", "ratio", "ratio_low", "ratio_high", "work_per_pixel", "may_be_best",
	"is_baseline", "biased", "bias", "bias_margin", "missing_light",
}

func writeCSV(w io.Writer, results *study.Results) error {
	records := [][]string{csvColumns}
	for _, c := range results.Comparisons {
		for _, r := range c.Ranked() {
			record := []string{escapeFormula(c.Target.Name), escapeFormula(r.Name), strconv.Itoa(len(r.Trials))}
			record = slices.Concat(record, numbers(study.Number(r.Seconds)), bounds(&r.RelativeMSE), bounds(&r.MSE),
				numbers(study.Number(r.Brightness.Mean), r.Autocorrelation, r.MutationsPerSecond, r.Efficiency, r.Gain))
			var kinds, depths []string
			for _, k := range r.ByKind {
				kinds = append(kinds, fmt.Sprintf("%s=%.4g", k.Kind, k.Rate))
			}
			for _, d := range r.ByDepth {
				depths = append(depths, fmt.Sprintf("%d=%.4g", d.Depth, d.Rate))
			}
			record = append(record, escapeFormula(c.Baseline), escapeFormula(strings.Join(kinds, " | ")), strings.Join(depths, " | "), string(c.Reference.Origin), escapeFormula(r.Full))
			record = slices.Concat(record, numbers(study.Number(r.Arithmetic)), bounds(&r.FLIP), bounds(r.Ratio), numbers(study.Number(r.Work)))
			record = append(record, strconv.FormatBool(r.IsLeader), strconv.FormatBool(r.IsBaseline), strconv.FormatBool(r.IsBiased))
			bias := make([]string, 2)
			if r.Bias != nil {
				bias = numbers(study.Number(r.Bias.Error), r.Bias.Margin)
			}
			records = append(records, slices.Concat(record, bias, numbers(study.Number(c.Reference.Missing))))
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}

func numbers(ns ...study.Number) (fields []string) {
	for _, n := range ns {
		fields = append(fields, show("%.6g", n, ""))
	}
	return fields
}

// bounds returns the three fields of an interval, which are empty if there is none.
func bounds(i *study.Interval) []string {
	if i == nil {
		return make([]string, 3)
	}
	return numbers(study.Number(i.Mean), i.Low, i.High)
}

// escapeFormula puts an apostrophe before a name that a spreadsheet would take for a formula.
func escapeFormula(name string) string {
	if strings.IndexFunc(name, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("=+-@＝＋－＠", r) }) == 0 {
		return "'" + name
	}
	return name
}
