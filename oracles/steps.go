package oracles

import (
	"context"
	"errors"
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
	probe *watchedProbe
	x     []float64
	steps Steps
	tuner *tuner // nil if the steps are fixed
}

func newStepper(p *watchedProbe, steps Steps, m method) (*stepper, error) {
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
	s := &stepper{probe: p, x: x, steps: steps}
	if steps.H == 0 {
		s.steps.Relative = true
		s.tuner = &tuner{stepper: s, method: m, chosen: make([]float64, len(x)), noises: map[int]fit{}}
	}
	return s, nil
}

func (s *stepper) Dim() int { return len(s.x) }

func (s *stepper) Step(ctx context.Context, i int) (float64, error) {
	if s.automatic() {
		return s.tuner.step(ctx, i)
	}
	return s.steps.H * s.size(i), nil
}

func (s *stepper) automatic() bool { return s.tuner != nil }

func (s *stepper) failures() []*framework.EvalError { return s.probe.failures }

// prepare readies the steps of all variables, with as few requests as it can.
func (s *stepper) prepare(ctx context.Context) error {
	if !s.automatic() {
		return nil
	}
	return s.tuner.tryAll(ctx)
}

// noiseIn bounds the noise in a difference of values of variable i's signal,
// once its step is chosen. Fixed steps keep to their formulas, so it is then 0.
func (s *stepper) noiseIn(i int, values ...float64) float64 {
	if !s.automatic() {
		return 0
	}
	_, key := s.tuner.signal(i)
	return amplitude * s.tuner.noises[key].deviation(values)
}

func (s *stepper) scale(i int) float64 {
	if len(s.steps.Scale) == 0 {
		return 1
	}
	return s.steps.Scale[i]
}

func (s *stepper) size(i int) float64 {
	if s.steps.Relative {
		return max(s.scale(i), math.Abs(s.x[i]))
	}
	return s.scale(i)
}

// taken returns how far a move of h really takes x. Formulas divide by that,
// since x + h is rounded.
func taken(x, h float64) float64 { return (x + h) - x }

// ErrStepLost reports a fixed step so small beside a variable that two points of
// a formula coincide, which would make its entry zero whatever f is.
var ErrStepLost = errors.New("lost in rounding")

func (s *stepper) vanishes(i int, h float64) error {
	return fmt.Errorf("a step of %g is %w beside x%d = %g; use a larger h, relative=true or h=auto", h, ErrStepLost, i+1, s.x[i])
}

func positive(v float64) bool { return v > 0 && v <= math.MaxFloat64 }
