package present

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nesalab/nesalab/framework/report/internal/dataset"
	"github.com/nesalab/nesalab/framework/report/internal/score"
	"github.com/nesalab/nesalab/framework/report/internal/table"
)

// verdict says who wins, and by how much.
func verdict(s *score.Study) (headline, evidence string) {
	switch {
	case len(s.Rows) == 0:
		return "There are no results.", ""
	case !slices.ContainsFunc(s.Rows, func(r *dataset.Row) bool { return r.Status != dataset.Failed }):
		return "Every job failed.", ""
	case s.Race != nil && s.Race.Data.Cases > 0:
		return raceVerdict(s.Race)
	case s.Race != nil:
		return noWinner(s.Race.Omitted, "No optimiser lowered f.")
	case s.Overall == nil:
		return oracleVerdict(s.Estimates)
	case s.Overall.Cases > 0:
		return searchVerdict(s.Overall)
	}
	return noWinner(s.Overall.Omitted, "No strategy found negative curvature.")
}

func noWinner(o score.Omitted, unsolved string) (headline, evidence string) {
	if o.Incomplete > 0 {
		return "There is nothing to compare.", "No case that was solved has a result from every method."
	}
	return unsolved, fmt.Sprintf("There is no winner on %s.", Count(o.Failed+o.Unsolved, "case"))
}

func searchVerdict(c *score.Comparison) (headline, evidence string) {
	lead := c.Scores[c.Leader]
	mean := fmt.Sprintf("%s iterations in geometric mean over %s of %s.",
		table.Round(lead.Iterations.Value, 2), Count(c.Cases, "case"), Count(c.Instances, "instance"))
	if len(c.Scores) == 1 {
		all := c.Cases + c.Omitted.Failed + c.Omitted.Unsolved
		return fmt.Sprintf("%s found negative curvature in %d of %s.", lead.Strategy, lead.Found, Count(all, "case")),
			"It takes " + mean
	}
	var leaders []string
	var others []score.Score
	for _, s := range c.Scores {
		if score.Tied(s.Iterations.Value, lead.Iterations.Value) {
			leaders = append(leaders, s.Strategy)
		} else {
			others = append(others, s)
		}
	}
	evidence = mean + margin(others) + mostWins(c, leaders)
	switch {
	case len(leaders) > 1:
		return list(leaders) + " tie for the fewest iterations.", "Each takes " + evidence
	case len(rivals(others)) > 0:
		return lead.Strategy + " needs the fewest iterations, but its lead may be chance.", "It takes " + evidence
	}
	return lead.Strategy + " needs the fewest iterations.", "It takes " + evidence
}

// rivals names the strategies whose interval does not put them behind the leader.
func rivals(others []score.Score) (names []string) {
	for _, s := range others {
		if !(s.ToLeader.Low > 1) {
			names = append(names, s.Strategy)
		}
	}
	return names
}

// margin says how far behind the runner-up is, and who may not be behind at all.
func margin(others []score.Score) string {
	if len(others) == 0 {
		return ""
	}
	next := slices.MinFunc(others, func(a, b score.Score) int { return cmp.Compare(a.ToLeader.Value, b.ToLeader.Value) })
	text := fmt.Sprintf(" Next is %s, with %s times as many", next.Strategy, table.Round(next.ToLeader.Value, 2))
	if math.IsNaN(next.ToLeader.Low) {
		return text + "; there are too few instances for an interval."
	}
	text += " (95% interval " + interval(next.ToLeader) + ")."
	if n := len(rivals(others)); n > 0 && len(others) > 1 {
		text += fmt.Sprintf(" The lead is clear over %d of the %d others.", len(others)-n, len(others))
	}
	return text
}

// mostWins names the strategy that the paper's measure favours, if that is not a leader.
func mostWins(c *score.Comparison, leaders []string) string {
	most := slices.MaxFunc(c.Scores, func(a, b score.Score) int { return cmp.Compare(a.Wins, b.Wins) }).Wins
	var names []string
	for _, s := range c.Scores {
		if s.Wins == most {
			if slices.Contains(leaders, s.Strategy) {
				return ""
			}
			names = append(names, s.Strategy)
		}
	}
	return fmt.Sprintf(" The largest share of wins, %s%%, goes to %s.", table.Round(score.Percent(most, c.Cases), 1), list(names))
}

