package strategies

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/nesalab/nesalab/framework"
)

// Adaptive returns the strategy that we recommend, for one search. Pass it to
// [framework.Close] afterwards.
func Adaptive() framework.Strategy { return &adaptive{tuning: tuned} }

// adaptive reveals an entry by the first of these rules that offers one.
//
//  1. If a block would be indefinite with zeros for its hidden entries, fill
//     it in (see sketch).
//  2. Look where a large entry is likeliest: on a stripe (see scout), or across
//     two large entries that share a variable.
//  3. Finish in the order of Build 1.
//
// The first two scatter entries, which makes ever more cliques for the engine to
// examine, so they have a limited number of turns. Build 1 clears those away.
type adaptive struct {
	tuning tuning
	sketch *sketch
	scout  *scout
	finish framework.Strategy
}

// tuning has the constants that were chosen by measurement.
type tuning struct {
	contrast float64 // the ratio of two diagonal entries beyond which more is no better
	nearness float64 // the bonus for neighbours, where the diagonal is smooth
	typical  float64 // the size expected of a scaled entry before any is seen
	patience float64 // the weight of that guess, in entries, for untried offsets
	memory   float64 // the weight of what is expected of an offset, in its own entries
}

var tuned = tuning{contrast: 16, nearness: 1.5, typical: 1.0 / 32, patience: 2, memory: 0.25}

// turnsPerVariable limits the first two rules.
const turnsPerVariable = 10

func (a *adaptive) Next(ctx context.Context, v framework.View) (framework.Pair, error) {
	if a.finish == nil {
		a.observe(v)
		if pair, ok := a.choose(v); ok {
			return pair, nil
		}
		a.finish = framework.Compose(Build1{}, framework.PermutationFunc(busiestFirst))
	}
	return nextHidden(ctx, a.finish, v)
}

func (a *adaptive) Close() error { return framework.Close(a.finish) }

// observe takes in the diagonal at first, and then the latest entry.
func (a *adaptive) observe(v framework.View) {
	if v.Iterations() == 0 {
		diagonal := make([]float64, v.Dim())
		for i := range diagonal {
			diagonal[i] = math.Abs(v.Diagonal(i) + v.Epsilon()) // Abs turns −0 into 0
		}
		a.sketch = newSketch(diagonal)
		a.scout = newScout(diagonal, byDiagonal(v, +1), a.tuning)
		return
	}
	last := v.Step(v.Iterations() - 1)
	scaled := a.sketch.add(v, last)
	a.scout.learn(last.Pair, math.Abs(scaled))
}

func (a *adaptive) choose(v framework.View) (framework.Pair, bool) {
	if v.Iterations() >= turnsPerVariable*v.Dim() {
		return framework.Pair{}, false
	}
	if pair, ok := a.sketch.suspect(v); ok {
		return pair, true
	}
	best, top := a.scout.next(v)
	for _, c := range a.sketch.shortcuts {
		if score := c.value * a.scout.trust(c.Pair); score > top {
			best, top = c.Pair, score
		}
	}
	return best, top > 0
}

// busiestFirst sorts the variables by their number of revealed entries. Those
// rows are the ones most suspected so far, and the cheapest to complete.
func busiestFirst(_ context.Context, v framework.View) ([]int, error) {
	count := make([]int, v.Dim())
	for k := range v.Iterations() {
		step := v.Step(k)
		count[step.I]++
		count[step.J]++
	}
	perm := byDiagonal(v, +1)
	slices.SortStableFunc(perm, func(i, j int) int { return cmp.Compare(count[j], count[i]) })
	return perm, nil
}

func hidden(v framework.View, p framework.Pair) bool {
	_, shown := v.Entry(p.I, p.J)
	return !shown
}
