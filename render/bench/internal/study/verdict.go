package study

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/metrolight/metrolight/render/bench/internal/target"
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
		c.say("Left out, for it runs on scenes alone: %s.", strings.Join(c.omitted, ", "))
	}
	if missing := c.Reference.Missing; missing > 0 {
		c.say("Merging is off, so the reference and every run lack %.0f%% of this scene's light. The errors say nothing of that part.", 100*missing)
	}
	c.checkBudgets(s)
	if slices.ContainsFunc(c.Rows, func(r *Row) bool { return len(r.Trials) < 2 }) {
		c.say("No winner: a confidence interval and the test of bias need two runs or more.")
		return
	}
	c.sayWhatIsBiased()
	c.findLeaders()
	if noise := c.Reference.RelativeMSE; noise > 0 && noise > c.Ranked()[0].RelativeMSE.Mean {
		c.say("The reference's noise exceeds the lowest error, which is therefore only roughly known.")
	}
	if wide := without(c.Rows, s.isPrecise); len(wide) > 0 {
		c.say("The precision of %.4g%% was not reached by %s.", 100*s.Precision, list(wide, "and"))
	}
}

func (c *Comparison) say(format string, args ...any) {
	c.Verdict = append(c.Verdict, fmt.Sprintf(format, args...))
}

func without(rows []*Row, unwanted func(*Row) bool) []*Row {
	return slices.DeleteFunc(slices.Clone(rows), unwanted)
}

func isBiased(r *Row) bool   { return r.IsBiased }
func isBaseline(r *Row) bool { return r.IsBaseline }

// Ranked returns the rows from the lowest relative MSE to the highest, with any that are biased last.
func (c *Comparison) Ranked() []*Row {
	rows := slices.Clone(c.Rows)
	slices.SortStableFunc(rows, func(a, b *Row) int { return cmp.Compare(a.RelativeMSE.Mean, b.RelativeMSE.Mean) })
	return slices.Concat(without(rows, isBiased), without(rows, func(r *Row) bool { return !r.IsBiased }))
}

// baseline returns the row of some name, or else the first baseline, or else the first row.
func (c *Comparison) baseline(name string) *Row {
	i := slices.IndexFunc(c.Rows, func(r *Row) bool { return name != "" && r.Name == name })
	if i < 0 {
		i = slices.IndexFunc(c.Rows, isBaseline)
	}
	return c.Rows[max(i, 0)]
}

// checkBudgets warns if the methods did not all spend what they were given, or took unequal times.
func (c *Comparison) checkBudgets(s *Settings) {
	off := without(c.Rows, s.metWork)
	if c.IsUneven = len(off) > 0; c.IsUneven {
		c.say("The work of %s was more than 10%% from the budget: see work_per_pixel in the results.", list(off, "and"))
	}
	bySeconds := func(a, b *Row) int { return cmp.Compare(a.Seconds, b.Seconds) }
	quickest, slowest := slices.MinFunc(c.Rows, bySeconds), slices.MaxFunc(c.Rows, bySeconds)
	if slowest.Seconds <= (1+budgetTolerance)*quickest.Seconds {
		return
	}
	advice := "The errors are not at equal time: the efficiency allows for that."
	if s.budget(c.Target).Time > 0 {
		c.IsUneven, advice = true, "That favours the slow: give them more time, or a quiet machine."
	}
	c.say("The runs took unequal times, from %.3g s for %s to %.3g s for %s. %s", quickest.Seconds, quickest.Name, slowest.Seconds, slowest.Name, advice)
}

func (c *Comparison) sayWhatIsBiased() {
	biased := without(c.Rows, func(r *Row) bool { return !r.IsBiased })
	switch {
	case len(biased) == 1:
		c.say("%s fails the test of bias, and cannot win: the mean of its runs is off by %v.", biased[0].Name, biased[0].Bias)
	case len(biased) > 1:
		c.say("%s fail the test of bias, and cannot win.", list(biased, "and"))
	}
	if len(biased) == len(c.Rows) && c.Reference.Origin == target.Given {
		c.say("The fault may be the reference's: it must show the same scene, and be rendered with --unbiased.")
	}
}

