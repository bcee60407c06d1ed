// Package parallel does numbered jobs on several processors.
package parallel

import (
	"cmp"
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Do runs jobs 0 to count-1, at most workers at a time, or with 0 one on each processor. After a failure it starts no
// more. Of several failures it returns the first job's, so that the message does not depend on timing.
func Do(ctx context.Context, count, workers int, job func(i int) error) error {
	var (
		next     atomic.Int64
		group    sync.WaitGroup
		mutex    sync.Mutex
		failedAt = count
		failure  error
	)
	fail := func(i int, err error) {
		next.Store(int64(count))
		mutex.Lock()
		defer mutex.Unlock()
		if i < failedAt {
			failedAt, failure = i, err
		}
	}
	for range min(Workers(workers), count) {
		group.Go(func() {
			for ctx.Err() == nil {
				i := int(next.Add(1) - 1)
				if i >= count {
					return
				}
				if err := job(i); err != nil {
					fail(i, err)
				}
			}
		})
	}
	group.Wait()
	return cmp.Or(failure, ctx.Err())
}

// Workers returns how many jobs run at a time if a caller asks for that many.
func Workers(asked int) int { return cmp.Or(asked, runtime.GOMAXPROCS(0)) }
