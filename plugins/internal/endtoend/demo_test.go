//go:build unix

package endtoend_test

import (
	"context"
	"fmt"
	"math"
	"os"
	"strings"
	"time"

	"github.com/nesalab/nesalab/framework"
	"github.com/nesalab/nesalab/plugins"
)

// serveDemo is the plugin. Its first argument, if any, is added to its
// components' names. They work well, except that with n = 3 they commit the
// fault that their parameter names.
func serveDemo() {
	alive := aliveLock(os.Getenv("WORK"))
	if err := alive.RLock(); err != nil {
		panic(err)
	}
	defer alive.Close() //nolint:errcheck // keeps it from being collected

	all := []framework.Component{
		{Name: "rows", Strategy: func(_ context.Context, s framework.Setup) (framework.Strategy, error) {
			return &rows{fault: fault(s.Text("fault"))}, nil
		}},
		{Name: "unit", Oracle: func(_ context.Context, s framework.Setup, p framework.Probe) (framework.Oracle, error) {
			return unit{fault(s.Text("fault")), p}, nil
		}},
		{Name: "saddle", Objective: func(_ context.Context, s framework.Setup) (framework.Objective, error) {
			return saddle{fault(s.Text("fault"))}, nil
		}},
	}
	for k := range all {
		all[k].Name += strings.Join(os.Args[1:], "")
		all[k].Params = []framework.Param{{Name: "fault", Type: framework.Text, Default: "none", Summary: "what goes wrong"}}
	}
	plugins.Serve(all...)
}

type fault string

// strikes reports whether to give a wrong answer, if it returns at all.
func (f fault) strikes(n int) bool {
	if n != 3 || f == "none" {
		return false
	}
	fmt.Fprintln(os.Stderr, "about to", f)
	switch f {
	case "crash":
		os.Exit(3)
	case "hang":
		time.Sleep(time.Hour)
	case "flood":
		for {
			fmt.Println(strings.Repeat("y", 500))
		}
	}
	return true
}

// rows is Build 1. Its fault comes in mid-search.
type rows struct {
	fault
	framework.Pair
}

func (r *rows) Next(_ context.Context, v framework.View) (framework.Pair, error) {
	if v.Iterations() == 1 && r.strikes(v.Dim()) {
		return framework.Pair{I: v.Dim()}, nil
	}
	if r.J++; r.J == v.Dim() {
		r.I, r.J = r.I+1, r.I+2
	}
	return r.Pair, nil
}

// unit takes forward differences with a step of 1.
type unit struct {
	fault
	probe framework.Probe
}

func (u unit) Dim() int { return len(u.probe.Point()) }

func (u unit) Entry(ctx context.Context, i, j int) (float64, error) {
	both := framework.Move{i: 1}
	both[j]++
	f, err := u.probe.Values(ctx, both, framework.Move{i: 1}, framework.Move{j: 1}, framework.Move{})
	if err != nil || u.strikes(u.Dim()) {
		return math.NaN(), err
	}
	return f[0] - f[1] - f[2] + f[3], nil
}

type saddle struct{ fault }

func (saddle) Dim() int { return 3 }

func (s saddle) Eval(_ context.Context, x []float64) (float64, error) {
	if s.strikes(3) {
		return math.NaN(), nil
	}
	return x[0]*x[0] + x[1]*x[1] + x[2]*x[2] - 3*x[1]*x[2], nil
}
