package framework_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/nesalab/nesalab/framework"
	"github.com/nesalab/nesalab/strategies"
)

// echo is a permutation whose constructor fails with the values that it got.
var echo = framework.Component{
	Name: "echo",
	Params: []framework.Param{
		{Name: "k", Type: framework.Int, Default: "2", Range: "[1, 1000]"},
		{Name: "h", Type: framework.Float, Default: "0.5", Choices: []string{"auto"}, Range: "(0, inf)"},
		{Name: "on", Type: framework.Bool},
		{Name: "mode", Type: framework.Text, Default: "fast", Choices: []string{"fast", "slow"}},
		{Name: "label", Type: framework.Text},
		{Name: "w", Type: framework.Floats},
	},
	Permutation: func(_ context.Context, s framework.Setup) (framework.Permutation, error) {
		return nil, fmt.Errorf("%d %v %v %s %q %v", s.Int("k"), s.Float("h"), s.Bool("on"), s.Text("mode"), s.Text("label"), s.Floats("w"))
	},
}

func echoRegistry(tb testing.TB) *framework.Registry {
	tb.Helper()
	var r framework.Registry
	if err := r.Register(append(strategies.Components(), echo)...); err != nil {
		tb.Fatal(err)
	}
	return &r
}

var resolveCases = map[string]string{
	"build1/echo":                          `strategy build1/echo: 2 0.5 false fast "" []`,
	"build1/echo: k=1e2, h = 1e-4,on=true": `build1/echo:h=0.0001,k=100,on=true: 100 0.0001 true fast "" []`,
	`build1/echo:w=[1 2.50],label="a,b"`:   `build1/echo:label="a,b",w=[1,2.5]: 2 0.5 false fast "a,b" [1 2.5]`,
	"build1/echo:h=auto":                   `panic at registry_test.go`,
	"build1/echo:k=2.9":                    `k: "2.9" is not a whole number`,
	"build1/echo:k=0":                      `k: "0" is not in the range [1, 1000]`,
	"build1/echo:h=0":                      `is not in the range (0, inf), nor auto`,
	"build1/echo:h=nan":                    `is not a finite number`,
	"build1/echo:on=maybe":                 `is not true or false`,
	"build1/echo:mode=slo":                 `did you mean "slow"?`,
	"build1/echo:w=1":                      `is not a list`,
	"build1/echo:w=[1,,2]":                 `w: item 2`,
	"build1/echo:w=[1":                     `no closing bracket`,
	"build1/echo:H=1":                      `unknown parameter "H"; did you mean "h"?`,
	"build1/echo:k=1,k=2":                  `k is given twice`,
	"build1/echo:k":                        `expected key=value`,
	"build1/ide:k=1":                       `it has none`,
	"build3/ide":                           `unknown order "build3"; did you mean "build1"?`,
	"echo":                                 `as in "build1/echo"`,
	"build2-ordered":                       `did you mean "build2/ordered"?`,
}

func TestResolve(t *testing.T) {
	r := echoRegistry(t)
	for text, want := range resolveCases {
		spec, err := r.Resolve(framework.KindStrategy, text)
		if err == nil {
			_, err = spec.NewStrategy(t.Context(), 0)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func FuzzResolve(f *testing.F) {
	for text := range resolveCases {
		f.Add(text)
	}
	r := echoRegistry(f)
	f.Fuzz(func(t *testing.T, text string) {
		spec, err := r.Resolve(framework.KindStrategy, text)
		if err != nil {
			return
		}
		again, err := r.Resolve(framework.KindStrategy, spec.String())
		if err != nil || again.String() != spec.String() || again.Identity() != spec.Identity() {
			t.Errorf("%q is spelt %q, which reads as %q (%v)", text, spec, again, err)
		}
	})
}

func TestRegisterRefuses(t *testing.T) {
	withParam := func(params ...framework.Param) framework.Component {
		return framework.Component{Name: "other", Permutation: echo.Permutation, Params: params}
	}
	for want, c := range map[string]framework.Component{
		"already registered": echo,
		"a name is made of":  {Name: "a/b", Permutation: echo.Permutation},
		"exactly one":        {Name: "other"},
		"unknown type":       withParam(framework.Param{Name: "k"}),
		"default: \"0\"":     withParam(framework.Param{Name: "k", Type: framework.Int, Range: "[1, 2]"}),
		"is not an interval": withParam(framework.Param{Name: "k", Type: framework.Int, Range: "positive"}),
		"is declared twice":  withParam(echo.Params[0], echo.Params[0]),
		"component itself":   withParam(framework.Param{Name: "name", Type: framework.Text}),
	} {
		if err := echoRegistry(t).Register(c); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
