package sweep

import (
	"context"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/internal/parallel"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
)

// Histories replays one seed under each of c's protocols, and keeps how each run unfolded.
// The scenario must be the one that c.Inputs draws for that seed.
func (c *Comparison) Histories(
	ctx context.Context, s *trace.Scenario, seed int64, options analyze.Options,
) ([]*analyze.History, error) {
	histories := make([]*analyze.History, len(c.Protocols))
	progress := c.begin(len(histories))
	defer progress.Finish()
	err := parallel.Do(ctx, len(histories), c.Jobs, func(i int) error {
		plan, err := replay.Prepare(s, c.Protocols[i])
		if err != nil {
			return err
		}
		report := progress.Follow()
		defer report(1)
		collector := analyze.NewHistoryCollector(options)
		err = plan.Run(ctx, replay.Options{
			Seed: seed, Detail: replay.Packets,
			Progress: func(now trace.Time) { report(float64(now) / float64(s.Duration)) },
		}, sinkFor(s, collector))
		histories[i] = collector.History()
		return err
	})
	return histories, err
}

// sinkFor lets the collector read batteries only where the run's trace would, so that analysing the trace gives the
// same joules at every time. GloMoSim's meters run between frames, so they must be read at each step instead.
func sinkFor(s *trace.Scenario, collector *analyze.HistoryCollector) trace.Sink {
	if strings.EqualFold(s.Settings["radio.model"].Value, "glomosim") {
		return collector
	}
	var unmetered trace.Event
	return trace.SinkFunc(func(e *trace.Event) {
		if e.Layer == trace.MAC {
			unmetered = *e
			unmetered.Energy = trace.Energy{}
			e = &unmetered
		}
		collector.Record(e)
	})
}
