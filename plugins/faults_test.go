package plugins_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nesalab/nesalab/framework"
	"github.com/nesalab/nesalab/plugins"
	"github.com/nesalab/nesalab/strategies"
)

// mishaps are what a faulty component can do, besides give a wrong answer.
var mishaps = map[string]func(){
	"exit":  func() { os.Exit(3) },
	"panic": func() { panic("oh no") },
	"crash": func() {
		go panic("oh no")
		select {}
	},
	"hang": func() { time.Sleep(time.Hour) },
	"read": func() { _, _ = io.Copy(os.Stderr, os.Stdin) },
	"flood": func() {
		fmt.Println(strings.Repeat("x", 1<<20))
		for range 20_000 {
			fmt.Println(strings.Repeat("y", 500))
		}
	},
	"spew": func() {
		for {
			fmt.Println(strings.Repeat("y", 500))
		}
	},
}

// misbehave commits the fault that s names, or returns the name of a wrong answer.
func misbehave(s framework.Setup) (string, error) {
	fmt.Fprintln(os.Stderr, "last words")
	fault := s.Text("fault")
	if mishap := mishaps[fault]; mishap != nil {
		mishap()
	}
	if fault == "error" {
		return fault, errors.New("out of ideas \xff")
	}
	return fault, nil
}

// spoil replaces the fourth pair.
func spoil(s framework.Setup, k int, pair framework.Pair) (framework.Pair, error) {
	if k != 3 {
		return pair, nil
	}
	fault, err := misbehave(s)
	wrong := map[string]framework.Pair{"negative": {I: -1}, "huge": {I: math.MaxInt - 1, J: 1}, "diagonal": {I: 2, J: 2}, "repeat": {I: 1}}
	if bad, ok := wrong[fault]; ok {
		pair = bad
	}
	return pair, err
}

// faults has a component named faulty of each kind.
func faults() []framework.Component {
	all := []framework.Component{
		{Strategy: func(_ context.Context, s framework.Setup) (framework.Strategy, error) {
			good := &rows{}
			return strategyFunc(func(ctx context.Context, v framework.View) (framework.Pair, error) {
				pair, _ := good.Next(ctx, v)
				return spoil(s, v.Iterations(), pair)
			}), nil
		}},
		{Order: func(_ context.Context, s framework.Setup) (framework.Order, error) { return faultyOrder{s}, nil }},
		{Permutation: func(_ context.Context, s framework.Setup) (framework.Permutation, error) {
			return framework.PermutationFunc(func(_ context.Context, v framework.View) ([]int, error) {
				fault, err := misbehave(s)
				if fault == "peek" {
					v.Diagonal(v.Dim())
				}
				return map[string][]int{"negative": {-1, 1, 2, 3, 4}, "repeat": {0, 1, 2, 3, 0}}[fault], err
			}), nil
		}},
		{Oracle: func(_ context.Context, s framework.Setup, p framework.Probe) (framework.Oracle, error) {
			if fault, err := misbehave(s); fault != "nan" {
				return definite(1), err
			}
			a := definite(len(p.Point()))
			a[1][0], a[0][1] = math.NaN(), math.NaN()
			return a, nil
		}},
		{Objective: func(_ context.Context, s framework.Setup) (framework.Objective, error) {
			return function{1, func(x []float64) (_ float64, err error) {
				if x[0] > 0 {
					_, err = misbehave(s)
				}
				return x[0], err
			}}, nil
		}},
	}
	for k := range all {
		all[k].Name = "faulty"
		all[k].Params = []framework.Param{{Name: "fault", Type: framework.Text}}
	}
	return all
}

type faultyOrder struct{ setup framework.Setup }

func (o faultyOrder) Pairs(ctx context.Context, perm []int) iter.Seq2[framework.Pair, error] {
	return func(yield func(framework.Pair, error) bool) {
		k := 0
		for pair, err := range (strategies.Build1{}).Pairs(ctx, perm) {
			if err == nil {
				pair, err = spoil(o.setup, k, pair)
			}
			if !yield(pair, err) || k == 3 && o.setup.Text("fault") == "short" {
				return
			}
			k++
		}
	}
}

