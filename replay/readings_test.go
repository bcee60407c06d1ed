package replay_test

import (
	"math"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/protocols/aodv"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

func chainUntil(t *testing.T, end trace.Time, settings trace.Settings) *replay.Plan {
	t.Helper()
	s, _, err := load.Scenario([]string{"../testdata/chain.tcl"}, load.Options{Duration: end, Settings: settings})
	succeed(t, err)
	plan, err := replay.Prepare(s, aodv.Protocol())
	succeed(t, err)
	return plan
}

func TestAWarmUpAndTheRestAddUpToTheWholeRun(t *testing.T) {
	const warmUp, end = 4100 * trace.Millisecond, 10 * trace.Second
	for name, settings := range map[string]trace.Settings{
		"batteries":        {"energy.initial": {Value: "10"}, "energy.idle_power": {Value: "0.1"}},
		"GloMoSim's meter": {"radio.model": {Value: "glomosim"}},
	} {
		measure := func(end trace.Time, options analyze.Options) analyze.Metrics {
			collector := analyze.NewCollectorWith(options)
			succeed(t, chainUntil(t, end, settings).Run(t.Context(), replay.Options{Seed: 1}, collector))
			return collector.Result().Metrics
		}
		whole, short := measure(end, analyze.Options{}), measure(warmUp, analyze.Options{})
		before, after := measure(end, analyze.Options{End: warmUp}), measure(end, analyze.Options{Start: warmUp})
		for _, metric := range []analyze.Metric{
			analyze.Sent, analyze.OverheadBytes, analyze.FramesSent, analyze.EnergyConsumed, analyze.EnergyActive, analyze.EnergyAboveIdle,
		} {
			if short[metric] == 0 || math.Abs(before[metric]-short[metric]) > 1e-6 || math.Abs(short[metric]+after[metric]-whole[metric]) > 1e-6 {
				t.Errorf("%s: %s is %v in a short run, %v before, %v after and %v in all",
					name, metric, short[metric], before[metric], after[metric], whole[metric])
			}
		}
	}
}

func TestEnergyAfterAWarmUpIsUnknownIfNoBatteryWasReadThen(t *testing.T) {
	collector := analyze.NewCollectorWith(analyze.Options{Start: 4 * trace.Second})
	plan := chainUntil(t, 10*trace.Second, trace.Settings{"energy.initial": {Value: "10"}})
	succeed(t, plan.Run(t.Context(), replay.Options{Seed: 1}, trace.SinkFunc(collector.Record)))
	r := collector.Result()
	for _, m := range []analyze.Metrics{r.Metrics, r.Nodes[0].Metrics} {
		if joules, known := m[analyze.EnergyConsumed]; known {
			t.Errorf("got %v J", joules)
		}
	}
}

func succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
