package oracles

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/nesalab/nesalab/framework"
)

// Steps says how far an estimator moves each variable: by H times the
// variable's size. The zero value chooses every step automatically.
type Steps struct {
	// H is the step. If it is 0, each variable's step is chosen when it is
	// first needed, from the noise and the scale of f, and the sizes are only
	// first guesses. That costs evaluations.
	H float64

	// Scale has a positive size for each variable. If it is empty, all are 1.
	Scale []float64

	// Relative raises the size of variable i to |xᵢ| where that is larger.
	Relative bool
}

var stepParams = []framework.Param{
	{
		Name: "h", Type: framework.Float, Default: "auto", Choices: []string{"auto"}, Range: "(0, inf)",
		Summary: "the step, or auto to choose one for each variable from the noise and scale of f",
	},
	{Name: "relative", Type: framework.Bool, Summary: "multiply the step of variable i by |x_i| where that exceeds its scale"},
	{Name: "scale", Type: framework.Floats, Range: "(0, inf)", Summary: "a factor on the step for each variable; all 1 if empty"},
}

func stepsOf(s framework.Setup) Steps {
	steps := Steps{Scale: s.Floats("scale"), Relative: s.Bool("relative")}
	if s.Text("h") != "auto" {
		steps.H = s.Float("h")
	}
	return steps
}

// A stepper is the part of an estimator that knows its steps.
type stepper struct {
	probe framework.Probe
	x     []float64
	steps Steps
	order int // of the estimator's truncation error
}

func newStepper(p framework.Probe, steps Steps, order int) (*stepper, error) {
	x := p.Point()
	if steps.H != 0 && !positive(steps.H) {
		return nil, fmt.Errorf("h is %v; it must be positive and finite", steps.H)
	}
	if len(steps.Scale) > 0 && len(steps.Scale) != len(x) {
		return nil, fmt.Errorf("scale has %d numbers, but the objective has %d variables", len(steps.Scale), len(x))
	}
	for i, size := range steps.Scale {
		if !positive(size) {
			return nil, fmt.Errorf("the scale of variable %d is %v; it must be positive and finite", i+1, size)
		}
	}
	steps.Scale = slices.Clone(steps.Scale)
	return &stepper{probe: p, x: x, steps: steps, order: order}, nil
}

func (s *stepper) Dim() int { return len(s.x) }

func (s *stepper) Step(_ context.Context, i int) (float64, error) {
	if s.steps.H == 0 {
		return math.Pow(0x1p-52, 1/float64(s.order+2)) * max(s.size(i), math.Abs(s.x[i])), nil
	}
	return s.steps.H * s.size(i), nil
}

func (s *stepper) size(i int) float64 {
	size := 1.0
	if len(s.steps.Scale) > 0 {
		size = s.steps.Scale[i]
	}
	if s.steps.Relative {
		size = max(size, math.Abs(s.x[i]))
	}
	return size
}

// taken returns how far a move of h really takes x. Formulas divide by that,
// since x + h is rounded.
func taken(x, h float64) float64 { return (x + h) - x }

// vanishes is the error for a step that would put two points of a formula in
// the same place, and so make its entry zero whatever f is.
func (s *stepper) vanishes(i int, h float64) error {
	return fmt.Errorf("a step of %g is lost in rounding beside x%d = %g; use a larger h, relative=true or h=auto", h, i+1, s.x[i])
}

func positive(v float64) bool { return v > 0 && v <= math.MaxFloat64 }