// findLeaders finds the strategies that may be the best strategy, and then the methods that may be the best of
// all. Both go by the same tests, so that none is ruled out of the first and stays in the second.
func (c *Comparison) findLeaders() {
	rows := without(c.Ranked(), isBiased)
	alpha := (1 - Confidence) / float64(max(len(rows)-1, 1))
	all, strategies := leaders(rows, alpha), leaders(without(rows, isBaseline), alpha)
	all = without(all, func(r *Row) bool { return !r.IsBaseline && !slices.Contains(strategies, r) })

	given := len(without(c.Rows, isBaseline))
	if given > 1 && len(strategies) > 0 {
		if c.announce("Among the strategies", strategies, without(rows, isBaseline), alpha); len(strategies) == 1 {
			c.Winner = strategies[0].Name
		}
	}
	if len(c.Rows) > max(given, 1) && len(all) > 0 {
		c.announce("Counting the baselines", all, rows, alpha)
	}
}

// announce marks the leaders among some rows, and says which they are.
func (c *Comparison) announce(among string, leaders, rows []*Row, alpha float64) {
	isNews := slices.ContainsFunc(leaders, func(r *Row) bool { return !r.IsLeader })
	for _, r := range leaders {
		r.IsLeader = true
	}
	switch {
	case len(rows) == 1:
		c.say("%s, %s alone passes the test of bias.", among, leaders[0].Name)
	case len(leaders) == 1:
		c.say("%s, %s has the lowest error, by more than chance.", among, leaders[0].Name)
	case isNews:
		c.say("%s, no winner: the best may be %s. %s", among, list(leaders, "or"), howToSettle(leaders, alpha))
	default:
		c.say("%s, no winner: the best may be %s.", among, list(leaders, "or"))
	}
}

// leaders returns those of some ranked rows that may have the lowest relative MSE.
//
// A row is beaten if the paired ratio of its error to another's is above one, at a one-sided
// significance alpha. If that is 5% over the number of other rows, the row that is truly best is
// a leader at least 95% of the time, however many there are (Gupta 1965; Hsu 1984).
// Rows are dropped from the worst upwards, so none is dropped while a worse one stays.
func leaders(rows []*Row, alpha float64) []*Row {
	for last := len(rows) - 1; last > 0; last-- {
		beats := func(r *Row) bool { return pairedDifference(rows[last].logErrors, r.logErrors).isPositive(alpha) }
		if !slices.ContainsFunc(rows[:last], beats) {
			return rows[:last+1]
		}
	}
	return rows[:min(len(rows), 1)]
}

// howToSettle says how many more runs would let the first leader beat the others.
func howToSettle(leaders []*Row, alpha float64) string {
	done, needed := math.MaxInt, 0
	for _, r := range leaders[1:] {
		d := pairedDifference(r.logErrors, leaders[0].logErrors)
		done, needed = min(done, int(d.freedom)+1), max(needed, runsToTell(d, alpha))
	}
	if needed > maxRuns {
		return fmt.Sprintf("If the differences are as they seem, they are too small for %d runs to settle it.", maxRuns)
	}
	needed = max(needed, done+1)
	return fmt.Sprintf("If the differences are as they seem, about %d more runs of each would settle it: --runs %d.", needed-done, needed)
}

// runsToTell returns how many runs would find a difference positive four times in five, if its mean and
// its spread are as they were estimated. It is more than maxRuns if those would not.
func runsToTell(d estimate, alpha float64) int {
	z, noise := distuv.UnitNormal.Quantile(0.8), d.standardError*math.Sqrt(d.freedom+1)/d.mean
	least := math.Pow((distuv.UnitNormal.Quantile(1-alpha)+z)*noise, 2) // if the spread were known
	if !(least <= maxRuns) {
		return maxRuns + 1
	}
	runs := max(int(least), 2)
	for math.Sqrt(float64(runs)) < (distuv.StudentsT{Sigma: 1, Nu: float64(runs - 1)}.Quantile(1-alpha)+z)*noise {
		runs++
	}
	return runs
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
