package score

import (
	"math"
	"slices"
	"sort"

	"github.com/nesalab/nesalab/framework/report/internal/dataset"
)

// Profiles holds the two standard pictures of a benchmark.
type Profiles struct {
	// Performance is Dolan and Moré's: cost over the least cost on the case.
	Performance Profile
	// Data is Moré and Wild's: cost in units of n + 1.
	Data Profile
}

// A Profile is, for each method, the distribution of a cost over cases.
type Profile struct {
	Cost    string // "iterations" or "evaluations"
	Cases   int
	Methods []string
	// Costs lists, in increasing order, each method's costs on the cases that
	// it solved.
	Costs [][]float64
}

// Within returns the number of cases that a method solved at no more than cost.
func (p *Profile) Within(method int, cost float64) int {
	costs := p.Costs[method]
	return sort.Search(len(costs), func(i int) bool { return costs[i] > cost })
}

func newProfiles(methods []string, performance, data string) *Profiles {
	return &Profiles{
		Performance: Profile{Cost: performance, Methods: methods, Costs: make([][]float64, len(methods))},
		Data:        Profile{Cost: data, Methods: methods, Costs: make([][]float64, len(methods))},
	}
}

// unsolved is the cost of a case that a method did not solve.
var unsolved = math.Inf(1)

func (p *Profile) add(costs []float64, unit float64) {
	p.Cases++
	for i, cost := range costs {
		if cost != unsolved {
			p.Costs[i] = append(p.Costs[i], cost/unit)
		}
	}
}

func (p *Profiles) sort() {
	for i := range p.Data.Costs {
		slices.Sort(p.Performance.Costs[i])
		slices.Sort(p.Data.Costs[i])
	}
}

// searchProfiles takes a case as solved when negative curvature is found. The data
// profile counts evaluations if every detection made some.
func searchProfiles(s selection) *Profiles {
	data, name := evaluations, "evaluations"
	if slices.ContainsFunc(s.Rows, func(r *dataset.Row) bool { return r.Found() && r.Evaluations == 0 }) {
		data, name = iterations, "iterations"
	}
	p := newProfiles(s.methods, "iterations", name)
	costs := make([]float64, len(s.methods))
	for _, rows := range s.cases {
		iterations.toDetect(costs, rows)
		p.Performance.add(costs, slices.Min(costs))
		data.toDetect(costs, rows)
		p.Data.add(costs, float64(rows[0].N)+1)
	}
	p.sort()
	return p
}

func (res resource) toDetect(costs []float64, rows []*dataset.Row) {
	for i, r := range rows {
		costs[i] = unsolved
		if r.Found() {
			costs[i] = float64(max(res.spent(r), 1))
		}
	}
}
