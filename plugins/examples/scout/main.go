// Scout is a dynamic strategy as a plugin. It reveals the first variable's whole
// row, and then grows a block among the others, the most strongly coupled first.
//
//	go build ./plugins/examples/scout
//	nesalab detect VAREIGVL --plugin ./scout --strategy scout
package main

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/nesalab/nesalab/framework"
	"github.com/nesalab/nesalab/plugins"
)

func main() {
	plugins.Serve(framework.Component{
		Name:    "scout",
		Summary: "reveal the first row, then the rest in the order that it suggests",
		Strategy: func(context.Context, framework.Setup) (framework.Strategy, error) {
			return &scout{row: 1}, nil
		},
	})
}

// A scout serves one search, so it can keep its place in plain fields.
type scout struct {
	ranked      []int // the other variables, once the first row is known
	row, column int   // the next entry, as places in ranked
}

func (s *scout) Next(_ context.Context, v framework.View) (framework.Pair, error) {
	if k := v.Iterations() + 1; k < v.Dim() {
		return framework.Pair{I: 0, J: k}, nil
	}
	if s.ranked == nil {
		s.ranked = rank(v)
	}
	next := framework.Pair{I: s.ranked[s.row], J: s.ranked[s.column]}
	if s.column++; s.column == s.row {
		s.row, s.column = s.row+1, 0
	}
	return next, nil
}

// rank sorts by |a₀ⱼ|/√aⱼⱼ, which does not depend on the units of variable j.
func rank(v framework.View) (ranked []int) {
	coupling := make([]float64, v.Dim())
	for j := 1; j < v.Dim(); j++ {
		entry, _ := v.Entry(0, j)
		coupling[j] = math.Abs(entry) / math.Sqrt(max(v.Diagonal(j), 1e-300))
		ranked = append(ranked, j)
	}
	slices.SortStableFunc(ranked, func(i, j int) int { return cmp.Compare(coupling[j], coupling[i]) })
	return ranked
}
