package framework

import "fmt"

// view is the View of a search.
type view struct{ s *search }

func (v view) Dim() int         { return v.s.matrix.Dim() }
func (v view) Epsilon() float64 { return v.s.opts.Epsilon }
func (v view) Iterations() int  { return v.s.matrix.Len() }

func (v view) Diagonal(i int) float64 {
	s := v.s
	if s.stop == nil {
		s.stop = s.needDiagonal(i)
	}
	if d, ok := s.matrix.Diagonal(i); ok && d >= -s.opts.Epsilon {
		return d
	}
	return 1
}

func (v view) Entry(i, j int) (float64, bool) {
	if min(i, j) < 0 || max(i, j) >= v.Dim() {
		panic(fmt.Sprintf("View.Entry(%d, %d) is out of range for n = %d", i, j, v.Dim()))
	}
	if i != j {
		return v.s.matrix.Lookup(i, j)
	}
	if d, ok := v.s.matrix.Diagonal(i); ok {
		return d, true
	}
	return 0, false
}

func (v view) Step(k int) Step {
	e := v.s.matrix.At(k)
	return Step{Pair: Pair{int(e.I), int(e.J)}, Value: e.Value, Margin: e.Margin}
}
