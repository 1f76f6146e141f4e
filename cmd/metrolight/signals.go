package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// reflex is less than a person takes to press Ctrl-C again on purpose. A wrapper such as
// timeout or sudo may pass one interrupt on twice within it.
const reflex = 250 * time.Millisecond

// watchSignals returns a context that ends when the command is asked to wind up.
func watchSignals() context.Context {
	// Go ends a program that writes to a closed standard stream, unless it has asked for SIGPIPE.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	signals := make(chan os.Signal, 8)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	ctx, cancel := context.WithCancel(context.Background())
	go obey(signals, cancel, func() { os.Exit(statusInterrupted) })
	return ctx
}

// obey winds up at any signal, and abandons the saving only at a second Ctrl-C. Schedulers
// repeat SIGTERM, and a closed terminal may send SIGHUP twice.
func obey(signals <-chan os.Signal, windUp, abandon func()) {
	var firstInterrupt time.Time
	for s := range signals {
		windUp()
		switch {
		case s != os.Interrupt:
		case firstInterrupt.IsZero():
			firstInterrupt = time.Now()
		case time.Since(firstInterrupt) >= reflex:
			abandon()
		}
	}
}
