package expr

import (
	"context"
	"slices"
)

// A sweep carries ∂f/∂node from the output back to the variables.
type sweep struct {
	g       *graph
	value   []float64
	adjoint []float64
	reached []bool // whether f depends on the node at this point
	local   local
}

func (p *Program) newSweep(x []float64) *sweep {
	n := len(p.g.nodes)
	s := &sweep{g: &p.g, value: make([]float64, n), adjoint: make([]float64, n), reached: make([]bool, n)}
	p.g.evaluate(s.value, x)
	s.adjoint[p.outputs[0]], s.reached[p.outputs[0]] = 1, true
	return s
}

// visit passes the adjoint of n to its arguments and leaves its derivatives
// in s.local. It reports whether f depends on n.
func (s *sweep) visit(n Node) bool {
	if !s.reached[n] {
		return false
	}
	s.local.differentiate(s.g, n, s.value)
	for _, t := range s.local.first {
		s.adjoint[t.node] += s.adjoint[n] * t.weight
		s.reached[t.node] = true
	}
	return true
}

// Gradient returns the gradient at x, by one reverse sweep.
func (p *Program) Gradient(_ context.Context, x []float64) ([]float64, error) {
	if len(x) != p.dim {
		return nil, p.wrongLength(x)
	}
	s := p.newSweep(x)
	for n := p.outputs[0]; int(n) >= p.dim; n-- {
		s.visit(n)
	}
	return slices.Clone(s.adjoint[:p.dim]), nil
}
