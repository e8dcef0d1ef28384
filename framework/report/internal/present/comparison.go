package present

import (
	"fmt"
	"math"
	"slices"

	"github.com/nesalab/nesalab/framework/report/internal/score"
	"github.com/nesalab/nesalab/framework/report/internal/table"
)

var comparisonColumns = []table.Column{
	{Key: "strategy", Heading: "strategy", Left: true},
	{Key: "cases"},
	{Key: "instances"},
	{Key: "found", Heading: "found"},
	{Key: "wrong", Heading: "wrong"},
	{Key: "wins"},
	{Key: "best_percent", Heading: "best %"},
	{Key: "published_cases"},
	{Key: "published_best_percent", Heading: "published %"},
	{Key: "iterations", Heading: "iterations"},
	{Key: "iterations_low"},
	{Key: "iterations_high"},
	{Heading: "95% interval"},
	{Key: "evaluations", Heading: "evaluations"},
	{Key: "evaluations_low"},
	{Key: "evaluations_high"},
	{Key: "gradient_evaluations", Heading: "gradients"},
	{Key: "ratio_to_leader"},
	{Key: "ratio_to_leader_low"},
	{Key: "ratio_to_leader_high"},
	{Key: "ratio_to_optimum", Heading: "× optimum"},
	{Key: "optimum_cases"},
	{Key: "optimum_bounded_cases"},
}

func column(columns []table.Column, key string) int {
	return slices.IndexFunc(columns, func(c table.Column) bool { return c.Key == key })
}

func comparisonTable(c *score.Comparison) *table.Table {
	t := &table.Table{Kind: "comparison", Title: c.Title, Summary: Count(c.Cases, "case"), Columns: comparisonColumns}
	if c.Published != nil {
		t.Summary += fmt.Sprintf("; published: %d", c.Published.Cases)
	}
	var rows [][]table.Cell
	if c.Cases > 0 {
		for _, s := range c.Scores {
			rows = append(rows, comparisonRow(c, s))
		}
	}
	for _, key := range []string{"best_percent", "published_best_percent"} {
		markBest(rows, column(t.Columns, key), -1)
	}
	for _, key := range []string{"iterations", "evaluations", "gradient_evaluations", "ratio_to_optimum"} {
		markBest(rows, column(t.Columns, key), +1)
	}
	t.Rows, t.Notes = slices.Values(rows), comparisonNotes(c)
	return t
}

func comparisonRow(c *score.Comparison, s score.Score) []table.Cell {
	var publishedCases, published table.Cell
	if p := c.Published; p != nil {
		publishedCases = table.Int(p.Cases)
		if share, ok := p.Best[s.Strategy]; ok {
			published = table.Fixed(share, 1)
		}
	}
	toOptimum := table.Fixed(s.ToOptimum, 2)
	if c.Bounded > 0 {
		toOptimum.Text = "≤" + toOptimum.Text
	}
	return slices.Concat(
		[]table.Cell{
			table.String(s.Strategy), table.Int(c.Cases), table.Int(c.Instances),
			table.Int(s.Found), intIf(c.Checked > 0, s.Wrong),
			table.Int(s.Wins), table.Fixed(score.Percent(s.Wins, c.Cases), 1), publishedCases, published,
		},
		meanCells(s.Iterations), []table.Cell{{Text: interval(s.Iterations, 1)}},
		meanCells(s.Evaluations), []table.Cell{table.Fixed(s.GradientEvaluations, 1)},
		meanCells(s.ToLeader), []table.Cell{toOptimum, table.Int(c.WithOptimum), table.Int(c.Bounded)},
	)
}

func meanCells(m score.Mean) []table.Cell {
	return []table.Cell{table.Fixed(m.Value, 1), table.Fixed(m.Low, 1), table.Fixed(m.High, 1)}
}

func interval(m score.Mean, decimals int) string {
	if math.IsNaN(m.Low) {
		return ""
	}
	return table.Round(m.Low, decimals) + "–" + table.Round(m.High, decimals)
}

func comparisonNotes(c *score.Comparison) (notes []string) {
	if c.Incomplete > 0 {
		notes = append(notes, incomplete(c.Incomplete, "strategy"))
	}
	if c.Cases == 0 {
		return notes
	}
	if p := c.Published; p != nil {
		unpublished := func(s score.Score) bool { _, ok := p.Best[s.Strategy]; return !ok }
		if len(p.Best) != len(c.Scores) || slices.ContainsFunc(c.Scores, unpublished) {
			notes = append(notes, "The published shares are among other strategies, so they do not compare with these.")
		}
	}
	if c.WithOptimum > 0 && c.WithOptimum < c.Cases {
		notes = append(notes, fmt.Sprintf("The ratio to the optimum covers the %s with one.", Count(c.WithOptimum, "case")))
	}
	if c.Bounded > 0 {
		notes = append(notes, fmt.Sprintf("≤: the optimum is only a lower bound on %s.", Count(c.Bounded, "case")))
	}
	return notes
}

func incomplete(cases int, method string) string {
	return fmt.Sprintf("Left out: %s on which not every %s has a result.", Count(cases, "case"), method)
}
