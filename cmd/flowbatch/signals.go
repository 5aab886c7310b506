package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/flowbatch/flowbatch/internal/outfile"
)

// grace is how long a second signal is taken for an echo of the first. The
// timeout command, for one, signals both its child and the child's group.
const grace = 2 * time.Second

// interruption is the cause of a context that a signal ended.
type interruption syscall.Signal

func (i interruption) Error() string { return syscall.Signal(i).String() }

func (i interruption) status() int { return exitSignal + int(i) }

// watchSignals returns a context that the first signal ends, so that the
// command can save its work. A later signal ends the program at once.
func watchSignals() context.Context {
	// Left alone, a closed pipe on standard error would end the program before it saves the plan.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) {
		signal.Notify(signals, syscall.SIGHUP)
	}
	ctx, cancel := context.WithCancelCause(context.Background())
	go func() {
		stop := interruption((<-signals).(syscall.Signal))
		cancel(stop)
		first := time.Now()
		for range signals {
			if time.Since(first) > grace {
				outfile.Abandon()
				fmt.Fprintln(os.Stderr, "flowbatch: interrupted again: unfinished outputs keep their old content")
				os.Exit(stop.status())
			}
		}
	}()
	return ctx
}

// unlessInterrupted waits for work that takes no context and may block, such
// as reading a pipe. On a signal it leaves the work behind, for the program to exit.
func unlessInterrupted(ctx context.Context, work func() error) error {
	done := make(chan error, 1)
	go func() { done <- work() }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		outfile.Abandon()
		return ctx.Err()
	}
}
