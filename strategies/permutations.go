package strategies

import (
	"cmp"
	"context"
	"slices"

	"github.com/nesalab/nesalab/framework"
)

var _ = []framework.Permutation{Ordered{}, S2Lde{}, L2Sde{}, Ide{}, Random{}}

// Ordered keeps the variables as given. It does not read the diagonal, which
// suits a lazy one.
type Ordered struct{}

// Permute implements [framework.Permutation].
func (Ordered) Permute(_ context.Context, v framework.View) ([]int, error) {
	return identity(v.Dim()), nil
}

// S2Lde sorts from the smallest to the largest diagonal entry. Among equals,
// the lower index comes first.
type S2Lde struct{}

// Permute implements [framework.Permutation].
func (S2Lde) Permute(_ context.Context, v framework.View) ([]int, error) {
	return byDiagonal(v, +1), nil
}

// L2Sde sorts from the largest to the smallest diagonal entry. Among equals,
// the lower index comes first.
type L2Sde struct{}

// Permute implements [framework.Permutation].
func (L2Sde) Permute(_ context.Context, v framework.View) ([]int, error) {
	return byDiagonal(v, -1), nil
}

// Ide interlaces the diagonal entries. It takes in turn from the front of
// [S2Lde] and of [L2Sde], passing over variables already taken.
type Ide struct{}

// Permute implements [framework.Permutation].
func (Ide) Permute(_ context.Context, v framework.View) ([]int, error) {
	lists := [2][]int{byDiagonal(v, +1), byDiagonal(v, -1)}
	perm, taken := make([]int, v.Dim()), make([]bool, v.Dim())
	for k := range perm {
		list := &lists[k%2]
		for taken[(*list)[0]] {
			*list = (*list)[1:]
		}
		perm[k] = (*list)[0]
		taken[perm[k]] = true
	}
	return perm, nil
}

// Random draws a permutation uniformly, the same one for the same Seed.
type Random struct{ Seed uint64 }

// Permute implements [framework.Permutation].
func (r Random) Permute(_ context.Context, v framework.View) ([]int, error) {
	return framework.Setup{Seed: r.Seed}.Rand().Perm(v.Dim()), nil
}

func identity(n int) []int {
	perm := make([]int, n)
	for i := range perm {
		perm[i] = i
	}
	return perm
}

// byDiagonal sorts the variables by sign times their diagonal entry, then by index.
func byDiagonal(v framework.View, sign float64) []int {
	key := make([]float64, v.Dim())
	for i := range key {
		key[i] = sign * v.Diagonal(i)
	}
	perm := identity(v.Dim())
	slices.SortFunc(perm, func(i, j int) int { return cmp.Or(cmp.Compare(key[i], key[j]), i-j) })
	return perm
}