func raceVerdict(r *score.Race) (headline, evidence string) {
	p := &r.Data
	solvers := map[int][]string{}
	var counts []int
	for i, name := range p.Methods {
		solvers[len(p.Costs[i])] = append(solvers[len(p.Costs[i])], name)
		counts = append(counts, -len(p.Costs[i]))
	}
	slices.Sort(counts)
	counts = slices.Compact(counts)
	most := -counts[0]
	switch leaders := solvers[most]; {
	case len(leaders) > 1:
		headline, evidence = list(leaders)+" tie for the most cases solved.", "Each solves"
	case !r.Clear:
		headline, evidence = leaders[0]+" solves the most cases, but its lead may be chance.", "It solves"
	default:
		headline, evidence = leaders[0]+" solves the most cases.", "It solves"
	}
	evidence += fmt.Sprintf(" %d of %d", most, p.Cases)
	if len(counts) > 1 {
		evidence += fmt.Sprintf(", against %d for %s", -counts[1], list(solvers[-counts[1]]))
	}
	return headline, evidence + "."
}

// oracleVerdict ranks by wrong verdicts, which cost most, and then by right ones.
func oracleVerdict(all []score.Estimate) (headline, evidence string) {
	type tally struct{ wrong, right, cases int }
	tallies := map[string]tally{}
	var names []string
	for _, x := range all {
		t, seen := tallies[x.Oracle]
		if !seen {
			names = append(names, x.Oracle)
		}
		tallies[x.Oracle] = tally{t.wrong + x.Wrong, t.right + x.Right(), t.cases + x.Cases}
	}
	// An oracle that never gives a verdict is never wrong, and of no use.
	names = slices.DeleteFunc(names, func(name string) bool { return tallies[name].right == 0 })
	if len(names) == 0 {
		return "No oracle gave a right verdict.", ""
	}
	compare := func(a, b string) int {
		s, t := tallies[a], tallies[b]
		return cmp.Or(cmp.Compare(s.wrong*t.cases, t.wrong*s.cases), cmp.Compare(t.right*s.cases, s.right*t.cases))
	}
	best := slices.MinFunc(names, compare)
	t := tallies[best]
	counts := fmt.Sprintf("%d wrong and %d right verdicts in %s.", t.wrong, t.right, Count(t.cases, "job"))
	if len(tallies) == 1 {
		return best + " gives " + counts, ""
	}
	evidence = best + " gives " + counts + " Oracles rank by fewest wrong verdicts, and then by most right ones."
	if leaders := slices.DeleteFunc(names, func(name string) bool { return compare(name, best) != 0 }); len(leaders) > 1 {
		return list(leaders) + " tie as the most reliable oracle.", evidence
	}
	return best + " is the most reliable oracle.", evidence
}

func list(names []string) string {
	last := len(names) - 1
	if last == 0 {
		return names[0]
	}
	return strings.Join(names[:last], ", ") + " and " + names[last]
}

func warnings(s *score.Study) []string {
	all := slices.Clone(s.Notices)
	var failed, limited int
	for _, r := range s.Rows {
		if r.Status == dataset.Failed {
			failed++
		}
		if r.Is(dataset.CliqueLimitHit) {
			limited++
		}
	}
	if failed > 0 {
		all = append(all, fmt.Sprintf("%d of %s failed.", failed, Count(len(s.Rows), "job")))
	}
	if limited > 0 {
		all = append(all, fmt.Sprintf("%s hit the limit on cliques, and may have taken more iterations for it.", Count(limited, "job")))
	}
	for _, name := range slices.Concat(s.Strategies, s.Optimizers) {
		if len(s.Rows) > 0 && !slices.Contains(s.Methods, name) {
			all = append(all, name+" has no results.")
		}
	}
	return all
}

// WarningTable returns warnings in the form that programs read.
func WarningTable(experiment string, warnings []string) *table.Table {
	rows := make([][]table.Cell, len(warnings))
	for i, w := range warnings {
		rows[i] = []table.Cell{table.String(w)}
	}
	return &table.Table{
		Kind: "warning", Experiment: experiment, Title: "Warnings",
		Columns: []table.Column{{Key: "message"}}, Rows: slices.Values(rows),
	}
}
