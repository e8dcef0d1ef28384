package oracles

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nesalab/nesalab/framework"
)

// A Verdict is what can be said of the objective itself, where a
// [framework.Result] speaks only of an estimate of its Hessian.
type Verdict struct {
	// Status is the result's, or else [framework.StatusInconclusive].
	Status framework.Status

	// Curvature is the measured second derivative along the result's direction
	// or, without one, along the estimate's lowest eigenvector. Uncertainty is
	// a generous bound on its error. Both are NaN if nothing was measured.
	Curvature, Uncertainty float64

	// Advice says why a verdict is inconclusive, and what to try.
	Advice string
}

// Check tests the result of a search against new values of f. The probe must
// be the one that the oracle used, and the oracle may be any estimator. The
// result of a [framework.ExactOracle], or one with no verdict, passes for free.
//
// A negative result stands if the curvature along its direction, measured at
// three or more step sizes, is below −ε by more than noise and truncation. A
// result of none stands if the estimate predicts the curvature in random
// directions too well for its error to hide an eigenvalue below −ε. Either
// takes a number of calls that is bounded whatever the dimension. Some are far
// from the point, to see whether rounding hides a part of f from the close ones.
//
// If the budget runs out or f fails, the verdict is inconclusive. Any other
// failure, such as the end of ctx, is an error.
func Check(ctx context.Context, probe framework.Probe, oracle framework.Oracle, result framework.Result) (Verdict, error) {
	_, exact := oracle.(framework.ExactOracle)
	if exact || result.Status != framework.StatusNegative && result.Status != framework.StatusNone {
		return unmeasured(result.Status, ""), nil
	}
	c := checker{probe: &watchedProbe{Probe: probe}, oracle: oracle, result: result, x: probe.Point()}
	if result.View == nil || result.View.Dim() != len(c.x) {
		return unmeasured(framework.StatusError, ""), errors.New("check: the result is not from a search at the probe's point")
	}
	if o, ok := oracle.(interface{ failures() []*framework.EvalError }); ok {
		c.probe.failures = slices.Clone(o.failures())
	}
	check := c.none
	if result.Status == framework.StatusNegative {
		check = c.negative
	}
	verdict, err := check(ctx)
	switch {
	case err == nil:
		if verdict.Status == framework.StatusInconclusive {
			verdict.Advice = c.probe.withFailures(verdict.Advice)
		}
		return verdict, nil
	case errors.Is(err, framework.ErrBudget):
		return unmeasured(framework.StatusInconclusive, "the budget ran out before the verdict was checked; it takes from 8 more calls to over 100"), nil
	case outside(err):
		return unmeasured(framework.StatusInconclusive,
			c.probe.withFailures("try a point further inside the domain of f, where the verdict can be checked")), nil
	}
	return unmeasured(framework.StatusError, ""), fmt.Errorf("check: %w", err)
}

func unmeasured(status framework.Status, advice string) Verdict {
	return Verdict{Status: status, Curvature: math.NaN(), Uncertainty: math.NaN(), Advice: advice}
}

type checker struct {
	probe  *watchedProbe
	oracle framework.Oracle
	result framework.Result
	x      []float64
}

// sought is the uncertainty that a check aims for, as a share of what would
// leave it undecided.
const sought = 0.05

func (c checker) negative(ctx context.Context) (Verdict, error) {
	direction := framework.Move{}
	for k, i := range c.result.Indices {
		direction[i] = c.result.Direction[k]
	}
	epsilon := c.result.View.Epsilon()
	m, err := c.measure(ctx, direction, func(curvature float64) float64 { return sought * math.Abs(curvature+epsilon) })
	if err != nil {
		return Verdict{}, err
	}
	if math.IsInf(m.uncertainty, 0) {
		return unmeasurable(m, direction), nil
	}
	v := Verdict{Status: framework.StatusInconclusive, Curvature: m.curvature, Uncertainty: m.uncertainty}
	switch {
	case m.curvature+m.uncertainty < -epsilon:
		v.Status = framework.StatusNegative
	case m.jump.size > 0:
		v.Advice = jumpAdvice(m, direction)
	case m.curvature-m.uncertainty > -epsilon:
		v.Advice = "measurement contradicts the estimate along its direction; " + c.remedy()
	default:
		v.Advice = "the curvature along the direction does not stand clear of noise and truncation; " + c.remedy() + orEpsilon
	}
	return v, nil
}

