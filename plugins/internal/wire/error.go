package wire

import (
	"cmp"
	"errors"

	"github.com/nesalab/nesalab/framework"
	"github.com/nesalab/nesalab/plugins/internal/pb"
)

// An Error is a failure from the other side of the connection.
type Error struct {
	Message string
	// Causes are what errors.Is and errors.As find in it.
	Causes []error
	// ID is the host's number for a callback's failure, which the plugin sends
	// back. It is 0 on the host.
	ID uint64
}

func (e *Error) Error() string   { return e.Message }
func (e *Error) Unwrap() []error { return e.Causes }

// EncodeError keeps err's text, and what the framework looks for in an error.
func EncodeError(err error) *pb.Error {
	m := &pb.Error{
		Message:     text(err.Error()),
		Budget:      errors.Is(err, framework.ErrBudget),
		Unsupported: errors.Is(err, errors.ErrUnsupported),
	}
	if eval, ok := errors.AsType[*framework.EvalError](err); ok {
		m.Eval = &pb.EvalError{Point: eval.X}
		if eval.Err != nil {
			m.Eval.Message = text(eval.Err.Error())
		}
	}
	if remote, ok := errors.AsType[*Error](err); ok {
		m.Cause = remote.ID
	}
	return m
}

// DecodeError undoes EncodeError, but for the ID.
func DecodeError(m *pb.Error) *Error {
	e := &Error{Message: cmp.Or(m.GetMessage(), "failed, and did not say why")}
	if m.GetBudget() {
		e.Causes = append(e.Causes, framework.ErrBudget)
	}
	if m.GetUnsupported() {
		e.Causes = append(e.Causes, errors.ErrUnsupported)
	}
	if eval := m.GetEval(); eval != nil {
		e.Causes = append(e.Causes, &framework.EvalError{X: eval.GetPoint(), Err: errors.New(eval.GetMessage())})
	}
	return e
}
