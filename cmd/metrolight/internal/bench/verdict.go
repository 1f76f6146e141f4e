package bench

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// rank sets what depends on all the rows together.
func (c *Comparison) rank() {
	baseline := c.Rows[max(slices.IndexFunc(c.Rows, func(r *Row) bool { return r.IsBaseline }), 0)]
	c.Baseline, c.Winner, c.Verdict = baseline.Name, "", []string{}
	for _, r := range c.Rows {
		r.Gain = r.Efficiency / baseline.Efficiency
	}
	if slices.ContainsFunc(c.Rows, func(r *Row) bool { return len(r.Trials) < 2 }) {
		c.Verdict = append(c.Verdict, "No winner: a confidence interval needs two runs or more.")
		return
	}

	strategies := slices.DeleteFunc(slices.Clone(c.Rows), func(r *Row) bool { return r.IsBaseline })
	if len(strategies) > 1 {
		lead := leaders(strategies)
		if c.Verdict = append(c.Verdict, "Among the strategies, "+describe(lead)); len(lead) == 1 {
			c.Winner = lead[0].Name
		}
	}
	all := leaders(c.Rows)
	if len(c.Rows) > max(len(strategies), 1) {
		c.Verdict = append(c.Verdict, "Counting the baselines, "+describe(all))
	}
	if noise := c.Reference.RelativeMSE; noise > 0 && noise > all[0].RelativeMSE.Mean {
		c.Verdict = append(c.Verdict, "The reference's noise exceeds the lowest error, which is therefore only roughly known.")
	}
}

// leaders returns the row with the lowest relative MSE, and then those whose intervals overlap its own.
func leaders(rows []*Row) []*Row {
	rows = slices.Clone(rows)
	slices.SortStableFunc(rows, func(a, b *Row) int { return cmp.Compare(a.RelativeMSE.Mean, b.RelativeMSE.Mean) })
	best := rows[0].RelativeMSE
	return slices.DeleteFunc(rows, func(r *Row) bool { return r.RelativeMSE.Low > best.High })
}

// describe ends a sentence about the leaders. It names those that are tied in no order of merit.
func describe(leaders []*Row) string {
	const maxNamed = 6
	var names []string
	for _, r := range leaders {
		names = append(names, r.Name)
	}
	slices.Sort(names)
	switch last := len(names) - 1; {
	case last == 0:
		return names[0] + " has the lowest error, and its interval overlaps no other."
	case last < maxNamed:
		return fmt.Sprintf("no winner: overlapping intervals leave %s and %s in the running.", strings.Join(names[:last], ", "), names[last])
	}
	return fmt.Sprintf("no winner: the best interval overlaps %d others.", len(names)-1)
}