// blamed is what every failure of the test plugin must show.
func blamed(t *testing.T, more ...string) []string {
	t.Helper()
	return append(more, "plugin "+filepath.Base(self(t))+": ", "its stderr ends:\n", "last words")
}

func TestFaultFailsItsOwnJob(t *testing.T) {
	t.Parallel()
	r := load(t, plugins.Config{})
	for _, c := range []struct {
		text     string
		want     string
		restarts bool
	}{
		{"@faulty:fault=exit", "its process ended unexpectedly (exit status 3)", true},
		{"@faulty:fault=crash", "panic: oh no", true},
		{"@faulty:fault=panic", "faults_test.go:", false},
		{"@faulty:fault=error", "out of ideas", false},
		{"@faulty:fault=negative", "entry (0,1) is out of range for n = 5", false},
		{"@faulty:fault=huge", "is out of range for n = 5", false},
		{"@faulty:fault=diagonal", "entry (3,3) is on the diagonal", false},
		{"@faulty:fault=repeat", "entry (2,1) is already revealed", false},
		{"@faulty/ordered:fault=exit", "exit status 3", true},
		{"@faulty/ordered:fault=panic", "panic: oh no", false},
		{"@faulty/ordered:fault=error", "out of ideas", false},
		{"@faulty/ordered:fault=huge", "is out of range for n = 5", false},
		{"@faulty/ordered:fault=repeat", "entry (2,1) is already revealed", false},
		{"@faulty/ordered:fault=short", "stopped after 4 of the 10 entries", false},
		{"build1/@faulty:fault=negative", "variable 0 is out of range", false},
		{"build1/@faulty:fault=repeat", "variable 1 comes twice", false},
		{"build1/@faulty:fault=short", "0 variables for n = 5", false},
		{"build1/@faulty:fault=peek", "index out of range", false},
	} {
		t.Run(c.text, func(t *testing.T) {
			before := r.pid(t)
			result, err := r.search(t.Context(), definite(5), inPlugin(c.text), framework.Options{})
			wantError(t, err, blamed(t, c.want)...)
			if result.Status != framework.StatusError || strings.Count(err.Error(), "last words") != 1 {
				t.Errorf("got %s, want an error with this job's stderr alone: %v", result.Status, err)
			}
			r.compareStrategy(t, "the next job", definite(5), "@rows", framework.Options{})
			if restarted := r.pid(t) != before; restarted != c.restarts {
				t.Errorf("restarted = %t", restarted)
			}
		})
	}
}

func TestFaultBeyondTheSearchIsNotItsConcern(t *testing.T) {
	r := load(t, plugins.Config{})
	for _, fault := range []string{"error", "panic", "repeat"} {
		r.compareStrategy(t, "a matrix", definite(5), "@faulty/ordered:fault="+fault, framework.Options{MaxIterations: 3})
	}
}

func TestFaultyOracle(t *testing.T) {
	r := load(t, plugins.Config{})
	probe := meter(t, constant, []float64{0, 0}, 0)
	_, err := r.search(t.Context(), r.oracle(t, "plugin.faulty:fault=nan", probe), "rows", framework.Options{})
	wantError(t, err, blamed(t, "entry (1,2)", "the value is NaN")...)

	for fault, want := range map[string]string{"error": "out of ideas", "exit": "exit status 3", "small": "1 rows for 2 variables"} {
		spec, err := r.Resolve(framework.KindOracle, "plugin.faulty:fault="+fault)
		must(t, err)
		_, err = spec.NewOracle(t.Context(), seed, probe)
		wantError(t, err, blamed(t, want)...)
	}
}

