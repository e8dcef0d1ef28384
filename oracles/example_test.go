package oracles_test

import (
	"context"
	"fmt"
	"log"

	"github.com/nesalab/nesalab/framework"
	"github.com/nesalab/nesalab/framework/problems"
	"github.com/nesalab/nesalab/oracles"
	"github.com/nesalab/nesalab/strategies"
)

// The origin is a minimum, but too long a step makes it look like a saddle.
func ExampleCheck() {
	ctx := context.Background()
	p, err := problems.Formula("x1^2 + x2^2 + 1e4*x1^2*x2", nil)
	if err != nil {
		log.Fatal(err)
	}
	meter, err := framework.NewMeter(p.Objective, []float64{0, 0}, framework.MeterOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for _, steps := range []oracles.Steps{{H: 1e-3}, {}} {
		oracle, err := oracles.Forward(meter, steps)
		if err != nil {
			log.Fatal(err)
		}
		strategy := framework.Compose(strategies.Build2{}, strategies.Ordered{})
		result, err := framework.Search(ctx, oracle, strategy, framework.Options{})
		if err != nil {
			log.Fatal(err)
		}
		verdict, err := oracles.Check(ctx, meter, oracle, result)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("estimated %.0f, measured %.0f: %s\n", result.Lambda, verdict.Curvature, verdict.Status)
	}
	// Output:
	// estimated -8, measured 2: inconclusive
	// estimated 2, measured 2: none
}
