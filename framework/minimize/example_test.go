package minimize_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/optimize"

	"github.com/nesalab/nesalab/framework"
	"github.com/nesalab/nesalab/framework/minimize"
)

// At the origin, this function rises along both axes, but falls between them.
func ExampleRun() {
	f := framework.Func(2, func(x []float64) float64 {
		return x[0]*x[0] + x[1]*x[1] - 2.2*x[0]*x[1] + math.Pow(x[0], 4) + math.Pow(x[1], 4)
	})
	result, err := minimize.Run(context.Background(), f, []float64{0, 0}, minimize.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at %.4f, where f is %.4f\n", result.Stop, result.X, result.F)
	fmt.Printf("negative curvature: %s, with λ = %.2f\n", result.Status, result.Lambda)
	// Output:
	// converged at [0.2236 0.2236], where f is -0.0050
	// negative curvature: none, with λ = 0.40
}

func ExampleMethod() {
	problem := optimize.Problem{Func: func(x []float64) float64 {
		across, along := x[1]-x[0]*x[0], 1-x[0]
		return 100*across*across + along*along
	}}
	method := &minimize.Method{}
	result, err := optimize.Minimize(problem, []float64{-1.2, 1}, nil, method)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v at %.4f\n", result.Status, result.X)
	fmt.Println("negative curvature:", method.Result().Status)
	// Output:
	// StepConvergence at [1.0000 1.0000]
	// negative curvature: none
}
