package conformance_test

import (
	"context"
	"fmt"
	"slices"

	"github.com/nesalab/nesalab/framework"
	"github.com/nesalab/nesalab/plugins/conformance"
)

// This permutation finds each variable by its diagonal entry, which goes wrong
// when two are equal.
func ExampleRun() {
	byValue := func(_ context.Context, v framework.View) ([]int, error) {
		diagonal, perm := make([]float64, v.Dim()), make([]int, v.Dim())
		for i := range diagonal {
			diagonal[i] = v.Diagonal(i)
		}
		for k, d := range slices.Sorted(slices.Values(diagonal)) {
			perm[k] = slices.Index(diagonal, d)
		}
		return perm, nil
	}
	component := framework.Component{
		Name: "by-value",
		Permutation: func(context.Context, framework.Setup) (framework.Permutation, error) {
			return framework.PermutationFunc(byValue), nil
		},
	}
	for o := range conformance.Run(context.Background(), component, conformance.Options{}) {
		fmt.Println(o.Status, o.Check)
		if o.Status == conformance.Failed {
			fmt.Println(o.Err)
			break
		}
	}
	// Output:
	// pass declaration
	// pass valid permutation
	// fail n = 1 and 2
	// an indefinite matrix, n = 2: strategy: permutation: variable 1 comes twice (counting from 1)
}
