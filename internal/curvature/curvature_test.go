package curvature

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestJudge(t *testing.T) {
	for _, c := range []struct {
		name    string
		a, b, d float64 // the matrix [a b; b d]
		epsilon float64
		lambda  float64 // 0 for no witness
	}{
		{"indefinite", 2, 5, 2, 0, -3},
		{"within epsilon", 2, 5, 2, 3, 0},
		{"beyond epsilon", 2, 5, 2, 2.5, -3},
		{"singular", 1, 1, 1, 0, 0},
		{"within the rounding rule", 1, 1 + 8*Double, 1, 0, 0},
		{"beyond the rounding rule", 1, 1 + 64*Double, 1, 0, -64 * Double},
		{"zero row", 0, 0, 1, 0, 0},
		{"zero pivot", 0, 2, 3, 0, -1},
		{"hidden from an eigen-solve", 1e-100, 1.5, 1e100, 0, -1.25e-100},
		{"near overflow", 1e307, 5e307, 1e307, 0, -4e307},
	} {
		a := mat.NewSymDense(2, []float64{c.a, c.b, c.b, c.d})
		w, err := Judge(a, c.epsilon, Double)
		if err != nil || (w == nil) != (c.lambda == 0) {
			t.Errorf("%s: got %v, %v", c.name, w, err)
		} else if w != nil {
			q, _ := quadraticForm(a, w.Direction)
			if math.Abs(w.Lambda/c.lambda-1) > 0.2 || !(q < 0) || math.Abs(floats.Norm(w.Direction, 2)-1) > 1e-15 {
				t.Errorf("%s: got %v, along which the curvature is %g", c.name, w, q)
			}
		}
	}
}
