package oracles

import (
	"context"

	"github.com/nesalab/nesalab/framework"
)

// Richardson returns an estimator whose error is O(h⁴): (4·C(h/2) − C(h)) / 3,
// where C is the estimate of [Central].
//
// With a fixed step, a search costs 4n + 1 + 4·iterations evaluations.
func Richardson(p framework.Probe, steps Steps) (framework.SteppedOracle, error) {
	return newDifferences(p, steps, richardsonScheme)
}

var richardsonScheme = scheme{
	order:    4,
	diagonal: []parabola{{-1.0 / 3, 1, -1}, {4.0 / 3, 0.5, -0.5}},
	mixed:    []corner{{2.0 / 3, 0.5}, {2.0 / 3, -0.5}, {-1.0 / 6, 1}, {-1.0 / 6, -1}},
}

var richardsonComponent = framework.Component{
	Name:    "richardson",
	Summary: "central differences at h and h/2, extrapolated; error O(h^4); 4n + 1 + 4*iterations evaluations",
	Params:  stepParams,
	Oracle: func(_ context.Context, s framework.Setup, p framework.Probe) (framework.Oracle, error) {
		return Richardson(p, stepsOf(s))
	},
}
