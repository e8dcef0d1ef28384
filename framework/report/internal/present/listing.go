package present

import (
	"math"
	"slices"
	"strconv"

	"github.com/nesalab/nesalab/framework/report/internal/dataset"
	"github.com/nesalab/nesalab/framework/report/internal/score"
	"github.com/nesalab/nesalab/framework/report/internal/table"
)

var caseColumns = []table.Column{
	{Key: "instance", Heading: "instance", Left: true},
	{Key: "n", Heading: "n"},
	{Key: "point", Heading: "point"},
	{Key: "transform", Heading: "transform", Left: true},
	{Key: "repeat", Heading: "repeat"},
	{Key: "noise", Heading: "noise"},
	{Key: "oracle", Heading: "oracle", Left: true},
	{Key: "epsilon", Heading: "ε"},
	{Key: "lazy_diagonal", Heading: "diagonal", Left: true},
	{Key: "seed", Heading: "seed"},
}

// caseCells returns a function that names a case. What is at its default has no
// text, so that people see only the columns that tell cases apart.
func caseCells(e *dataset.Experiment) func(dataset.Case) []table.Cell {
	settings := make([][]table.Cell, len(e.Settings))
	var seeds, noises, transforms, points, repeats bool
	for _, s := range e.Settings {
		seeds = seeds || s.Seed != e.Settings[0].Seed
		noises = noises || s.Noise != 0
		transforms = transforms || s.Transform != "" && s.Transform != "none"
	}
	for _, rows := range [][]*dataset.Row{e.Rows, e.Conflicts, e.Dropped} {
		for _, r := range rows {
			points, repeats = points || r.Point > 0, repeats || r.Repeat > 1
		}
	}
	for i, s := range e.Settings {
		settings[i] = []table.Cell{
			shownIf(transforms, table.String(s.Transform)), {},
			shownIf(noises, table.Float(s.Noise)), table.String(s.Oracle),
			shownIf(s.Epsilon != 0, table.Float(s.Epsilon)),
			shownIf(s.LazyDiagonal, table.Cell{Value: s.LazyDiagonal, Text: "lazy"}),
			shownIf(seeds, table.Cell{Value: s.Seed, Text: strconv.FormatUint(s.Seed, 10)}),
		}
	}
	repeat := column(caseColumns, "repeat")
	return func(c dataset.Case) []table.Cell {
		cells := append(make([]table.Cell, 0, 2*len(caseColumns)), table.String(e.Instances[c.Instance]),
			table.Int(int(c.N)), shownIf(points, intIf(c.Point != dataset.Absent, int(c.Point))))
		cells = append(cells, settings[c.Setting]...)
		cells[repeat] = shownIf(repeats, intIf(c.Repeat > 0, int(c.Repeat)))
		return cells
	}
}

func shownIf(show bool, c table.Cell) table.Cell {
	if !show {
		c.Text = ""
	}
	return c
}

// listing returns a table with a line for each row: its case, and then more. It
// is nil if there are no rows.
func listing(e *dataset.Experiment, kind, title string, rows []*dataset.Row,
	columns []table.Column, more func(cells []table.Cell, r *dataset.Row) []table.Cell,
) *table.Table {
	if len(rows) == 0 {
		return nil
	}
	name := caseCells(e)
	return &table.Table{
		Kind: kind, Title: title, Length: len(rows), Columns: slices.Concat(caseColumns, columns),
		Rows: func(yield func([]table.Cell) bool) {
			for _, r := range rows {
				if !yield(more(name(r.Case), r)) {
					return
				}
			}
		},
	}
}

func methodColumn(e *dataset.Experiment) table.Column {
	if e.Optimizes() {
		return table.Column{Key: "optimizer", Heading: "optimiser", Left: true}
	}
	return table.Column{Key: "strategy", Heading: "strategy", Left: true}
}

func outcomeColumns(e *dataset.Experiment) []table.Column {
	return []table.Column{
		methodColumn(e), {Key: "status", Heading: "status", Left: true},
		{Key: "iterations", Heading: "iterations"}, {Key: "evaluations", Heading: "evaluations"},
	}
}

func outcomeCells(e *dataset.Experiment, cells []table.Cell, r *dataset.Row) []table.Cell {
	return append(cells, table.String(e.Methods[r.Method]), table.String(r.Status.String()),
		table.Int(int(r.Iterations)), table.Int(int(r.Evaluations)))
}

