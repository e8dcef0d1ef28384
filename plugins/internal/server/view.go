package server

import (
	"fmt"

	"github.com/nesalab/nesalab/framework"
	"github.com/nesalab/nesalab/plugins/internal/pb"
)

// A view is the plugin's copy of the host's.
type view struct {
	session  *session
	epsilon  float64
	diagonal []float64
	paid     []bool
	steps    []framework.Step

	// entries has the first len(entries) steps, by their ordered pair. It is
	// filled on demand, since many strategies never look an entry up.
	entries map[framework.Pair]float64
}

var _ framework.View = (*view)(nil)

func (v *view) apply(u *pb.ViewUpdate) {
	if n := u.GetDim(); n > 0 {
		*v = view{
			session: v.session, epsilon: u.GetEpsilon(),
			diagonal: make([]float64, n), paid: make([]bool, n), entries: map[framework.Pair]float64{},
		}
	}
	for k, i := range u.GetDiagonalIndices() {
		v.diagonal[i], v.paid[i] = u.GetDiagonalValues()[k], true
	}
	for _, s := range u.GetSteps() {
		pair := framework.Pair{I: int(s.GetI()), J: int(s.GetJ())}
		v.steps = append(v.steps, framework.Step{Pair: pair, Value: s.GetValue(), Margin: s.GetMargin()})
	}
}

func (v *view) Dim() int                  { return len(v.diagonal) }
func (v *view) Epsilon() float64          { return v.epsilon }
func (v *view) Iterations() int           { return len(v.steps) }
func (v *view) Step(k int) framework.Step { return v.steps[k] }

func (v *view) Diagonal(i int) float64 {
	if v.paid[i] && v.diagonal[i] >= -v.epsilon {
		return v.diagonal[i]
	}
	callback := &pb.PluginMessage{Body: &pb.PluginMessage_PayDiagonal{PayDiagonal: int64(i)}}
	answer, err := v.session.ask(v.session.stream.Context(), callback)
	if err != nil {
		return 1 // the host has gone, so the search has ended
	}
	v.apply(answer.GetPaidDiagonal().GetUpdate())
	return answer.GetPaidDiagonal().GetValue()
}

func (v *view) Entry(i, j int) (float64, bool) {
	if min(i, j) < 0 || max(i, j) >= v.Dim() {
		panic(fmt.Sprintf("View.Entry(%d, %d) is out of range for n = %d", i, j, v.Dim()))
	}
	if i == j {
		return v.diagonal[i], v.paid[i]
	}
	for _, s := range v.steps[len(v.entries):] {
		v.entries[ordered(s.I, s.J)] = s.Value
	}
	value, ok := v.entries[ordered(i, j)]
	return value, ok
}

func ordered(i, j int) framework.Pair { return framework.Pair{I: min(i, j), J: max(i, j)} }
