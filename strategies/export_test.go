package strategies

import "github.com/nesalab/nesalab/framework"

// AdaptiveSettings returns makers of adaptive with each constant at a quarter
// of its value, at its value and at four times that, in every combination.
func AdaptiveSettings() (makers []func() framework.Strategy) {
	for digits := range 3 * 3 * 3 * 3 * 3 {
		t := tuned
		for _, constant := range []*float64{&t.contrast, &t.nearness, &t.typical, &t.patience, &t.memory} {
			*constant *= []float64{0.25, 1, 4}[digits%3]
			digits /= 3
		}
		makers = append(makers, func() framework.Strategy { return &adaptive{tuning: t} })
	}
	return makers
}