// measure returns the second derivative of f(x + t·direction) in t.
func (c checker) measure(ctx context.Context, direction framework.Move, goal func(float64) float64) (measurement, error) {
	s := survey{line: line{signal: c.probe.Values, direction: direction, longest: math.Inf(1)}, goal: goal}
	reach := math.Inf(1)
	var inSteps, grain float64 // the direction's length and the rounding of x, in steps
	for i := range c.x {
		v := math.Abs(direction[i])
		if v == 0 {
			continue
		}
		// This suits a smooth function of unit scale. A much smaller step of
		// the estimator is a sign of a finer one.
		natural := 1e-4 * span(c.x[i], 1)
		h, err := c.step(ctx, i, natural)
		if err != nil {
			return measurement{}, err
		}
		reach = min(reach, min(natural, 30*h)/v)
		s.longest = min(s.longest, max(1, math.Abs(c.x[i]), 4*h)/v)
		inSteps, grain = max(inSteps, v/h), max(grain, resolution(c.x[i])/h)
	}
	s.shortest = grain / inSteps
	return s.measure(ctx, max(reach, s.shortest))
}

// step returns the oracle's step for variable i, if it tells.
func (c checker) step(ctx context.Context, i int, fallback float64) (float64, error) {
	stepped, ok := c.oracle.(framework.SteppedOracle)
	if !ok {
		return fallback, nil
	}
	h, err := stepped.Step(ctx, i)
	if errors.Is(err, errors.ErrUnsupported) {
		return fallback, nil
	}
	if err == nil && !positive(h) {
		err = fmt.Errorf("the oracle's step for variable %d is %v; it must be positive and finite", i+1, h)
	}
	return h, err
}

func unmeasurable(m measurement, direction framework.Move) Verdict {
	if m.jump.size > 0 {
		return unmeasured(framework.StatusInconclusive, jumpAdvice(m, direction))
	}
	if m.kinked {
		return unmeasured(framework.StatusInconclusive,
			"f seems to have a kink or a jump at the point, and so no Hessian; try a point nearby")
	}
	return unmeasured(framework.StatusInconclusive,
		"f changes too little near the point to show its curvature; have it return more digits, or give the sizes of the variables with scale")
}

// jumpAdvice suggests a step that spans many of the jumps that m has met.
func jumpAdvice(m measurement, direction framework.Move) string {
	var largest float64
	for _, v := range direction {
		largest = max(largest, math.Abs(v))
	}
	step := m.reach
	// At this step, a jump is a thousandth of what the curvature adds.
	if t := math.Sqrt(1000 * m.jump.size / math.Abs(m.curvature)); t < step {
		step = t
	}
	return fmt.Sprintf("f moves in jumps of about %.0e, as if a part of it were rounded, and short steps miss that part; "+
		"have it keep more digits, or try central:h=%.0e", m.jump.size, step*largest)
}

const orEpsilon = ", or set epsilon above the curvature that is too small to matter"

// remedy suggests how to get a better estimate.
func (c checker) remedy() string {
	if o, ok := c.oracle.(interface{ automatic() bool }); !ok || !o.automatic() {
		return "try another step, or central:h=auto"
	}
	switch d, _ := c.oracle.(differences); d.scheme.order {
	case richardsonScheme.order:
		return "try central with the sizes of the variables as its scale"
	case centralScheme.order:
		return "try richardson, which is of higher order"
	}
	return "try central, which is of higher order"
}
