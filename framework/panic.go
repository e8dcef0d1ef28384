package framework

import (
	"fmt"
	"path"
	"runtime"
	"strings"
)

// panicError describes a panic in a component, with the line that raised it.
// It must be called from the deferred function that recovered.
func panicError(component string, value any) error {
	callers := make([]uintptr, 32)
	frames := runtime.CallersFrames(callers[:runtime.Callers(3, callers)])
	for {
		frame, more := frames.Next()
		// A bad index or name panics in here, but the fault is the caller's.
		ours := strings.Contains(frame.Function, "nesalab/framework.") || strings.Contains(frame.Function, "nesalab/framework/internal/")
		if !more || !strings.HasPrefix(frame.Function, "runtime.") && (!ours || component == "search") {
			return fmt.Errorf("%s: panic at %s:%d: %v", component, path.Base(frame.File), frame.Line, value)
		}
	}
}

// catch, deferred, turns a panic in a component into an error.
func catch(component string, err *error) {
	if r := recover(); r != nil {
		*err = panicError(component, r)
	}
}