func resultsTable(e *dataset.Experiment) *table.Table {
	columns := append(outcomeColumns(e),
		table.Column{Key: "check_evaluations"}, table.Column{Key: "gradient_evaluations"}, table.Column{Key: "wrong"})
	return listing(e, "results", "Results", e.Rows, columns, func(cells []table.Cell, r *dataset.Row) []table.Cell {
		var wrong table.Cell
		if r.Is(dataset.HasTruth) {
			wrong.Value = r.Is(dataset.Wrong)
		}
		return append(outcomeCells(e, cells, r), table.Int(int(r.CheckEvaluations)), table.Int(int(r.GradientEvaluations)), wrong)
	})
}

func failuresTable(e *dataset.Experiment) *table.Table {
	var failed []*dataset.Row
	for _, r := range e.Rows {
		if r.Status == dataset.Failed {
			failed = append(failed, r)
		}
	}
	columns := []table.Column{methodColumn(e), {Key: "error", Heading: "error", Left: true}}
	return listing(e, "failures", "Failures", failed, columns, func(cells []table.Cell, r *dataset.Row) []table.Cell {
		return append(cells, table.String(e.Methods[r.Method]), table.String(e.Messages[r.Detail]))
	})
}

func conflictsTable(e *dataset.Experiment) *table.Table {
	columns := append(outcomeColumns(e), table.Column{Key: "folder", Heading: "folder"})
	return listing(e, "conflicts", "Conflicts", e.Conflicts, columns, func(cells []table.Cell, r *dataset.Row) []table.Cell {
		return append(outcomeCells(e, cells, r), table.Int(int(r.Run)+1))
	})
}

func droppedTable(e *dataset.Experiment) *table.Table {
	columns := []table.Column{{Key: "reason", Heading: "reason", Left: true}}
	return listing(e, "dropped", "Dropped cases", e.Dropped, columns, func(cells []table.Cell, r *dataset.Row) []table.Cell {
		return append(cells, table.String(e.Messages[r.Detail]))
	})
}

// ByInstance returns a table for people with a row for each case and a column
// for each method. It is nil if there are no results.
func (s *Section) ByInstance() *table.Table {
	if len(s.Rows) == 0 {
		return nil
	}
	t := &table.Table{Kind: "results", Experiment: s.Name, Title: "Iterations on each case", Columns: slices.Clone(caseColumns)}
	costs := searchCells
	if s.Optimizes() {
		t.Title, costs = "Evaluations to solve each case", s.raceCells
	}
	for _, name := range s.Methods {
		t.Columns = append(t.Columns, table.Column{Heading: name})
	}
	for range s.Cases() {
		t.Length++
	}
	name := caseCells(s.Experiment)
	t.Rows = func(yield func([]table.Cell) bool) {
		for rows := range s.Cases() {
			cells := make([]table.Cell, len(s.Methods))
			for i, c := range costs(rows) {
				cells[rows[i].Method] = c
			}
			if !yield(append(name(rows[0].Case), cells...)) {
				return
			}
		}
	}
	return t
}

func searchCells(rows []*dataset.Row) []table.Cell {
	cells, fewest := make([]table.Cell, len(rows)), score.Fewest(rows)
	for i, r := range rows {
		cells[i] = table.String(r.Status.String())
		if r.Status == dataset.Negative {
			cells[i] = table.Int(int(r.Iterations))
			cells[i].Best = r.Found() && r.Iterations == fewest && len(rows) > 1
		}
		if r.Is(dataset.Wrong) {
			cells[i].Text += " (wrong)"
		}
	}
	return cells
}

func (s *Section) raceCells(rows []*dataset.Row) []table.Cell {
	cells, costs := make([]table.Cell, len(rows)), score.ToSolve(s.Experiment, rows)
	for i, cost := range costs {
		switch {
		case rows[i].Status == dataset.Failed:
			cells[i] = table.String(dataset.Failed.String())
		case math.IsInf(cost, 1):
			cells[i] = table.String("unsolved")
		default:
			cells[i] = table.Int(int(cost))
			cells[i].Best = cost == slices.Min(costs) && len(rows) > 1
		}
	}
	return cells
}
