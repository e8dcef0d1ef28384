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
	{Key: "negative", Heading: "negative"},
	{Key: "none", Heading: "none"},
	{Key: "inconclusive", Heading: "inconclusive"},
	{Key: "budget", Heading: "out of budget"},
	{Key: "failed", Heading: "failed"},
	{Key: "wrong", Heading: "wrong"},
	{Key: "evaluations", Heading: "search evals"},
	{Key: "check_evaluations", Heading: "check evals"},
	{Key: "gradient_evaluations", Heading: "grad. evals"},
	{Key: "median_error", Heading: "median error"},
	{Key: "max_error"},
}

// estimateTables returns a table of oracles for each level of noise and strategy.
func estimateTables(all []score.Estimate) (tables []*table.Table) {
	rows := map[string][][]table.Cell{}
	// A column for a rare status is shown only if some search has it.
	rare := func(x score.Estimate, status dataset.Status) table.Cell {
		seen := slices.ContainsFunc(all, func(x score.Estimate) bool { return x.Statuses[status] > 0 })
		return shownIf(seen, table.Int(x.Statuses[status]))
	}
	for _, x := range all {
		title := fmt.Sprintf("Oracles under %s, noise %g", x.Strategy, x.Noise)
		if rows[title] == nil {
			tables = append(tables, &table.Table{Kind: "oracles", Title: title, Columns: estimateColumns})
		}
		rows[title] = append(rows[title], []table.Cell{
			table.Float(x.Noise), table.String(x.Oracle), table.String(x.Strategy), table.Int(x.Cases),
			table.Int(x.Statuses[dataset.Negative]), table.Int(x.Statuses[dataset.None]),
			table.Int(x.Statuses[dataset.Inconclusive]), rare(x, dataset.Budget), rare(x, dataset.Failed), table.Int(x.Wrong),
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
