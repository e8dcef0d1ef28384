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
	case s.Race != nil && s.Race.Cases > 0:
		return raceVerdict(&s.Profiles.Data)
	case s.Overall != nil && s.Overall.Cases > 0:
		return searchVerdict(s.Overall)
	case s.Race == nil && s.Overall == nil:
		return oracleVerdict(s.Estimates)
	}
	return "There is nothing to compare.", "No case has a result from every method."
}

func searchVerdict(c *score.Comparison) (headline, evidence string) {
	if !slices.ContainsFunc(c.Scores, func(s score.Score) bool { return s.Found > 0 }) {
		return "No strategy found negative curvature.", fmt.Sprintf("There is no winner on %s.", Count(c.Cases, "case"))
	}
	lead := c.Scores[c.Leader]
	evidence = fmt.Sprintf("%s iterations in geometric mean over %s of %s.",
		table.Round(lead.Iterations.Value, 1), Count(c.Cases, "case"), Count(c.Instances, "instance"))
	if len(c.Scores) == 1 {
		return fmt.Sprintf("%s found negative curvature in %d of %s.", lead.Strategy, lead.Found, Count(c.Cases, "case")),
			"It takes " + evidence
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
	headline, subject := leaders[0]+" needs the fewest iterations.", "It takes "
	if len(leaders) > 1 {
		headline, subject = list(leaders)+" tie for the fewest iterations.", "Each takes "
	}
	return headline, subject + evidence + margin(others)
}

// margin says how far behind the runner-up is, and whether that could be chance.
func margin(others []score.Score) string {
	if len(others) == 0 {
		return ""
	}
	next := slices.MinFunc(others, func(a, b score.Score) int { return cmp.Compare(a.ToLeader.Value, b.ToLeader.Value) })
	ratio := next.ToLeader
	text := fmt.Sprintf(" Next is %s, with %s times as many", next.Strategy, table.Round(ratio.Value, 2))
	switch {
	case math.IsNaN(ratio.Low):
		return text + "; there are too few instances for an interval."
	case ratio.Low <= 1:
		return text + " (95% interval " + interval(ratio, 2) + ", so the lead may be chance)."
	}
	return text + " (95% interval " + interval(ratio, 2) + ")."
}

func raceVerdict(p *score.Profile) (headline, evidence string) {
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
	case most == 0:
		return "No optimiser solved a case.", ""
	case len(leaders) > 1:
		headline, evidence = list(leaders)+" tie for the most cases solved.", "Each solves"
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
		right := x.Statuses[dataset.Negative] + x.Statuses[dataset.None] - x.Wrong
		tallies[x.Oracle] = tally{t.wrong + x.Wrong, t.right + right, t.cases + x.Cases}
	}
	compare := func(a, b string) int {
		s, t := tallies[a], tallies[b]
		return cmp.Or(cmp.Compare(s.wrong*t.cases, t.wrong*s.cases), cmp.Compare(t.right*s.cases, s.right*t.cases))
	}
	best := slices.MinFunc(names, compare)
	t := tallies[best]
	counts := fmt.Sprintf("%d wrong and %d right verdicts in %s.", t.wrong, t.right, Count(t.cases, "case"))
	if len(names) == 1 {
		return best + " gives " + counts, ""
	}
	evidence = "By fewest wrong verdicts and then most right ones: " + best + " gives " + counts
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
