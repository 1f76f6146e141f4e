package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/stat"

	"github.com/metrolight/metrolight/render/bench/internal/study"
)

// markup is how one language writes the summary: a table of relative MSE, with a
// line for each method and a column for each target.
type markup struct {
	name     func(string) string
	interval func(mean, factor string) string // the factor may be empty
	bold     string                           // a format
}

// methods returns every method that some target has, in order of its mean place among the rows of those targets.
func methods(results *study.Results) (labels []study.Label) {
	places := map[string][]float64{}
	for _, c := range results.Comparisons {
		for place, r := range c.Ranked() {
			if places[r.Name] == nil {
				labels = append(labels, r.Label)
			}
			places[r.Name] = append(places[r.Name], float64(place))
		}
	}
	slices.SortStableFunc(labels, func(a, b study.Label) int {
		return cmp.Compare(stat.Mean(places[a.Name], nil), stat.Mean(places[b.Name], nil))
	})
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
	return marked(m.interval(mean, factor(r.RelativeMSE)), r)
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
		boldMeans + " Targets: " + strings.Join(budgets, "; ") + "." + m.caveats(results)
	if len(parameters) > 0 {
		text += " Parameters: " + strings.Join(parameters, "; ") + "."
	}
	return text
}

// boldMeans says which figures are bold.
const boldMeans = "Bold marks a strategy that may be the best strategy, and a baseline that may be the best of all."

// caveats returns what a reader of the summary alone must be told, each sentence after a space.
func (m markup) caveats(results *study.Results) (text string) {
	anyBiased := false
	for _, c := range results.Comparisons {
		anyBiased = anyBiased || slices.ContainsFunc(c.Rows, func(r *study.Row) bool { return r.IsBiased })
		if missing := c.Reference.Missing; missing > 0 {
			text += fmt.Sprintf(" With merging off, %s lacks %.0f percent of its light.", m.name(c.Target.Name), 100*missing)
		}
		if c.IsUneven {
			text += fmt.Sprintf(" On %s the methods did not all spend the same budget.", m.name(c.Target.Name))
		}
	}
	if anyBiased {
		text += fmt.Sprintf(" A method is marked as biased if the mean of its runs differs from the reference, at a significance of %g.", study.BiasSignificance)
	}
	if !results.Complete {
		text += " The benchmark was not finished."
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
