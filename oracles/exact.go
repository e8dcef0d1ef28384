package oracles

import (
	"context"
	"errors"
	"fmt"

	"github.com/nesalab/nesalab/framework"
)

var exactComponent = framework.Component{
	Name:    "exact",
	Summary: "the entries of a matrix, or of an objective's exact Hessian; no evaluations",
	Oracle: func(ctx context.Context, _ framework.Setup, p framework.Probe) (framework.Oracle, error) {
		h, err := p.Hessian(ctx)
		if errors.Is(err, errors.ErrUnsupported) {
			return nil, fmt.Errorf("%w; use an estimator, such as forward", err)
		}
		return h, err
	},
}
