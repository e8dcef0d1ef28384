package framework

import "context"

// Func returns the objective of n variables that calls f.
func Func(n int, f func(x []float64) float64) Objective { return function{n, f} }

type function struct {
	n int
	f func([]float64) float64
}

func (f function) Dim() int                                             { return f.n }
func (f function) Eval(_ context.Context, x []float64) (float64, error) { return f.f(x), nil }
