// Jitter is an estimator as a plugin. It averages differences over steps of
// random length, so that noise in f averages out.
//
//	go build ./plugins/examples/jitter
//	nesalab detect VAREIGVL --plugin ./jitter --oracle jitter:samples=8
package main

import (
	"context"

	"github.com/nesalab/nesalab/framework"
	"github.com/nesalab/nesalab/plugins"
)

func main() {
	plugins.Serve(framework.Component{
		Name:    "jitter",
		Summary: "four-corner differences, averaged over random steps",
		Params: []framework.Param{
			{Name: "h", Summary: "the longest step", Type: framework.Float, Default: "1e-3", Range: "(0, inf)"},
			{Name: "samples", Summary: "steps to average over", Type: framework.Int, Default: "4", Range: "[1, 1000]"},
		},
		Oracle: func(_ context.Context, s framework.Setup, p framework.Probe) (framework.Oracle, error) {
			// Drawn once, so that an entry does not depend on when it is asked for.
			rng, steps := s.Rand(), make([]float64, s.Int("samples"))
			for k := range steps {
				steps[k] = s.Float("h") * (1 - rng.Float64()/2)
			}
			return jitter{p, steps}, nil
		},
	})
}

type jitter struct {
	probe framework.Probe
	steps []float64
}

func (o jitter) Dim() int { return len(o.probe.Point()) }

func (o jitter) Entry(ctx context.Context, i, j int) (float64, error) {
	var moves []framework.Move
	for _, h := range o.steps {
		for _, corner := range [4][2]float64{{h, h}, {h, -h}, {-h, h}, {-h, -h}} {
			move := framework.Move{i: corner[0]}
			move[j] += corner[1]
			moves = append(moves, move)
		}
	}
	// In one request, the host can evaluate the points in parallel.
	f, err := o.probe.Values(ctx, moves...)
	if err != nil {
		return 0, err
	}
	sum := 0.0
	for _, h := range o.steps {
		sum += ((f[0] - f[1]) - (f[2] - f[3])) / (4 * h * h)
		f = f[4:]
	}
	return sum / float64(len(o.steps)), nil
}
