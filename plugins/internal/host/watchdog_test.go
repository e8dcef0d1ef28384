package host

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestWatchdogKeepsTheLatestDeadline(t *testing.T) {
	// Each case sets a deadline at second 0, another at second 1, and so on. 0 means none.
	for name, c := range map[string]struct {
		deadlines []int
		want      int
	}{
		"kept":           {[]int{5}, 5},
		"later":          {[]int{5, 9}, 9},
		"sooner":         {[]int{9, 5}, 5},
		"dropped":        {[]int{5, 0}, 0},
		"after a pause":  {[]int{2, 0, 0, 0, 7}, 7},
		"sooner at last": {[]int{2, 9, 9, 9, 6}, 6},
	} {
		synctest.Test(t, func(t *testing.T) {
			start, expired := time.Now(), make(chan int, 1)
			w := newWatchdog(func() { expired <- int(time.Since(start) / time.Second) })
			for _, second := range c.deadlines {
				var deadline time.Time
				if second > 0 {
					deadline = start.Add(time.Duration(second) * time.Second)
				}
				w.set(deadline)
				time.Sleep(time.Second)
			}
			got := 0
			select {
			case got = <-expired:
			case <-time.After(time.Minute):
			}
			if got != c.want {
				t.Errorf("%s: expired at second %d, want %d", name, got, c.want)
			}
		})
	}
}
