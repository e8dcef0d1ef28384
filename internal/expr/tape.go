package expr

import "math"

// A tape is a graph recast for fast evaluation. An interpreter spends its
// time deciding what to do next, so a tape has few, large steps: each applies
// one operation to a polynomial in the registers, and fills the next register.
type tape struct {
	steps   []step
	outputs []register
}

// A register holds the number 1, a variable, or the result of a step, in that order.
type register uint32

const one register = 0

// width is the number of factors in a product.
const width = 4

// A product is a weight times registers. Those that are one come last.
type product struct {
	weight  float64
	factors [width]register
}

func (p *product) linear(r []float64) float64    { return p.weight * r[p.factors[0]] }
func (p *product) quadratic(r []float64) float64 { return p.linear(r) * r[p.factors[1]] }
func (p *product) quartic(r []float64) float64 {
	return p.quadratic(r) * (r[p.factors[2]] * r[p.factors[3]])
}

// A step computes op(Σ products + offset, b, c).
type step struct {
	products []product
	offset   float64
	op       Op // sum for none
	shape    shape
	b, c     register
}

// A shape is a bound on the number and the degree of a step's products. The
// short sums, which have no operation, run without a loop.
type shape uint8

const (
	oneLinear shape = iota
	oneQuartic
	twoQuadratic
	threeLinear
	threeQuadratic
	manyQuadratic
	manyQuartic
)

func (s *step) classify() shape {
	count, degree := len(s.products), 0
	for _, p := range s.products {
		degree = max(degree, p.degree())
	}
	switch short := s.op == sum; {
	case short && count == 1 && degree <= 1:
		return oneLinear
	case short && count == 1:
		return oneQuartic
	case degree > 2:
		return manyQuartic
	case short && count == 2:
		return twoQuadratic
	case short && count == 3 && degree <= 1:
		return threeLinear
	case short && count == 3:
		return threeQuadratic
	}
	return manyQuadratic
}

// negativeZero is the identity of addition: 0 + −0 would lose the sign, which
// atan2 can see.
var negativeZero = math.Copysign(0, -1)

// run fills the registers r, and returns the first output.
func (t *tape) run(r, x []float64) float64 {
	r[one] = 1
	for i, v := range x {
		r[1+i] = v
	}
	steps := t.steps
	results := r[1+len(x):][:len(steps)]
	for i := range steps {
		s := &steps[i]
		switch p := s.products; s.shape {
		case oneLinear:
			results[i] = p[0].linear(r) + s.offset
		case oneQuartic:
			results[i] = p[0].quartic(r) + s.offset
		case twoQuadratic:
			results[i] = p[0].quadratic(r) + p[1].quadratic(r) + s.offset
		case threeLinear:
			results[i] = p[0].linear(r) + p[1].linear(r) + p[2].linear(r) + s.offset
		case threeQuadratic:
			results[i] = p[0].quadratic(r) + p[1].quadratic(r) + p[2].quadratic(r) + s.offset
		default:
			v := negativeZero
			if s.shape == manyQuadratic {
				for j := range p {
					v += p[j].quadratic(r)
				}
			} else {
				for j := range p {
					v += p[j].quartic(r)
				}
			}
			if v += s.offset; s.op != sum {
				v = s.apply(v, r)
			}
			results[i] = v
		}
	}
	return r[t.outputs[0]]
}

func (s *step) apply(v float64, r []float64) float64 {
	switch {
	case s.op == div:
		return v / r[s.b]
	case s.op == choose:
		return pick(v, r[s.b], r[s.c])
	case s.op.Arity() == 1:
		return unary(s.op, v, 0)
	}
	return binary(s.op, v, r[s.b])
}
