package cli

import (
	"context"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"
)

// interruption ends the program a moment after Ctrl-C. That lets runs remove their partial files. Reading has none,
// and does not listen.
type interruption struct{ slurmJob atomic.Bool }

func listenForInterruption() (context.Context, *interruption) {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, _ := signal.NotifyContext(context.Background(), signals...)
	i := &interruption{}
	context.AfterFunc(ctx, func() {
		time.Sleep(time.Second)
		if i.slurmJob.Load() {
			time.Sleep(time.Minute)
		}
		os.Exit(exitFailure)
	})
	return ctx, i
}

// allowForSlurm leaves time to cancel a job, even if whatever reads our messages has gone, until done is called.
func (i *interruption) allowForSlurm() (done func()) {
	if i == nil {
		return func() {}
	}
	brokenPipes := make(chan os.Signal, 1)
	signal.Notify(brokenPipes, syscall.SIGPIPE)
	i.slurmJob.Store(true)
	return func() {
		i.slurmJob.Store(false)
		signal.Stop(brokenPipes)
	}
}
