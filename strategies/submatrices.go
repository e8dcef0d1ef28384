package strategies

import (
	"context"
	"math/rand/v2"

	"github.com/nesalab/nesalab/framework"
)

// submatrices is the baseline: it draws a principal submatrix uniformly, fills
// it in the order of Build 2, and draws again. It never reads a value.
type submatrices struct {
	size int
	rng  *rand.Rand

	vars        []int // the sample comes first; it is drawn as it is needed
	row, column int   // the position in the sample of the last entry
}

func (s *submatrices) Next(ctx context.Context, v framework.View) (framework.Pair, error) {
	if s.vars == nil {
		s.vars = identity(v.Dim())
		s.draw(0)
	}
	// Once few entries are left, many samples hold none of them.
	for ctx.Err() == nil {
		if s.column--; s.column < 0 {
			if s.row++; s.row == min(s.size, v.Dim()) {
				s.row = 1
				s.draw(0)
			}
			s.column = s.row - 1
			s.draw(s.row)
		}
		if pair := (framework.Pair{I: s.vars[s.row], J: s.vars[s.column]}); hidden(v, pair) {
			return pair, nil
		}
	}
	return framework.Pair{}, context.Cause(ctx)
}

// draw is one step of a Fisher–Yates shuffle.
func (s *submatrices) draw(position int) {
	other := position + s.rng.IntN(len(s.vars)-position)
	s.vars[position], s.vars[other] = s.vars[other], s.vars[position]
}
