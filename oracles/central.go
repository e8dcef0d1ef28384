package oracles

import (
	"context"

	"github.com/nesalab/nesalab/framework"
)

// Central returns an estimator whose error is O(h²). Its diagonal is that of
// [Forward], and its other entries are the mean of Forward's at h and at −h,
// which reuses the points on the axes.
//
// With a fixed step, a search costs 2n + 1 + 2·iterations evaluations.
func Central(p framework.Probe, steps Steps) (framework.SteppedOracle, error) {
	return newDifferences(p, steps, centralScheme)
}

var centralScheme = scheme{order: 2, diagonal: []parabola{{1, 1, -1}}, mixed: []corner{{0.5, 1}, {0.5, -1}}}

var centralComponent = framework.Component{
	Name:    "central",
	Summary: "central differences; error O(h^2); 2n + 1 + 2*iterations evaluations",
	Params:  stepParams,
	Oracle: func(_ context.Context, s framework.Setup, p framework.Probe) (framework.Oracle, error) {
		return Central(p, stepsOf(s))
	},
}
