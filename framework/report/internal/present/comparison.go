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
	{Key: "problems"},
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
	{Key: "incomplete_cases"},
	{Key: "failed_cases"},
	{Key: "unsolved_cases"},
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
	for _, s := range c.Scores {
		rows = append(rows, comparisonRow(c, s))
	}
	for _, key := range []string{"best_percent", "published_best_percent"} {
		markBest(rows, column(t.Columns, key), -1)
	}
	for _, key := range []string{"iterations", "evaluations", "gradient_evaluations", "ratio_to_optimum"} {
		markBest(rows, column(t.Columns, key), +1)
	}
	t.Rows, t.Notes = slices.Values(rows), comparisonNotes(c)
	t.Warnings = jobWarnings(c.Jobs, "; a failure is charged as a miss, for the whole Hessian")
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
	missed := slices.ContainsFunc(c.Scores, func(s score.Score) bool { return s.Found < c.Cases })
	return slices.Concat(
		[]table.Cell{
			table.String(s.Strategy), table.Int(c.Cases), table.Int(c.Problems),
			shownIf(missed, table.Int(s.Found)), intIf(c.Checked, s.Wrong),
			table.Int(s.Wins), shownIf(len(c.Scores) > 1, table.Fixed(score.Percent(s.Wins, c.Cases), 1)),
			publishedCases, published,
		},
		meanCells(s.Iterations, 2), []table.Cell{{Text: interval(s.Iterations)}},
		meanCells(s.Evaluations, 1), []table.Cell{table.Fixed(s.GradientEvaluations, 1)},
		meanCells(s.ToLeader, 2), []table.Cell{toOptimum, table.Int(c.WithOptimum), table.Int(c.Bounded)},
		omittedCells(c.Omitted),
	)
}

func meanCells(m score.Mean, decimals int) []table.Cell {
	return []table.Cell{table.Fixed(m.Value, decimals), table.Fixed(m.Low, decimals), table.Fixed(m.High, decimals)}
}

func interval(m score.Mean) string {
	if math.IsNaN(m.Low) {
		return ""
	}
	return table.Round(m.Low, 2) + "–" + table.Round(m.High, 2)
}

func comparisonNotes(c *score.Comparison) []string {
	notes := omittedNotes(c.Omitted, "strategy", "found negative curvature")
	if c.Cases == 0 {
		return notes
	}
	if p := c.Published; p != nil {
		unpublished := func(s score.Score) bool { _, ok := p.Best[s.Strategy]; return !ok }
		if len(p.Best) != len(c.Scores) || slices.ContainsFunc(c.Scores, unpublished) {
			notes = append(notes, "The published shares are among other strategies, so they do not compare with these.")
		}
	}
	if c.Evaluated > 0 && c.Evaluated < c.Cases {
		notes = append(notes, fmt.Sprintf("Evaluations cover the %s with any.", Count(c.Evaluated, "case")))
	}
	if c.WithOptimum > 0 && c.WithOptimum < c.Cases {
		notes = append(notes, fmt.Sprintf("The ratio to the optimum covers the %s with one.", Count(c.WithOptimum, "case")))
	}
	if c.Bounded > 0 {
		notes = append(notes, fmt.Sprintf("≤: the optimum is only a lower bound on %s.", Count(c.Bounded, "case")))
	}
	return notes
}

func omittedCells(o score.Omitted) []table.Cell {
	return []table.Cell{table.Int(o.Incomplete), table.Int(o.Failed), table.Int(o.Unsolved)}
}

// omittedNotes says which cases a table leaves out, if any.
func omittedNotes(o score.Omitted, method, solved string) []string {
	var parts []string
	add := func(cases int, why string) {
		if cases > 0 {
			parts = append(parts, Count(cases, "case")+" on which "+why)
		}
	}
	add(o.Incomplete, "not every "+method+" has a result")
	add(o.Failed, "every job failed")
	add(o.Unsolved, "no "+method+" "+solved)
	if parts == nil {
		return nil
	}
	return []string{"Left out: " + list(parts) + "."}
}
