package study

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// rank sets what depends on all the rows together.
func (c *Comparison) rank(s *Settings) {
	baseline := c.baseline(s.Against)
	c.Baseline, c.Winner, c.Verdict = baseline.Name, "", []string{}
	for _, r := range c.Rows {
		r.Gain, r.Ratio, r.IsLeader = r.Efficiency/baseline.Efficiency, nil, false
		if d := pairedDifference(r.logErrors, baseline.logErrors); r != baseline && Number(d.mean).Known() {
			ratio := d.interval((1 - Confidence) / float64(len(c.Rows)-1)).exp() // Bonferroni's correction
			r.Ratio = &ratio
		}
	}
	if len(c.omitted) > 0 {
		c.Verdict = append(c.Verdict, "Left out, for it runs on scenes alone: "+strings.Join(c.omitted, ", ")+".")
	}
	if off := slices.DeleteFunc(slices.Clone(c.Rows), s.metWork); len(off) > 0 {
		c.Verdict = append(c.Verdict, "The work of "+list(off, "and")+" was more than 10% from the budget: see work_per_pixel in the results.")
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
		for _, r := range lead {
			r.IsLeader = true
		}
	}
	all := leaders(c.Rows)
	if len(c.Rows) > max(len(strategies), 1) {
		c.Verdict = append(c.Verdict, "Counting the baselines, "+describe(all))
	}
	if noise := c.Reference.RelativeMSE; noise > 0 && noise > all[0].RelativeMSE.Mean {
		c.Verdict = append(c.Verdict, "The reference's noise exceeds the lowest error, which is therefore only roughly known.")
	}
	if wide := slices.DeleteFunc(slices.Clone(c.Rows), s.isPrecise); len(wide) > 0 {
		c.Verdict = append(c.Verdict, fmt.Sprintf("The precision of %.4g%% was not reached by %s.", 100*s.Precision, list(wide, "and")))
	}
}

// baseline returns the row of some name, or else the first baseline, or else the first row.
func (c *Comparison) baseline(name string) *Row {
	i := slices.IndexFunc(c.Rows, func(r *Row) bool { return name != "" && r.Name == name })
	if i < 0 {
		i = slices.IndexFunc(c.Rows, func(r *Row) bool { return r.IsBaseline })
	}
	return c.Rows[max(i, 0)]
}

// leaders returns the rows that may have the lowest relative MSE, the lowest first.
//
// A row is beaten if the paired ratio of its error to another's is above one, at a
// one-sided significance of 5% over the number of other rows. So the row that is truly best is
// a leader at least 95% of the time, however many there are (Gupta 1965; Hsu 1984).
// Rows are dropped from the worst upwards, so none is dropped while a worse one stays.
func leaders(rows []*Row) []*Row {
	rows = slices.Clone(rows)
	slices.SortStableFunc(rows, func(a, b *Row) int { return cmp.Compare(a.RelativeMSE.Mean, b.RelativeMSE.Mean) })
	alpha := (1 - Confidence) / float64(len(rows)-1)
	for last := len(rows) - 1; last > 0; last-- {
		beats := func(r *Row) bool { return pairedDifference(rows[last].logErrors, r.logErrors).isPositive(alpha) }
		if !slices.ContainsFunc(rows[:last], beats) {
			return rows[:last+1]
		}
	}
	return rows[:1]
}

// describe ends a sentence about the leaders.
func describe(leaders []*Row) string {
	if len(leaders) == 1 {
		return leaders[0].Name + " has the lowest error, by more than chance."
	}
	return "no winner: the best may be " + list(leaders, "or") + "."
}

// list names some rows, or the first few of many.
func list(rows []*Row, conjunction string) string {
	const maxNamed = 6
	var names []string
	for _, r := range rows {
		names = append(names, r.Name)
	}
	if len(names) > maxNamed {
		names = append(names[:maxNamed-1], fmt.Sprintf("%d others", len(names)-maxNamed+1))
	}
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " " + conjunction + " " + names[last]
	}
	return names[0]
}
