// Package present puts an experiment's figures into words and tables, which the
// terminal, the page and the files then share.
package present

import (
	"fmt"
	"math"
	"slices"

	"github.com/nesalab/nesalab/framework/report/internal/score"
	"github.com/nesalab/nesalab/framework/report/internal/table"
)

// A Section is what a report says about one experiment. Any table may be nil.
type Section struct {
	*score.Study

	// Verdict says in a sentence who wins, and Evidence by how much.
	Verdict, Evidence string
	Warnings          []string

	// Standings covers all cases, and Tables the experiment's own selections.
	Standings *table.Table
	Tables    []*table.Table
	// Extras compares oracles, and the given order with the best permutation.
	Extras []*table.Table

	// These list records, and can be very long.
	Results, Failures, Conflicts, Dropped *table.Table
}

// New words a study.
func New(s *score.Study) *Section {
	sec := &Section{Study: s, Warnings: warnings(s)}
	sec.Verdict, sec.Evidence = verdict(s)
	switch {
	case s.Race != nil:
		sec.Standings = raceTable(s.Race)
	case s.Overall != nil:
		sec.Standings = comparisonTable(s.Overall)
		sec.Standings.Kind = "overall"
	}
	if sec.Standings != nil && len(s.Dropped) > 0 {
		sec.Standings.Notes = append(sec.Standings.Notes, "Filters dropped "+Count(len(s.Dropped), "case")+" beforehand.")
	}
	for _, r := range s.Races {
		t := raceTable(r)
		t.Kind = "optimizer_comparison"
		sec.Tables = append(sec.Tables, t)
	}
	for _, c := range s.Comparisons {
		sec.Tables = append(sec.Tables, comparisonTable(c))
	}
	for _, e := range s.Estimates {
		sec.Extras = append(sec.Extras, estimateTable(e))
	}
	if s.Excess != nil {
		sec.Extras = append(sec.Extras, excessTable(s.Excess, s.PublishedExcess))
	}
	shared := slices.Concat(s.RunNotices, sharedWarnings(s))
	for _, t := range sec.Summaries() {
		t.Warnings = slices.Concat(shared, t.Warnings)
	}
	sec.Results, sec.Failures = resultsTable(s.Experiment), failuresTable(s.Experiment)
	sec.Conflicts, sec.Dropped = conflictsTable(s.Experiment), droppedTable(s.Experiment)
	for _, t := range append(sec.Summaries(), sec.Listings()...) {
		t.Experiment = s.Name
	}
	return sec
}

// Heading returns the experiment's name. Results from outside a run have none.
func (s *Section) Heading() string {
	if s.Name == "" {
		return "results"
	}
	return s.Name
}

// Summaries returns the tables of figures.
func (s *Section) Summaries() []*table.Table {
	return append(append(existing(s.Standings), s.Tables...), s.Extras...)
}

// Repeated returns the experiment's only table if that covers all cases, as the
// standings do, and otherwise nil.
func (s *Section) Repeated() *table.Table {
	if c := s.Comparisons; len(c) == 1 && c[0].Cases == s.Overall.Cases && c[0].Omitted == s.Overall.Omitted {
		return s.Tables[0]
	}
	return nil
}

// Listings returns the tables of records.
func (s *Section) Listings() []*table.Table {
	return existing(s.Results, s.Failures, s.Conflicts, s.Dropped)
}

func existing(tables ...*table.Table) (kept []*table.Table) {
	for _, t := range tables {
		if t != nil {
			kept = append(kept, t)
		}
	}
	return kept
}

// Count returns a number with its noun, such as "1 case" or "3 cases".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func casesOf(cases, problems int) string {
	return Count(cases, "case") + " of " + Count(problems, "problem")
}

// markBest marks the lowest values of a column, or with sign −1 the highest. If
// all are the same, none is best.
func markBest(rows [][]table.Cell, column int, sign float64) {
	best := math.Inf(1)
	for _, row := range rows {
		if v, ok := row[column].Value.(float64); ok {
			best = min(best, sign*v)
		}
	}
	var leaders []*table.Cell
	values := 0
	for _, row := range rows {
		if v, ok := row[column].Value.(float64); ok {
			values++
			if score.Tied(sign*v, best) {
				leaders = append(leaders, &row[column])
			}
		}
	}
	for _, c := range leaders {
		c.Best = len(leaders) < values
	}
}

// intIf returns a count, or an empty cell where it is not known.
func intIf(known bool, n int) table.Cell {
	if !known {
		return table.Cell{}
	}
	return table.Int(n)
}
