package present

import (
	"fmt"
	"slices"

	"github.com/nesalab/nesalab/framework/report/internal/score"
	"github.com/nesalab/nesalab/framework/report/internal/table"
)

// budgets are the points of the data profile that a table of optimisers shows.
var budgets = []int{10, 25, 50, 100}

func raceTable(r *score.Race) *table.Table {
	cases := r.Data.Cases
	t := &table.Table{
		Kind: "optimizers", Title: r.Title, Summary: fmt.Sprintf("%s, tolerance %g", Count(cases, "case"), r.Tolerance),
		Notes:    omittedNotes(r.Omitted, "optimiser", "lowered f"),
		Warnings: jobWarnings(r.Jobs, "; a failure solves nothing"),
		Columns: []table.Column{
			{Key: "optimizer", Heading: "optimiser", Left: true}, {Key: "tolerance"}, {Key: "cases"},
			{Key: "incomplete_cases"}, {Key: "failed_cases"}, {Key: "unsolved_cases"},
			{Key: "solved", Heading: "solved"}, {Key: "failed", Heading: "failed"},
			{Key: "solved_percent", Heading: "solved %"}, {Key: "fastest_percent", Heading: "fastest %"},
		},
	}
	for _, b := range budgets {
		t.Columns = append(t.Columns, table.Column{
			Key: fmt.Sprintf("solved_percent_%d", b), Heading: fmt.Sprintf("%% within %d(n+1)", b),
		})
	}
	share := func(part int) table.Cell { return table.Fixed(score.Percent(part, cases), 1) }
	var rows [][]table.Cell
	for i, name := range r.Data.Methods {
		solved := len(r.Data.Costs[i])
		row := append([]table.Cell{table.String(name), table.Float(r.Tolerance), table.Int(cases)}, omittedCells(r.Omitted)...)
		row = append(row, shownIf(cases > 0, table.Int(solved)), shownIf(slices.Max(r.Failed) > 0, table.Int(r.Failed[i])),
			share(solved), share(r.Performance.Within(i, 1)))
		for _, b := range budgets {
			row = append(row, share(r.Data.Within(i, float64(b))))
		}
		rows = append(rows, row)
	}
	for j := column(t.Columns, "solved_percent"); j < len(t.Columns); j++ {
		markBest(rows, j, -1)
	}
	t.Rows = slices.Values(rows)
	return t
}
