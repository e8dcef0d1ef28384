package framework_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/nesalab/nesalab/framework"
	"github.com/nesalab/nesalab/oracles"
	"github.com/nesalab/nesalab/strategies"
)

func ExampleSearch() {
	a := mat.NewSymDense(3, []float64{
		1, 0, 0,
		0, 2, 5,
		0, 5, 2,
	})
	strategy := framework.Compose(strategies.Build2{}, strategies.Ordered{})
	r, err := framework.Search(context.Background(), oracles.Matrix(a), strategy, framework.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s after %d iterations: λ = %.3g along %.3f on %v\n", r.Status, r.Iterations, r.Lambda, r.Direction, r.Indices)
	// Output: negative after 2 iterations: λ = -3 along [0.707 -0.707] on [1 2]
}

// A meter stands between an estimator and a black box, and counts the calls.
func ExampleMeter() {
	f := framework.Func(2, func(x []float64) float64 { return x[0]*x[0] + x[1]*x[1] - 3*x[0]*x[1] })
	meter, err := framework.NewMeter(f, []float64{0, 0}, framework.MeterOptions{})
	if err != nil {
		log.Fatal(err)
	}
	oracle, err := oracles.Forward(meter, oracles.Steps{H: 1e-4})
	if err != nil {
		log.Fatal(err)
	}
	strategy := framework.Compose(strategies.Build2{}, strategies.Ordered{})
	r, err := framework.Search(context.Background(), oracle, strategy, framework.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: λ = %.3g from %d evaluations\n", r.Status, r.Lambda, meter.Evaluations())
	// Output: negative: λ = -1 from 6 evaluations
}

// A new permutation composes with any order, by name.
func ExampleRegistry() {
	backwards := func(_ context.Context, v framework.View) ([]int, error) {
		perm := make([]int, v.Dim())
		for i := range perm {
			perm[i] = i
		}
		slices.Reverse(perm)
		return perm, nil
	}
	var registry framework.Registry
	err := registry.Register(append(strategies.Components(), framework.Component{
		Name: "backwards", Summary: "the last variable first",
		Permutation: func(context.Context, framework.Setup) (framework.Permutation, error) {
			return framework.PermutationFunc(backwards), nil
		},
	})...)
	if err != nil {
		log.Fatal(err)
	}
	_, err = registry.Resolve(framework.KindStrategy, "build2/backward")
	fmt.Println(err)
	// Output: unknown permutation "backward"; did you mean "backwards"?
}
