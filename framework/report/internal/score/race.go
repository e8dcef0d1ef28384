package score

import (
	"cmp"
	"math"
	"slices"

	"github.com/nesalab/nesalab/framework/report/internal/dataset"
)

const defaultTolerance = 1e-3

// A Race compares optimisers on the same cases.
type Race struct {
	Title     string
	Tolerance float64
	Omitted   Omitted
	Failed    []int // for each optimiser
	*Profiles

	Problems int
	Jobs     Jobs
	// Rivals names the optimisers that the leader does not outdo, in cases solved,
	// in 97.5% of the bootstrap's resamples.
	Rivals []string
}

func race(s selection) *Race {
	r := &Race{
		Title: s.title, Tolerance: tolerance(s.Experiment), Omitted: s.omitted,
		Failed: make([]int, len(s.methods)), Profiles: newProfiles(s.methods, "evaluations", "evaluations"),
	}
	solved, marks := newSample(len(s.methods)), make([]float64, len(s.methods))
	for _, rows := range s.cases {
		r.Jobs.add(rows)
		costs := ToSolve(s.Experiment, rows)
		r.Performance.add(costs, slices.Min(costs))
		r.Data.add(costs, float64(rows[0].N)+1)
		for i, row := range rows {
			if row.Status == dataset.Failed {
				r.Failed[i]++
			}
			marks[i] = 0
			if costs[i] != unsolved {
				marks[i] = 1
			}
		}
		solved.add(s.Problem(rows[0].Case), marks)
	}
	r.sort()
	if r.Problems = solved.problems(); r.Problems > 0 {
		for _, i := range solved.bootstrap().rivals() {
			r.Rivals = append(r.Rivals, s.methods[i])
		}
	}
	return r
}

func tolerance(e *dataset.Experiment) float64 { return cmp.Or(e.Tolerance, defaultTolerance) }

// ToSolve returns the evaluations after which each optimiser of a case first
// had f ≤ f* + τ·(f₀ − f*), or +Inf if it never had. f* is the lowest value that
// any of them reached. A job that failed solves nothing, and neither does one
// that stayed at the start, even if all the others did too.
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
			if p.F < history[0].F && p.F <= lowest+tau*(history[0].F-lowest) {
				costs[i] = float64(max(p.Evaluations, 1))
				break
			}
		}
	}
	return costs
}
