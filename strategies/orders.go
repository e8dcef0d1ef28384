package strategies

import (
	"context"
	"iter"

	"github.com/nesalab/nesalab/framework"
)

var (
	_ framework.Order = Build1{}
	_ framework.Order = Build2{}
)

// Build1 fills one row after another: (p₁,p₂), (p₁,p₃), … (p₁,pₙ), (p₂,p₃), …
type Build1 struct{}

// Pairs implements [framework.Order].
func (Build1) Pairs(_ context.Context, perm []int) iter.Seq2[framework.Pair, error] {
	return func(yield func(framework.Pair, error) bool) {
		for k, i := range perm {
			for _, j := range perm[k+1:] {
				if !yield(framework.Pair{I: i, J: j}, nil) {
					return
				}
			}
		}
	}
}

// Build2 grows a leading block, each row outwards from the diagonal: (p₂,p₁),
// (p₃,p₂), (p₃,p₁), (p₄,p₃), …
type Build2 struct{}

// Pairs implements [framework.Order].
func (Build2) Pairs(_ context.Context, perm []int) iter.Seq2[framework.Pair, error] {
	return func(yield func(framework.Pair, error) bool) {
		for k, i := range perm {
			for l := k - 1; l >= 0; l-- {
				if !yield(framework.Pair{I: i, J: perm[l]}, nil) {
					return
				}
			}
		}
	}
}
