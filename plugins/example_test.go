package plugins_test

import (
	"context"
	"fmt"
	"os"

	"gonum.org/v1/gonum/mat"

	"github.com/nesalab/nesalab/framework"
	"github.com/nesalab/nesalab/oracles"
	"github.com/nesalab/nesalab/plugins"
	"github.com/nesalab/nesalab/strategies"
)

// This is a whole plugin. Once it is built, it is used as in
//
//	nesalab detect hessian.mtx --plugin ./backwards --strategy build2/backwards
func ExampleServe() {
	backwards := func(_ context.Context, v framework.View) ([]int, error) {
		perm := make([]int, v.Dim())
		for k := range perm {
			perm[k] = v.Dim() - 1 - k
		}
		return perm, nil
	}
	plugins.Serve(framework.Component{
		Name:    "backwards",
		Summary: "takes the last variable first",
		Permutation: func(context.Context, framework.Setup) (framework.Permutation, error) {
			return framework.PermutationFunc(backwards), nil
		},
	})
}

// A plugin's permutation composes with a built-in order.
func ExampleLoad() {
	ctx := context.Background()
	// With this argument, the test program runs the example of Serve.
	plugin, err := plugins.Load(ctx, plugins.Config{Command: []string{os.Args[0], "backwards"}})
	if err != nil {
		panic(err)
	}
	defer func() { _ = plugin.Close() }()

	var registry framework.Registry
	if err := registry.Register(append(strategies.Components(), plugin.Components()...)...); err != nil {
		panic(err)
	}
	spec, err := registry.Resolve(framework.KindStrategy, "build2/backwards")
	if err != nil {
		panic(err)
	}
	strategy, err := spec.NewStrategy(ctx, 1)
	if err != nil {
		panic(err)
	}
	defer func() { _ = framework.Close(strategy) }()

	hessian := oracles.Matrix(mat.NewSymDense(3, []float64{1, 0, 0, 0, 1, 2, 0, 2, 1}))
	result, err := framework.Search(ctx, hessian, strategy, framework.Options{})
	if err != nil {
		panic(err)
	}
	fmt.Printf("%s: λ = %.3g after %d iteration\n", result.Status, result.Lambda, result.Iterations)
	// Output: negative: λ = -1 after 1 iteration
}
