package strategies

import (
	"cmp"
	"context"
	"slices"

	"github.com/nesalab/nesalab/framework"
)

// grow extends one block a variable at a time, like Build 2, but each newcomer
// meets the most nearly singular part of the block first.
type grow struct {
	order []int     // the block, then the newcomer, then those still to come
	size  int       // of the block
	next  int       // the position in order of the newcomer's next partner
	slack []float64 // the product of the margins in each row
}

func (g *grow) Next(_ context.Context, v framework.View) (framework.Pair, error) {
	if k := v.Iterations(); k == 0 {
		g.order, g.size, g.slack = byDiagonal(v, +1), 1, slices.Repeat([]float64{1}, v.Dim())
	} else {
		last := v.Step(k - 1)
		g.slack[last.I] *= last.Margin
		g.slack[last.J] *= last.Margin
		g.next++
	}
	if g.next == g.size {
		g.size, g.next = g.size+1, 0
		slices.SortStableFunc(g.order[:g.size], func(i, j int) int { return cmp.Compare(g.slack[i], g.slack[j]) })
	}
	return framework.Pair{I: g.order[g.size], J: g.order[g.next]}, nil
}
