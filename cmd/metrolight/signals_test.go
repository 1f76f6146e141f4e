package main

import (
	"os"
	"syscall"
	"testing"
	"testing/synctest"
	"time"
)

func TestOnlyADeliberateSecondCtrlCAbandonsTheSave(t *testing.T) {
	for _, test := range []struct {
		first, second os.Signal
		gap           time.Duration
		abandons      bool
	}{
		{os.Interrupt, os.Interrupt, time.Second, true},
		{os.Interrupt, os.Interrupt, 20 * time.Millisecond, false},
		{syscall.SIGTERM, syscall.SIGTERM, time.Second, false},
		{syscall.SIGTERM, os.Interrupt, time.Second, false},
		{os.Interrupt, syscall.SIGHUP, time.Second, false},
	} {
		synctest.Test(t, func(t *testing.T) {
			signals := make(chan os.Signal)
			go func() {
				signals <- test.first
				time.Sleep(test.gap)
				signals <- test.second
				close(signals)
			}()
			var woundUp, abandoned bool
			obey(signals, func() { woundUp = true }, func() { abandoned = true })
			if !woundUp || abandoned != test.abandons {
				t.Errorf("%+v: wound up %v, abandoned %v", test, woundUp, abandoned)
			}
		})
	}
}
