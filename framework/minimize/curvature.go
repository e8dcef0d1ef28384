package minimize

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/nesalab/nesalab/framework"
)

// newtonCuts is how often a Newton step is cut back before it is given up.
const newtonCuts = 4

// useCurvature runs NESA at the steps of a failed poll. It follows negative
// curvature if there is any, and otherwise takes a Newton step. It returns the
// reach of the move for shrink, which is 1 if nothing was learnt.
func (r *run) useCurvature(ctx context.Context, failed *stencil) (reach float64, err error) {
	if r.opts.Curvature == NoCurvature {
		return 1, nil
	}
	found, _, err := r.search(ctx, failed.steps)
	switch {
	case noEstimate(err):
		return 1, nil // shorter steps may stay inside the domain
	case err != nil:
		return 1, err
	case found.Status == framework.StatusBudget:
		return 1, framework.ErrBudget
	case found.Status == framework.StatusNegative:
		reach, err = r.followCurvature(ctx, found, failed.steps, failed.gradient())
		return max(reach, 1), err
	}
	d := failed.newtonStep(found.View)
	if d == nil {
		return 1, nil
	}
	reach = reachOf(d, failed.steps)
	t, err := r.advance(ctx, d, newtonCuts)
	if t == 0 {
		return min(reach, 1), err
	}
	r.it.Action = actionNewton
	return t * reach, err
}

// followCurvature searches both ways along a witness's direction, downhill first,
// from the edge of the box that the steps span. It returns how far it moved, in
// steps.
func (r *run) followCurvature(ctx context.Context, found framework.Result, steps, gradient []float64) (reach float64, err error) {
	d := make([]float64, len(r.x))
	for k, i := range found.Indices {
		d[i] = found.Direction[k]
	}
	toEdge := 1 / reachOf(d, steps)
	if floats.Dot(gradient, d) > 0 {
		toEdge = -toEdge
	}
	for _, scale := range [2]float64{toEdge, -1} {
		floats.Scale(scale, d)
		if t, err := r.advance(ctx, d, 0); err != nil || t > 0 {
			r.it.Action = actionCurvature
			return t, err
		}
	}
	return 0, nil
}

// conclude gives the verdict on a point at which the poll has converged. The
// poll's steps are by now too short for a good estimate, so the estimator
// chooses its own. If its estimate shows a way on, the run takes it.
func (r *run) conclude(ctx context.Context, failed *stencil) error {
	if r.opts.Curvature == NoCurvature {
		r.stop(Converged, "this method does not examine the curvature")
		return nil
	}
	found, verdict, err := r.search(ctx, nil)
	if noEstimate(err) {
		r.stop(Converged, "the curvature could not be estimated: "+err.Error())
		return nil
	}
	if err != nil {
		return err
	}
	if err := r.leave(ctx, found, failed); err != nil || r.f < failed.f {
		return err
	}
	result := &r.result
	result.Stop, result.Status, result.Advice = Converged, verdict.Status, verdict.Advice
	result.Lambda, result.Indices, result.Direction = found.Lambda, found.Indices, found.Direction
	return nil
}

// leave tries to move on from a point at which the poll has converged. It trusts
// no estimate, checked or not, but only lower values of f.
func (r *run) leave(ctx context.Context, found framework.Result, failed *stencil) error {
	switch found.Status {
	case framework.StatusNegative:
		// Faint curvature shows only at a distance, so this starts far out.
		for step := r.opts.Step; step >= r.opts.MinStep; step /= 4 {
			steps := r.relative(step)
			if reach, err := r.followCurvature(ctx, found, steps, failed.gradient()); err != nil || reach > 0 {
				r.steps = steps
				return err
			}
		}
	case framework.StatusNone:
		// A narrow valley can stop the poll far from the minimum.
		if d := failed.newtonStep(found.View); d != nil && reachOf(d, r.relative(r.opts.MinStep)) > 1 {
			if t, err := r.advance(ctx, d, newtonCuts); err != nil || t > 0 {
				r.it.Action = actionNewton
				return err
			}
		}
	}
	return r.followStray(ctx)
}

// followStray searches through a lower point that the estimator or the check met
// by chance. A move within the least step is not worth another verdict, so it is
// taken back.
func (r *run) followStray(ctx context.Context) error {
	x, f := r.x, r.f
	d := floats.SubTo(make([]float64, len(x)), r.ledger.Best, x)
	reach := reachOf(d, r.relative(r.opts.MinStep))
	t, err := r.advance(ctx, d, 0)
	if t*reach <= 1 {
		r.x, r.f = x, f
	}
	return err
}
