package oracles

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nesalab/nesalab/framework"
)

// outside reports whether err says that the objective failed at some point, and
// may not at others. An error with the method Fatal says that it is broken for good.
func outside(err error) bool {
	_, failed := errors.AsType[*framework.EvalError](err)
	_, fatal := errors.AsType[fatalError](err)
	return failed && !fatal
}

type fatalError interface {
	error
	Fatal()
}

func everyStepFailed(err error) error { return fmt.Errorf("f failed at every step tried, as %w", err) }

// A watchedProbe remembers the failures that its user may have backed away from.
// Of those in one parallel request, it sees only the first.
type watchedProbe struct {
	framework.Probe
	failures []*framework.EvalError
}

func (p *watchedProbe) Values(ctx context.Context, moves ...framework.Move) ([]float64, error) {
	values, err := p.Probe.Values(ctx, moves...)
	p.note(err)
	return values, err
}

func (p *watchedProbe) Gradients(ctx context.Context, moves ...framework.Move) ([][]float64, error) {
	gradients, err := p.Probe.Gradients(ctx, moves...)
	p.note(err)
	return gradients, err
}

func (p *watchedProbe) note(err error) {
	if failure, ok := errors.AsType[*framework.EvalError](err); ok && !slices.Contains(p.failures, failure) {
		p.failures = append(p.failures, failure)
	}
}

// withFailures puts any failed calls at the head of the advice, since backing
// away from them leaves steps that are too short.
func (p *watchedProbe) withFailures(advice string) string {
	if len(p.failures) == 0 {
		return advice
	}
	return fmt.Sprintf("%d of the calls failed; if f crashes or times out now and then, mend that or run again; otherwise, %s; the first failure was %v",
		len(p.failures), advice, p.failures[0])
}
