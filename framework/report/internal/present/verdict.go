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
	case s.Overall == nil && s.UnevenOracles:
		return "The oracles cannot be ranked.", "They were judged on different cases."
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
	mean := fmt.Sprintf("%s iterations in geometric mean over %s.",
		table.Round(lead.Iterations.Value, 2), casesOf(c.Cases, c.Problems))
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

// behind reports whether a strategy's interval puts it behind the leader.
func behind(s score.Score) bool { return s.ToLeader.Low > 1 }

// rivals returns the strategies that are not behind.
func rivals(others []score.Score) []score.Score {
	return slices.DeleteFunc(slices.Clone(others), behind)
}

// margin says how far behind the runner-up is, and who may not be behind at all.
func margin(others []score.Score) string {
	if len(others) == 0 {
		return ""
	}
	next := slices.MinFunc(others, func(a, b score.Score) int { return cmp.Compare(a.ToLeader.Value, b.ToLeader.Value) })
	text := fmt.Sprintf(" Next is %s, with %s times as many", next.Strategy, table.Round(next.ToLeader.Value, 2))
	if math.IsNaN(next.ToLeader.Low) {
		return text + "; there are too few problems for an interval."
	}
	text += " (95% interval " + interval(next.ToLeader) + ")."
	var unclear []string
	for _, s := range rivals(others) {
		if s.Strategy != next.Strategy {
			unclear = append(unclear, fmt.Sprintf("%s (%s times, %s)", s.Strategy, table.Round(s.ToLeader.Value, 2), interval(s.ToLeader)))
		}
	}
	if !behind(next) {
		unclear = append(unclear, next.Strategy) // last, or another's figures would seem to be its own
	}
	if unclear != nil {
		text += " The lead is not clear over " + list(unclear) + "."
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
	case len(r.Rivals) > 0:
		headline, evidence = leaders[0]+" solves the most cases, but its lead may be chance.", "It solves"
	default:
		headline, evidence = leaders[0]+" solves the most cases.", "It solves"
	}
	evidence += fmt.Sprintf(" %d", most)
	if len(counts) > 1 {
		evidence += fmt.Sprintf(", against %d for %s", -counts[1], list(solvers[-counts[1]]))
	}
	evidence += ", among " + casesOf(p.Cases, r.Problems)
	switch {
	case len(solvers[most]) > 1 || len(r.Rivals) == 0:
	case r.Problems < score.MinProblems:
		evidence += "; there are too few problems for an interval"
	default:
		evidence += ". The lead is not clear over " + list(r.Rivals)
	}
	return headline, evidence + "."
}

// A tally is an oracle's verdicts at all levels of noise.
type tally struct {
	oracle              string
	right, wrong, cases int
}

// sentence gives the tally as that of the oracles.
func (t tally) sentence(oracles []string) string {
	verb := "is"
	if len(oracles) > 1 {
		verb = "are each"
	}
	share := func(n int) string { return fmt.Sprintf("%d (%s%%)", n, table.Round(score.Percent(n, t.cases), 1)) }
	return fmt.Sprintf("%s %s right on %s and wrong on %s of %s.",
		list(oracles), verb, share(t.right), share(t.wrong), Count(t.cases, "case"))
}

// oracleVerdict ranks by wrong verdicts, which cost most, and then by right ones.
// Every comparison must have the same oracles, and they the same cases.
func oracleVerdict(all []*score.Estimates) (headline, evidence string) {
	tallies := make([]tally, len(all[0].Oracles))
	for _, e := range all {
		for i, x := range e.Oracles {
			t := tallies[i]
			tallies[i] = tally{x.Oracle, t.right + x.Right(), t.wrong + x.Wrong, t.cases + x.Cases}
		}
	}
	// An oracle that never gives a verdict is never wrong, and of no use.
	useful := slices.DeleteFunc(slices.Clone(tallies), func(t tally) bool { return t.right == 0 })
	switch {
	case len(useful) == 0:
		return "No oracle gave a right verdict.", ""
	case len(tallies) == 1:
		return useful[0].sentence([]string{useful[0].oracle}), ""
	}
	safest, leaders := firstOf(useful, func(a, b tally) int { return cmp.Or(a.wrong-b.wrong, b.right-a.right) })
	headline, evidence = leaders[0]+" is the most reliable oracle", safest.sentence(leaders)
	if len(leaders) > 1 {
		headline = list(leaders) + " tie as the most reliable oracle"
	}
	boldest, names := firstOf(useful, func(a, b tally) int { return cmp.Or(b.right-a.right, a.wrong-b.wrong) })
	if boldest.right > safest.right {
		headline += ", but the most right verdicts come from " + list(names)
		evidence += " " + boldest.sentence(names)
	}
	return headline + ".", evidence + " Oracles rank by fewest wrong verdicts, and then by most right ones."
}

// firstOf returns the first tally in an order, and the oracles that share its place.
func firstOf(tallies []tally, order func(a, b tally) int) (first tally, oracles []string) {
	first = slices.MinFunc(tallies, order)
	for _, t := range tallies {
		if order(t, first) == 0 {
			oracles = append(oracles, t.oracle)
		}
	}
	return first, oracles
}

func list(names []string) string {
	last := len(names) - 1
	if last == 0 {
		return names[0]
	}
	return strings.Join(names[:last], ", ") + " and " + names[last]
}
