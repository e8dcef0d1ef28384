// Outliers is a permutation plugin. It takes up first the variables whose
// diagonal entries are least typical, whether large or small.
//
//	go build ./plugins/examples/outliers
//	nesalab detect VAREIGVL --plugin ./outliers --strategy build2/outliers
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
		Name:    "outliers",
		Summary: "the diagonal entries furthest from the median first",
		Permutation: func(context.Context, framework.Setup) (framework.Permutation, error) {
			return framework.PermutationFunc(outliers), nil
		},
	})
}

func outliers(_ context.Context, v framework.View) ([]int, error) {
	perm, size := make([]int, v.Dim()), make([]float64, v.Dim())
	for i := range perm {
		// An entry may be zero, or as low as −ε.
		perm[i], size[i] = i, math.Log(max(v.Diagonal(i), 1e-300))
	}
	median := slices.Sorted(slices.Values(size))[len(size)/2]
	slices.SortStableFunc(perm, func(i, j int) int {
		return cmp.Compare(math.Abs(size[j]-median), math.Abs(size[i]-median))
	})
	return perm, nil
}
