package oracles

import (
	"context"
	"errors"
	"fmt"

	"github.com/nesalab/nesalab/framework"
)

// Gradient returns an estimator for objectives that know their gradient g. Its
// error is O(h): Hᵢⱼ is the mean of (gᵢ(x+heⱼ) − gᵢ(x)) / h and its transpose.
//
// With a fixed step, a search costs n + 1 gradients and no values of f.
func Gradient(p framework.Probe, steps Steps) (framework.SteppedOracle, error) {
	stepper, err := newStepper(p, steps, 0)
	if err != nil {
		return nil, err
	}
	return gradients{stepper}, nil
}

var gradientComponent = framework.Component{
	Name:    "gradient",
	Summary: "forward differences of the objective's gradient; error O(h); n + 1 gradient evaluations",
	Params:  stepParams,
	Oracle: func(_ context.Context, s framework.Setup, p framework.Probe) (framework.Oracle, error) {
		return Gradient(p, stepsOf(s))
	},
}

type gradients struct{ *stepper }

var _ framework.DiagonalOracle = gradients{}

func (g gradients) Entry(ctx context.Context, i, j int) (float64, error) {
	slope, err := g.columns(ctx, []int{i, j})
	if err != nil {
		return 0, err
	}
	return slope(j, 0)/2 + slope(i, 1)/2, nil
}

func (g gradients) Diagonal(ctx context.Context) ([]float64, error) {
	slope, err := g.columns(ctx, variables(g.Dim()))
	if err != nil {
		return nil, err
	}
	entries := make([]float64, g.Dim())
	for i := range entries {
		entries[i] = slope(i, i)
	}
	return entries, nil
}

// columns pays for a step in each of the variables. Then slope(i, k) is the
// slope of gᵢ along the k-th of them.
func (g gradients) columns(ctx context.Context, variables []int) (slope func(i, k int) float64, err error) {
	moves := []framework.Move{{}}
	steps := make([]float64, len(variables))
	for k, j := range variables {
		h, err := g.Step(ctx, j)
		if err != nil {
			return nil, err
		}
		if steps[k] = taken(g.x[j], h); steps[k] == 0 {
			return nil, g.vanishes(j, h)
		}
		moves = append(moves, framework.Move{j: h})
	}
	at, err := g.probe.Gradients(ctx, moves...)
	if errors.Is(err, errors.ErrUnsupported) {
		return nil, fmt.Errorf("%w; use an estimator that works from values, such as forward", err)
	}
	return func(i, k int) float64 { return (at[k+1][i] - at[0][i]) / steps[k] }, err
}

// variables returns 0…n−1.
func variables(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}
