package score

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/nesalab/nesalab/framework/report/internal/dataset"
)

// An Estimate is how one oracle did, under one strategy and level of noise,
// against the exact Hessian.
type Estimate struct {
	Noise            float64
	Oracle, Strategy string

	Cases    int
	Statuses [dataset.Failed + 1]int
	Wrong    int

	// What was spent by the searches that ran to their end. The first two are
	// geometric means. Many searches need no check, so the third is arithmetic.
	Evaluations, GradientEvaluations, CheckEvaluations float64

	MedianError, MaxError float64
}

// Right returns the number of verdicts that the exact Hessian bears out.
func (x Estimate) Right() int {
	return x.Statuses[dataset.Negative] + x.Statuses[dataset.None] - x.Wrong
}

// estimates returns one Estimate for each noise, oracle and strategy, in that order.
func estimates(e *dataset.Experiment) []Estimate {
	if !e.Has(dataset.HasTruth) {
		return nil
	}
	type key struct {
		noise  float64
		oracle string
		method int32
	}
	groups := map[key][]*dataset.Row{}
	for _, r := range e.Rows {
		s := e.Settings[r.Setting]
		k := key{s.Noise, s.Oracle, r.Method}
		groups[k] = append(groups[k], r)
	}
	var all []Estimate
	for _, k := range slices.SortedFunc(maps.Keys(groups), func(a, b key) int {
		return cmp.Or(cmp.Compare(a.noise, b.noise), cmp.Compare(a.oracle, b.oracle), cmp.Compare(a.method, b.method))
	}) {
		x := Estimate{Noise: k.noise, Oracle: k.oracle, Strategy: e.Methods[k.method]}
		x.judge(groups[k])
		x.cost(groups[k])
		all = append(all, x)
	}
	return all
}

func (x *Estimate) judge(rows []*dataset.Row) {
	var errs []float64
	for _, r := range rows {
		x.Cases++
		x.Statuses[r.Status]++
		if r.Is(dataset.Wrong) {
			x.Wrong++
		}
		if r.Is(dataset.HasTruth) && r.Status != dataset.Failed {
			errs = append(errs, r.Error)
		}
	}
	x.MedianError, x.MaxError = math.NaN(), math.NaN()
	if n := len(errs); n > 0 {
		slices.Sort(errs)
		x.MedianError, x.MaxError = errs[(n-1)/2]/2+errs[n/2]/2, errs[n-1]
	}
}

func (x *Estimate) cost(rows []*dataset.Row) {
	ended := slices.DeleteFunc(slices.Clone(rows), func(r *dataset.Row) bool {
		return r.Status == dataset.Failed || r.Status == dataset.Budget
	})
	x.Evaluations, x.GradientEvaluations = evaluations.meanSpent(ended), gradients.meanSpent(ended)
	for _, r := range ended {
		x.CheckEvaluations += float64(r.CheckEvaluations)
	}
	x.CheckEvaluations /= float64(len(ended))
}

// meanSpent is the geometric mean, or NaN if no search spent any.
func (res resource) meanSpent(rows []*dataset.Row) float64 {
	var mean geomean
	used := false
	for _, r := range rows {
		mean.add(logCount(float64(res.spent(r))))
		used = used || res.spent(r) > 0
	}
	if !used {
		return math.NaN()
	}
	return mean.value()
}
