package report

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/metrolight/metrolight/cmd/metrolight/internal/bench"
)

// headings are those of the table that the terminal and the page both show.
var headings = []string{"strategy", "runs", "seconds", "relative MSE", "MSE", "brightness", "autocorr.", "mutations/s", "efficiency"}

// unknown stands for a figure that was not measured.
const unknown = "–"

// cells returns a row's figures, in the order of the headings.
func cells(r *bench.Row) []string {
	return []string{
		r.Name, strconv.Itoa(len(r.Trials)), fmt.Sprintf("%.3f", r.Seconds), interval(r.RelativeMSE), interval(r.MSE),
		fmt.Sprintf("%+.2f%%", 100*r.Brightness.Mean), show("%.1f", r.Autocorrelation, unknown),
		show("%.2f M", r.MutationsPerSecond/1e6, unknown), show("%#.3g×", r.Gain, unknown),
	}
}

func show(format string, n bench.Number, otherwise string) string {
	if !n.Known() {
		return otherwise
	}
	return strings.Replace(fmt.Sprintf(format, float64(n)), ".×", "×", 1)
}

// interval writes a mean, and its margin as a percentage of it.
func interval(i bench.Interval) string {
	return fmt.Sprintf("%.2e", i.Mean) + show(" ± %.0f%%", 100*i.Margin()/bench.Number(math.Abs(i.Mean)), "")
}

func percent(rate float64) string { return fmt.Sprintf("%.1f%%", 100*rate) }

// Print writes a comparison for a terminal.
func Print(w io.Writer, c *bench.Comparison) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	name := strconv.QuoteToGraphic(c.Target.Name) // a file's name must not drive the terminal
	fmt.Fprintf(table, "%s, %dx%d, %s a run\n", name[1:len(name)-1], c.Width, c.Height, c.Budget)
	fmt.Fprintf(table, "%s\tacceptance\n", strings.Join(headings, "\t"))
	for _, r := range c.Rows {
		var rates []string
		for _, k := range r.ByKind {
			rates = append(rates, k.Kind+" "+percent(k.Rate))
		}
		if rates == nil {
			rates = []string{unknown}
		}
		fmt.Fprintf(table, "%s\t%s\n", strings.Join(cells(r), "\t"), strings.Join(rates, ", "))
	}
	fmt.Fprintf(table, "Intervals are %.0f%%. Efficiency is against %s.\n%v\n", 100*bench.Confidence, c.Baseline, c.Reference)
	for _, sentence := range c.Verdict {
		fmt.Fprintln(table, sentence)
	}
	fmt.Fprintln(table)
	return table.Flush()
}
