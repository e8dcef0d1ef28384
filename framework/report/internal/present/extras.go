package present

import (
	"fmt"
	"maps"
	"slices"

	"github.com/nesalab/nesalab/framework/report/internal/dataset"
	"github.com/nesalab/nesalab/framework/report/internal/score"
	"github.com/nesalab/nesalab/framework/report/internal/table"
)

var estimateColumns = []table.Column{
	{Key: "noise"},
	{Key: "oracle", Heading: "oracle", Left: true},
	{Key: "strategy"},
	{Key: "cases", Heading: "cases"},
	{Key: "negative", Heading: "found"},
	{Key: "none"},
	{Key: "wrong", Heading: "wrong"},
	{Key: "inconclusive", Heading: "inconclusive"},
	{Key: "budget", Heading: "out of budget"},
	{Key: "failed", Heading: "failed"},
	{Key: "evaluations", Heading: "search evals"},
	{Key: "check_evaluations", Heading: "check evals"},
	{Key: "gradient_evaluations", Heading: "grad. evals"},
	{Key: "median_error", Heading: "median error"},
	{Key: "max_error"},
}

// estimateTables returns a table of oracles for each level of noise and strategy.
func estimateTables(all []score.Estimate) (tables []*table.Table) {
	rows := map[string][][]table.Cell{}
	for _, x := range all {
		title := fmt.Sprintf("Oracles under %s, noise %g", x.Strategy, x.Noise)
		if rows[title] == nil {
			tables = append(tables, &table.Table{Kind: "oracles", Title: title, Columns: estimateColumns})
		}
		budget := table.Int(x.Statuses[dataset.Budget])
		if !slices.ContainsFunc(all, func(x score.Estimate) bool { return x.Statuses[dataset.Budget] > 0 }) {
			budget.Text = ""
		}
		rows[title] = append(rows[title], []table.Cell{
			table.Float(x.Noise), table.String(x.Oracle), table.String(x.Strategy), table.Int(x.Cases),
			table.Int(x.Statuses[dataset.Negative]), table.Int(x.Statuses[dataset.None]), table.Int(x.Wrong),
			table.Int(x.Statuses[dataset.Inconclusive]), budget, table.Int(x.Statuses[dataset.Failed]),
			table.Fixed(x.Evaluations, 1), table.Fixed(x.CheckEvaluations, 1), table.Fixed(x.GradientEvaluations, 1),
			table.Scientific(x.MedianError), table.Scientific(x.MaxError),
		})
	}
	for _, t := range tables {
		t.Rows = slices.Values(rows[t.Title])
	}
	return tables
}

func excessTable(x *score.Excess, published []int) *table.Table {
	t := &table.Table{
		Kind: "excess", Title: "Iterations by which the given order trails the best permutation",
		Summary: Count(x.Cases, "case"),
		Columns: []table.Column{
			{Key: "excess", Heading: "excess"}, {Key: "cases", Heading: "cases"}, {Key: "published_cases", Heading: "published"},
		},
	}
	counts, total := maps.Clone(x.Counts), 0
	for excess, cases := range published {
		counts[excess] = x.Counts[excess] // a row even where we have no case
		total += cases
	}
	if published != nil {
		t.Summary += fmt.Sprintf("; published: %d", total)
	}
	if x.Unknown > 0 {
		t.Notes = []string{fmt.Sprintf("Left out: %s with only a bound on the best permutation, "+
			"or without a detection by both build1/ordered and build2/ordered.", Count(x.Unknown, "case"))}
	}
	var rows [][]table.Cell
	for _, excess := range slices.Sorted(maps.Keys(counts)) {
		theirs := 0
		if 0 <= excess && excess < len(published) {
			theirs = published[excess]
		}
		rows = append(rows, []table.Cell{table.Int(excess), table.Int(counts[excess]), intIf(published != nil, theirs)})
	}
	t.Rows = slices.Values(rows)
	return t
}

// budgets are the points of the data profile that the table of optimisers shows.
var budgets = []int{10, 25, 50, 100}

func raceTable(s *score.Study) *table.Table {
	r, data, performance := s.Race, &s.Profiles.Data, &s.Profiles.Performance
	t := &table.Table{
		Kind: "optimizers", Title: fmt.Sprintf("Cases solved to tolerance %g", r.Tolerance), Summary: Count(r.Cases, "case"),
		Columns: []table.Column{
			{Key: "optimizer", Heading: "optimiser", Left: true}, {Key: "tolerance"}, {Key: "cases"},
			{Key: "solved", Heading: "solved"}, {Key: "failed", Heading: "failed"},
			{Key: "solved_percent", Heading: "solved %"}, {Key: "fastest_percent", Heading: "fastest %"},
		},
	}
	for _, b := range budgets {
		t.Columns = append(t.Columns, table.Column{
			Key: fmt.Sprintf("solved_percent_%d", b), Heading: fmt.Sprintf("%% within %d(n+1)", b),
		})
	}
	if r.Incomplete > 0 {
		t.Notes = []string{incomplete(r.Incomplete, "optimiser")}
	}
	share := func(cases int) table.Cell { return table.Fixed(score.Percent(cases, r.Cases), 1) }
	var rows [][]table.Cell
	for i, name := range data.Methods {
		solved := len(data.Costs[i])
		row := []table.Cell{
			table.String(name), table.Float(r.Tolerance), table.Int(r.Cases), table.Int(solved), table.Int(r.Failed[i]),
			share(solved), share(performance.Within(i, 1)),
		}
		for _, b := range budgets {
			row = append(row, share(data.Within(i, float64(b))))
		}
		rows = append(rows, row)
	}
	for j := column(t.Columns, "solved_percent"); j < len(t.Columns); j++ {
		markBest(rows, j, -1)
	}
	t.Rows = slices.Values(rows)
	return t
}
