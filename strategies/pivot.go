package strategies

import (
	"cmp"
	"context"
	"slices"

	"github.com/nesalab/nesalab/framework"
)

// pivot is Build 1 with the permutation chosen on the way, as in a Cholesky
// factorization that pivots on the smallest relative Schur complement.
type pivot struct {
	left  []int     // the pivot, then the variables whose rows are unfinished
	next  int       // the position in left of the pivot's next partner
	schur []float64 // what the pivots leave of each diagonal entry, from 1 to 0
}

func (p *pivot) Next(_ context.Context, v framework.View) (framework.Pair, error) {
	if k := v.Iterations(); k == 0 {
		p.left, p.next, p.schur = byDiagonal(v, +1), 1, slices.Repeat([]float64{1}, v.Dim())
	} else {
		// Eliminating the pivot shrinks its partner's entry by just the margin.
		last := v.Step(k - 1)
		p.schur[last.J] *= last.Margin
		p.next++
	}
	if p.next == len(p.left) {
		p.left, p.next = p.left[1:], 1
		slices.SortStableFunc(p.left, func(i, j int) int { return cmp.Compare(p.schur[i], p.schur[j]) })
	}
	return framework.Pair{I: p.left[0], J: p.left[p.next]}, nil
}
