package score

import (
	"cmp"
	"math"
	"slices"

	"github.com/nesalab/nesalab/framework/report/internal/dataset"
)

const defaultTolerance = 1e-3

// A Race compares optimisers on the same cases. Their costs are in the study's
// profiles.
type Race struct {
	Tolerance         float64
	Cases, Incomplete int
	Failed            []int // for each optimiser
}

func race(s selection) (*Race, *Profiles) {
	r := &Race{Tolerance: tolerance(s.Experiment), Incomplete: s.incomplete, Failed: make([]int, len(s.methods))}
	p := newProfiles(s.methods, "evaluations", "evaluations")
	for rows := range s.cases() {
		r.Cases++
		costs := ToSolve(s.Experiment, rows)
		p.Performance.add(costs, slices.Min(costs))
		p.Data.add(costs, float64(rows[0].N)+1)
		for i, row := range rows {
			if row.Status == dataset.Failed {
				r.Failed[i]++
			}
		}
	}
	return r, p.sorted()
}

func tolerance(e *dataset.Experiment) float64 { return cmp.Or(e.Tolerance, defaultTolerance) }

// ToSolve returns the evaluations after which each optimiser of a case first
// had f ≤ f* + τ·(f₀ − f*), or +Inf if it never had. f* is the lowest value that
// any of them reached. A job that failed solves nothing.
func ToSolve(e *dataset.Experiment, rows []*dataset.Row) []float64 {
	lowest := math.Inf(1)
	for _, r := range rows {
		if r.Status == dataset.Finished {
			for _, p := range e.Histories[r.Detail] {
				lowest = min(lowest, p.F)
			}
		}
	}
	tau := tolerance(e)
	costs := make([]float64, len(rows))
	for i, r := range rows {
		costs[i] = unsolved
		if r.Status != dataset.Finished {
			continue
		}
		history := e.Histories[r.Detail]
		for _, p := range history {
			if p.F <= lowest+tau*(history[0].F-lowest) {
				costs[i] = float64(max(p.Evaluations, 1))
				break
			}
		}
	}
	return costs
}
