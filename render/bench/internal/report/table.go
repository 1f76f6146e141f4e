package report

import (
	"fmt"
	"io"

	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/metrolight/metrolight/render/bench/internal/study"
)

// headings are those of the table that the terminal and the page both show.
var headings = []string{"strategy", "runs", "seconds", "relative MSE", "ratio", "MSE", "FLIP", "brightness", "worst block", "autocorr.", "mutations/s", "efficiency"}

// unknown stands for a figure that was not measured.
const unknown = "–"

// cells returns a row's figures, in the order of the headings.
func cells(r *study.Row) []string {
	ratio := unknown
	if r.Ratio != nil {
		ratio = interval(*r.Ratio)
	}
	return []string{
		r.Title(), strconv.Itoa(len(r.Trials)), fmt.Sprintf("%.3f", r.Seconds), interval(r.RelativeMSE), ratio, interval(r.MSE), significant(r.FLIP.Mean),
		fmt.Sprintf("%+.2f%%", 100*r.Brightness.Mean), bias(r.Bias), show("%.1f", r.Autocorrelation, unknown),
		show("%.2f M", r.MutationsPerSecond/1e6, unknown), show("%#.3g×", r.Gain, unknown),
	}
}

// biasTest explains the column of the worst block.
var biasTest = fmt.Sprintf("A method is biased if the mean of its runs leaves the margin in its worst block, at a significance of %g%%.", 100*study.BiasSignificance)

func bias(b *study.Bias) string {
	switch {
	case b == nil:
		return unknown
	case b.Margin > 9.99:
		return fmt.Sprintf("%+.1f%% ± >999", 100*b.Error)
	}
	return fmt.Sprintf("%+.1f%% ± %.1f", 100*b.Error, 100*b.Margin)
}

// marked returns a figure of a row, with a mark if the row is biased.
func marked(figure string, r *study.Row) string {
	if r.IsBiased {
		return figure + " " + study.BiasMark
	}
	return figure
}

func show(format string, n study.Number, otherwise string) string {
	if !n.Known() {
		return otherwise
	}
	return strings.Replace(fmt.Sprintf(format, float64(n)), ".×", "×", 1)
}

// significant writes a number to three significant digits, or all of its whole part.
func significant(x float64) string {
	if x >= 99.95 && x < 1e6 {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%#.3g", x)
}

// factor writes the number by which a geometric mean is multiplied and divided, or nothing if it is not known.
func factor(i study.Interval) string {
	switch {
	case i.Factor() > 999: // as two runs can give
		return ">999"
	case !i.Factor().Known():
		return ""
	}
	return significant(float64(i.Factor()))
}

func interval(i study.Interval) string { return plainInterval(significant(i.Mean), factor(i)) }

func plainInterval(mean, factor string) string {
	if factor == "" {
		return mean
	}
	return mean + " ×/÷ " + factor
}

func percent(rate float64) string { return fmt.Sprintf("%.1f%%", 100*rate) }

// PrintParameters writes each strategy in full, unless its name says it all.
func PrintParameters(w io.Writer, results *study.Results) error {
	table, heading := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0), "Parameters:\n"
	for _, l := range methods(results) {
		if l.Full != "" && l.Full != l.Name {
			fmt.Fprintf(table, "%s  %s\t%s\n", heading, l.Name, oneLine(l.Full))
			heading = ""
		}
	}
	return table.Flush()
}

// Print writes a comparison for a terminal.
func Print(w io.Writer, c *study.Comparison) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	name := strconv.QuoteToGraphic(c.Target.Name) // a file's name must not drive the terminal
	fmt.Fprintf(table, "%s, %dx%d, %s a run\n", name[1:len(name)-1], c.Width, c.Height, c.Budget)
	fmt.Fprintf(table, "%s\tacceptance\n", strings.Join(headings, "\t"))
	for _, r := range c.Ranked() {
		var rates []string
		for _, k := range r.ByKind {
			rates = append(rates, k.Kind+" "+percent(k.Rate))
		}
		if rates == nil {
			rates = []string{unknown}
		}
		fmt.Fprintf(table, "%s\t%s\n", strings.Join(cells(r), "\t"), strings.Join(rates, ", "))
	}
	fmt.Fprintf(table, "Errors are geometric means, with %.0f%% intervals. Efficiency is against %s, and so is the ratio of relative MSE.\n", 100*study.Confidence, c.Baseline)
	fmt.Fprintf(table, "%s\n%v\n", biasTest, c.Reference)
	for _, sentence := range c.Verdict {
		fmt.Fprintln(table, sentence)
	}
	fmt.Fprintln(table)
	return table.Flush()
}
