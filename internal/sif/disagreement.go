package sif

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nesalab/nesalab/internal/expr"
)

// Two derivatives agree if they differ by no more than the sum of these allows.
const (
	agreeRelative = 1e-6  // of their size: files round constants such as ⅓ and π
	agreeFloor    = 1e-12 // of the largest derivative of that order in the call
	agreeNudge    = 1e-10 // the effect of this relative change in the arguments
)

// Disagreement words the G and H lines that differ at x from the derivatives
// of their F line by more than rounding explains. It returns "" if none does.
//
// Comparing line by line, and not the sums, shows which line to mend, and
// keeps a wrong one from hiding behind a large or a vanishing term.
func (p *Problem) Disagreement(ctx context.Context, x []float64) (string, error) {
	o, unusable := p.FileObjective()
	if unusable != nil {
		return "the file's derivative lines cannot be used: " + unusable.Error(), nil //nolint:nilerr // that is the finding
	}
	ev, err := o.evaluate(ctx, x)
	if err != nil {
		return "", err
	}
	found := findings{seen: map[entry]bool{}}
	for _, c := range slices.Concat(ev.elements, ev.groups) {
		if c.use == nil {
			continue
		}
		if err := found.examine(ctx, o.lines[c.fn], c); err != nil {
			return "", err
		}
	}
	return found.String(), nil
}

// An entry is a derivative of a function, with j ≤ i, and j = −1 for the gradient.
type entry struct {
	fn   *function
	i, j int
}

// A comparison has the two values of each derivative at one set of arguments.
type comparison struct {
	entries    []entry
	file, auto []float64
}

// compare lists the derivatives of each order for which f has lines.
func compare(ctx context.Context, f *function, lines *expr.Program, in []float64) (*comparison, error) {
	out, errValues := lines.Values(in)
	gradient, errGradient := lines.Gradient(ctx, in)
	hessian, errHessian := lines.Matrix(ctx, in)
	if err := cmp.Or(errValues, errGradient, errHessian); err != nil {
		return nil, err
	}
	c, n := &comparison{}, len(f.transform)
	for i := range n {
		c.entries, c.auto = append(c.entries, entry{f, i, -1}), append(c.auto, gradient[i])
		for j := range i + 1 {
			c.entries, c.auto = append(c.entries, entry{f, i, j}), append(c.auto, hessian.At(i, j))
		}
	}
	c.file = make([]float64, len(c.auto))
	for k, d := range f.derivatives {
		i, j := max(d.i, d.j), min(d.i, d.j)
		c.file[i*(i+3)/2+j+1] = out[1+k]
	}
	return c, nil
}

// differ reports whether entry k differs by more than the tolerances and slack.
func (c *comparison) differ(k int, slack float64) bool {
	file, auto := c.file[k], c.auto[k]
	if !finite(file) || !finite(auto) {
		return finite(file) != finite(auto)
	}
	gap := math.Abs(file-auto) - slack - agreeRelative*max(math.Abs(file), math.Abs(auto))
	if !(gap > 0) {
		return false
	}
	for other, e := range c.entries {
		if (e.j < 0) == (c.entries[k].j < 0) && gap <= agreeFloor*math.Abs(c.auto[other]) {
			return false
		}
	}
	return true
}

type findings struct {
	seen  map[entry]bool
	texts []string
}

func (f *findings) examine(ctx context.Context, lines *expr.Program, c call) error {
	if !finite(c.out[0]) {
		return nil // outside the domain, there is nothing to agree on
	}
	here, err := compare(ctx, c.fn, lines, c.in)
	if err != nil {
		return err
	}
	var near *comparison
	for k, e := range here.entries {
		if !here.differ(k, 0) || f.seen[e] || !c.fn.has(derivative{j: e.j}.order()) {
			continue
		}
		if near == nil {
			if near, err = compare(ctx, c.fn, lines, nudged(c)); err != nil {
				return err
			}
		}
		if here.differ(k, math.Abs(near.file[k]-here.file[k])+math.Abs(near.auto[k]-here.auto[k])) {
			f.seen[e], f.texts = true, append(f.texts, e.describe(here.file[k], here.auto[k]))
		}
	}
	return nil
}

// nudged moves the arguments of a call by unequal amounts, so that their
// differences move too.
func nudged(c call) []float64 {
	in := slices.Clone(c.in)
	for i := range c.fn.transform {
		in[i] *= 1 + agreeNudge*math.Sqrt(float64(i+1))
	}
	return in
}

func (e entry) describe(file, auto float64) string {
	names := e.fn.arguments()
	code := "G " + names[e.i]
	if e.j >= 0 {
		code = "H " + names[e.j] + " " + names[e.i]
	}
	if e.fn.kind == "group" {
		code = code[:1]
	}
	for _, d := range e.fn.derivatives {
		if max(d.i, d.j) == e.i && min(d.i, d.j) == e.j {
			return fmt.Sprintf("line %d (%s of %s) gives %.8g, not %.8g", d.line, code, e.fn, file, auto)
		}
	}
	return fmt.Sprintf("%s (line %d) leaves out %s, which is %.8g", e.fn, e.fn.line, code, auto)
}

func (f *findings) String() string {
	const most = 3
	if len(f.texts) == 0 {
		return ""
	}
	text := "the file's derivatives disagree with automatic differentiation: " + strings.Join(f.texts[:min(most, len(f.texts))], "; ")
	if more := len(f.texts) - most; more > 0 {
		text += fmt.Sprintf("; and %d more", more)
	}
	return text
}
