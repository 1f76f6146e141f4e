package report

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/metrolight/metrolight/render/bench/internal/study"
)

// markup is how one language writes the summary: a table of relative MSE, with a
// line for each method and a column for each target.
type markup struct {
	name     func(string) string
	interval func(mean, factor string) string // the factor may be empty
	bold     string                           // a format
}

// methods returns every method that some target has, the baselines last.
func methods(results *study.Results) (labels []study.Label) {
	for _, baselines := range []bool{false, true} {
		for _, c := range results.Comparisons {
			for _, r := range c.Rows {
				if r.IsBaseline == baselines && !slices.ContainsFunc(labels, func(l study.Label) bool { return l.Name == r.Name }) {
					labels = append(labels, r.Label)
				}
			}
		}
	}
	return labels
}

// cells returns the summary's lines, the headings first.
func (m markup) cells(results *study.Results) [][]string {
	lines := [][]string{{""}}
	for _, c := range results.Comparisons {
		lines[0] = append(lines[0], m.name(c.Target.Name))
	}
	for _, label := range methods(results) {
		line := []string{m.name(label.Name)}
		for _, c := range results.Comparisons {
			line = append(line, m.cell(c, label.Name))
		}
		lines = append(lines, line)
	}
	return lines
}

func (m markup) cell(c *study.Comparison, method string) string {
	i := slices.IndexFunc(c.Rows, func(r *study.Row) bool { return r.Name == method })
	if i < 0 {
		return ""
	}
	r := c.Rows[i]
	mean := significant(r.RelativeMSE.Mean)
	if r.IsLeader {
		mean = fmt.Sprintf(m.bold, mean)
	}
	return m.interval(mean, factor(r.RelativeMSE))
}

// notes returns the sentences that go with the summary. The signs are those for "times or divided by".
func (m markup) notes(results *study.Results, signs string) string {
	var budgets, parameters []string
	for _, c := range results.Comparisons {
		budgets = append(budgets, fmt.Sprintf("%s, %d by %d pixels at %s", m.name(c.Target.Name), c.Width, c.Height, c.Budget))
	}
	for _, l := range methods(results) {
		switch {
		case l.Full == "" || l.Full == l.Name:
		case l.IsOwn:
			parameters = append(parameters, m.name(l.Name)+" is "+m.name(l.Full))
		default:
			parameters = append(parameters, m.name(l.Full))
		}
	}
	text := "Relative MSE: the geometric mean of the runs, " + signs + " the factor that gives its 95 percent interval. " +
		"Bold marks the strategies that may be the best. Targets: " + strings.Join(budgets, "; ") + "."
	if len(parameters) > 0 {
		text += " Parameters: " + strings.Join(parameters, "; ") + "."
	}
	return text
}

// oneLine replaces the characters that would break a line, or drive a terminal.
func oneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return '?'
	}, text)
}

func writeMarkdown(w io.Writer, results *study.Results) error {
	escape := strings.NewReplacer("|", `\|`, "`", "'")
	m := markup{func(name string) string { return "`" + escape.Replace(oneLine(name)) + "`" }, plainInterval, "**%s**"}
	var text strings.Builder
	for i, line := range m.cells(results) {
		if fmt.Fprintf(&text, "| %s |\n", strings.Join(line, " | ")); i == 0 {
			fmt.Fprintf(&text, "%s|\n", strings.Repeat("|---", len(line)))
		}
	}
	_, err := fmt.Fprintf(w, "%s\n%s\n", &text, m.notes(results, "×/÷"))
	return err
}

func writeLaTeX(w io.Writer, results *study.Results) error {
	var pairs []string
	for _, r := range `\{}$&#^_%~<>|` {
		pairs = append(pairs, string(r), fmt.Sprintf(`\symbol{%d}`, r))
	}
	escape := strings.NewReplacer(append(pairs, ",", `,\allowbreak{}`)...)
	const signs = `\times\!/\!\div`
	m := markup{
		name: func(name string) string { return `\texttt{` + escape.Replace(oneLine(name)) + `}` },
		interval: func(mean, factor string) string {
			if factor == "" {
				return mean
			}
			return mean + ` $\scriptstyle` + signs + factor + `$`
		},
		bold: `\textbf{%s}`,
	}
	var rows strings.Builder
	for i, line := range m.cells(results) {
		if fmt.Fprintf(&rows, "%s \\\\\n", strings.Join(line, " & ")); i == 0 {
			rows.WriteString("\\hline\n")
		}
	}
	const table = `\begin{table*}
\centering\small
\caption{%s}
\begin{tabular}{l%s}
\hline
%s\hline
\end{tabular}
\end{table*}
`
	_, err := fmt.Fprintf(w, table, m.notes(results, "$"+signs+"$"), strings.Repeat("r", len(results.Comparisons)), &rows)
	return err
}