func TestHangTimesOut(t *testing.T) {
	t.Parallel()
	for _, text := range []string{"@faulty:fault=hang", "@faulty:fault=spew", "@faulty/ordered:fault=hang", "@faulty:fault=freeze"} {
		t.Run(text, func(t *testing.T) {
			if strings.HasSuffix(text, "freeze") && mishaps["freeze"] == nil {
				t.Skip("needs SIGSTOP")
			}
			t.Parallel()
			r, timeout := loadImpatient(t)
			_, err := r.search(t.Context(), definite(5), inPlugin(text), framework.Options{})
			wantError(t, err, blamed(t, "did not answer within "+timeout.String())...)
			r.compareStrategy(t, "the next job", definite(5), "@rows", framework.Options{})
		})
	}
}

func TestFloodIsBounded(t *testing.T) {
	r := load(t, plugins.Config{})
	result, err := r.search(t.Context(), definite(5), "plugin.faulty:fault=flood", framework.Options{})
	must(t, errors.Join(err, r.Close()))
	if size := len(r.output.String()); result.Status != framework.StatusNone || size > 2<<20 {
		t.Errorf("%s, with %d bytes of output", result.Status, size)
	}
	wantText(t, r.output.String(), "] xxx", "] yyy", "lines are not shown")
}

// The real stdin is a pipe that ends only with the host.
func TestReadingStdinDoesNotHang(t *testing.T) {
	_, err := load(t, plugins.Config{}).search(t.Context(), definite(5), "plugin.faulty:fault=read", framework.Options{})
	must(t, err)
}

func TestFaultsSpareOtherWorkers(t *testing.T) {
	t.Parallel()
	r := load(t, plugins.Config{})
	a := definite(12)
	want, err := r.search(t.Context(), a, "rows", framework.Options{})
	must(t, err)
	var workers sync.WaitGroup
	for worker := range 8 {
		workers.Go(func() {
			for job := range 6 {
				if (worker+job)%4 == 0 {
					if _, err := r.search(t.Context(), a, "plugin.faulty:fault=exit", framework.Options{}); err == nil {
						t.Error("a crash went unnoticed")
					}
					continue
				}
				got, err := r.search(t.Context(), a, "plugin.rows", framework.Options{})
				if err != nil || got.Lambda != want.Lambda || got.Iterations != want.Iterations {
					t.Errorf("worker %d, job %d: got %+v, %v", worker, job, got, err)
				}
			}
		})
	}
	workers.Wait()
}

func TestObjectiveOutlivesItsProcesses(t *testing.T) {
	t.Parallel()
	r := load(t, plugins.Config{})
	f := r.objective(t, "plugin.faulty:fault=exit")
	var workers sync.WaitGroup
	for worker := range 4 {
		workers.Go(func() {
			for k := range 40 {
				x := float64(-worker*100 - k)
				if k == 10*worker {
					x = 1
				}
				if got, err := f.Eval(t.Context(), []float64{x}); (err != nil) != (x > 0) || err == nil && got != x {
					t.Errorf("f(%v) = %v, %v", x, got, err)
				}
			}
		})
	}
	workers.Wait()
}

func TestHungObjectiveTimesOut(t *testing.T) {
	t.Parallel()
	r, _ := loadImpatient(t)
	f := r.objective(t, "plugin.faulty:fault=hang")
	_, err := f.Eval(t.Context(), []float64{1})
	wantError(t, err, blamed(t, "did not answer within")...)
	_, err = f.Eval(t.Context(), []float64{-1})
	must(t, err)
}

func TestCloseEndsCallsUnderWay(t *testing.T) {
	r := load(t, plugins.Config{})
	failed := make(chan error)
	go func() {
		_, err := r.search(t.Context(), definite(5), "plugin.faulty:fault=hang", framework.Options{})
		failed <- err
	}()
	eventually(t, "the call has begun", func() bool { return strings.Contains(r.output.String(), "last words") })
	must(t, r.Close())
	wantError(t, <-failed, "it has been closed")
	_, err := r.search(t.Context(), definite(5), "plugin.rows", framework.Options{})
	wantError(t, err, "it has been closed")
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(20 * time.Second); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}
