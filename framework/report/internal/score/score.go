// Package score computes a report's figures from an experiment's results. It
// decides what counts as a win and what a search costs, and formats nothing.
// A figure that does not exist is NaN.
package score

import (
	"math"

	"github.com/nesalab/nesalab/framework/report/internal/dataset"
)

// A Study is the figures of one experiment. Any part may be missing.
type Study struct {
	*dataset.Experiment
	Jobs Jobs

	// Overall compares the strategies on all cases, and Comparisons on those of
	// each table.
	Overall     *Comparison
	Comparisons []*Comparison

	// Race and Races do the same for optimisers.
	Race  *Race
	Races []*Race

	Estimates []*Estimates
	// UnevenOracles tells that the oracles do not all cover the same cases.
	UnevenOracles bool

	Excess   *Excess
	Profiles *Profiles
}

// New computes an experiment's figures.
func New(e *dataset.Experiment) *Study {
	s := &Study{Experiment: e}
	s.Jobs.add(e.Rows)
	if len(e.Rows) == 0 {
		return s
	}
	all := selection{Experiment: e, title: "All cases"}.settled()
	if e.Optimizes() {
		s.Race = race(all)
		s.Profiles = s.Race.Profiles
		if parts := tables(e); len(parts) > 1 || len(e.Tables) > 0 {
			for _, table := range parts {
				s.Races = append(s.Races, race(table.settled()))
			}
		}
		return s
	}
	s.Estimates, s.UnevenOracles = estimates(e)
	s.Excess = excess(e)
	if len(e.Methods) == 1 && len(s.Estimates) > 0 && len(e.Tables) == 0 {
		return s // it is the oracles that are compared
	}
	s.Overall = compare(all)
	s.Profiles = searchProfiles(all)
	for _, table := range tables(e) {
		s.Comparisons = append(s.Comparisons, compare(table.settled()))
	}
	return s
}

// Jobs counts the jobs behind some figures, and those that call for a warning.
type Jobs struct {
	All, Failed int
	Limited     int // those that hit the limit on cliques
}

func (j *Jobs) add(rows []*dataset.Row) {
	for _, r := range rows {
		j.All++
		if r.Status == dataset.Failed {
			j.Failed++
		}
		if r.Is(dataset.CliqueLimitHit) {
			j.Limited++
		}
	}
}

// Percent returns part as a share of whole, in per cent.
func Percent(part, whole int) float64 { return 100 * float64(part) / float64(whole) }

// logCount is a count's term in a geometric mean. A count of 0 enters as 1, or
// else one lucky case would make the mean 0.
func logCount(count float64) float64 { return math.Log(max(count, 1)) }

// A geomean accumulates a geometric mean.
type geomean struct{ logs, terms float64 }

func (g *geomean) add(log float64) { g.logs += log; g.terms++ }
func (g geomean) value() float64   { return math.Exp(g.logs / g.terms) }
