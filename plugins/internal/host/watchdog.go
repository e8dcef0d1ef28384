package host

import (
	"sync"
	"time"
)

// A watchdog calls a function when a deadline passes. Moving the deadline later
// leaves its timer alone, since resetting a timer can wake a thread, and that is
// a fair part of the cost of a round trip.
type watchdog struct {
	expire func()

	mu       sync.Mutex
	deadline time.Time // zero if there is none
	wakes    time.Time // zero if the timer is not running
	timer    *time.Timer
}

func newWatchdog(expire func()) *watchdog {
	w := &watchdog{expire: expire}
	w.timer = time.AfterFunc(time.Hour, w.wake)
	w.timer.Stop()
	return w
}

// set replaces the deadline. The zero time means none.
func (w *watchdog) set(deadline time.Time) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.deadline = deadline; !deadline.IsZero() && (w.wakes.IsZero() || deadline.Before(w.wakes)) {
		w.schedule()
	}
}

func (w *watchdog) schedule() {
	w.wakes = w.deadline
	w.timer.Reset(time.Until(w.deadline))
}

func (w *watchdog) wake() {
	w.mu.Lock()
	defer w.mu.Unlock()
	switch w.wakes = (time.Time{}); {
	case w.deadline.IsZero():
	case time.Now().Before(w.deadline):
		w.schedule()
	default:
		w.expire()
	}
}

func (w *watchdog) stop() { w.timer.Stop() }
