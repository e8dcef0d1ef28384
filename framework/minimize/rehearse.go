package minimize

import (
	"context"
	"errors"
	"fmt"

	"github.com/nesalab/nesalab/framework"
)

// rehearse asks the estimator for an entry with nothing to spend, so that one
// which cannot serve this objective says so before any call is paid for.
func (r *run) rehearse(ctx context.Context, start []float64) (err error) {
	meter, err := framework.NewMeter(framework.Func(r.objective.Dim(), nil), start, framework.MeterOptions{})
	if err != nil {
		return fmt.Errorf("cannot start: %w", err)
	}
	if r.opts.Curvature == NoCurvature {
		return nil
	}
	oracle, err := r.opts.Oracle(ctx, penniless{meter, r.objective}, nil)
	if err == nil {
		defer closeAfter(oracle, &err)
		_, err = oracle.Entry(ctx, 0, 0)
	}
	if errors.Is(err, framework.ErrBudget) {
		return nil
	}
	return err
}

// penniless is a probe whose budget has run out. What f lacks, it leaves to a
// probe of a plain function to refuse.
type penniless struct {
	framework.Probe
	f framework.Objective
}

func (penniless) Values(context.Context, ...framework.Move) ([]float64, error) {
	return nil, framework.ErrBudget
}

func (p penniless) Gradients(ctx context.Context, moves ...framework.Move) ([][]float64, error) {
	if _, ok := p.f.(framework.GradientObjective); ok {
		return nil, framework.ErrBudget
	}
	return p.Probe.Gradients(ctx, moves...)
}

func (p penniless) Hessian(ctx context.Context) (framework.ExactOracle, error) {
	if _, ok := p.f.(framework.HessianObjective); ok {
		return nil, framework.ErrBudget
	}
	return p.Probe.Hessian(ctx)
}
