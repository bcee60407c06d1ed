package papers

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/results"
	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/protocols/aodv"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/generate"
	"github.com/nsreplay/nsreplay/trace/load"
)

const (
	network = "protocols = ['aodv', 'pl-aomdv-split']\nseeds = 6\nduration = 20\n" +
		"[generate]\nnodes = 12\nwidth = 700\nheight = 500\nflows = 3\n[set]\nenergy.initial = 100\n"
	lessEnergy = "[[claim]]\nmetric = 'energy_consumed_j'\ndirection = 'lower'\n"
	twoPauses  = "[vary]\ngenerate.pause = [0, 5]\n"
)

func studyOf(text string, quick bool) (*Study, error) {
	paper, err := Options{Quick: quick}.parse("p.toml", text)
	if err != nil {
		return nil, err
	}
	return NewStudy(paper, load.Options{})
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// replayed runs AODV on a small network that seed draws. Another network seed gives other backoffs.
func replayed(t *testing.T, as string, seed, networkSeed int64, powers float64) run {
	t.Helper()
	s := must(generate.Spec{Nodes: 8, Area: generate.Area{Width: 600, Height: 300}, Duration: 2 * trace.Second,
		Traffic: generate.Traffic{Flows: 4, PacketSize: 512, PacketRate: 8, Jitter: true, LastStart: 100 * trace.Millisecond}}.Scenario(seed))
	for key, value := range map[string]any{"seed.network": networkSeed, "energy.initial": 100, "energy.tx_power": 0.66 * powers, "energy.rx_power": 0.395 * powers} {
		s.Settings[key] = trace.Setting{Value: fmt.Sprint(value)}
	}
	collector := analyze.NewCollector()
	if err := must(replay.Prepare(s, aodv.Protocol())).Run(t.Context(), replay.Options{Seed: seed}, collector); err != nil {
		t.Fatal(err)
	}
	return run{Protocol: as, Seed: results.SeedOf(seed), Metrics: collector.Result().Metrics}
}

// againstItself judges 20 seeds of AODV against the same with other backoffs, and with its powers times a factor.
func againstItself(t *testing.T, s *Study, firstSeed int64, powers float64) []Finding {
	t.Helper()
	var runs []run
	for seed := firstSeed; seed < firstSeed+20; seed++ {
		runs = append(runs, replayed(t, "aodv", seed, 2*seed, 1), replayed(t, "pl-aomdv-split", seed, 2*seed+1, powers))
	}
	return must(s.JudgeRuns(runs)).Claims
}

func TestABaselineAgainstItselfShowsAnEffectOneTimeInTwenty(t *testing.T) {
	const trials = 200
	text, metrics, effects := network, []string{"energy_consumed_j", "delivery_ratio", "delay_mean_s", "control_packets", "collisions"}, 0.0
	for _, metric := range metrics {
		text += "[[claim]]\nmetric = '" + metric + "'\ndirection = 'lower'\n"
	}
	s := must(studyOf(text, false))
	for trial := range int64(trials) {
		for _, f := range againstItself(t, s, 1+20*trial, 1) {
			if f.excludesZero() {
				effects++
			}
		}
	}
	if rate := effects / float64(trials*len(metrics)); rate < 0.025 || rate > 0.075 {
		t.Errorf("%.1f%% of the intervals exclude 0", 100*rate)
	}
}

func TestAPlantedEffectIsFoundAtItsSize(t *testing.T) {
	const trials = 60
	s, sum, misses := must(studyOf(network+lessEnergy+"size = 50\n", false)), 0.0, 0
	for trial := range int64(trials) {
		f := againstItself(t, s, 1+20*trial, 0.5)[0]
		if sum += *f.Measured; f.CI95[0] > -0.5 || f.CI95[1] < -0.5 {
			misses++
		}
		if f.Verdict != Reproduced {
			t.Errorf("halved powers: %s, %s", f.Verdict, f.withInterval())
		}
	}
	if mean := sum / trials; math.Abs(mean+0.5) > 0.01 || misses > 8 { // 3 are expected
		t.Errorf("halved powers save %.1f%%, and %d of %d intervals miss 50%%", -100*mean, misses, trials)
	}
}

func TestTheSwitchThatCarriesAnEffectIsFound(t *testing.T) {
	s := must(studyOf(network+"pl-aomdv-split.refresh_interval = 0.5\n[[claim]]\nmetric = 'control_packets'\ndirection = 'higher'\n"+
		"[[alt]]\nname = 'rare'\nset = { pl-aomdv-split.refresh_interval = 100 }\n"+
		"[[alt]]\nname = 'of a protocol that is not compared'\nset = { aomdv.hello_interval = 2 }\n", false))
	store := must(sweep.OpenStore(t.TempDir()))
	if err := sweep.Do(t.Context(), store, sweep.Missing(store, sweep.Shard{}, s.Plan), 2, func() func(float64) { return func(float64) {} }); err != nil {
		t.Fatal(err)
	}
	o := must(s.Judge(store))
	f := o.Claims[0]
	if got := fmt.Sprint(f.Verdict, o.Robustness().Rows, len(f.Sensitivity.Alts), o.Runs); got != "reproduced[[1 yes 0 of 1 agree, 1 unclear refresh - -]] 1 42" {
		t.Errorf("got %s\n%v", got, f.Details())
	}
	if off := f.Sensitivity.Switches[2]; *off.Fired == 0 || math.Abs(*f.Measured-*off.Measured-*off.Part.Measured) > 1e-12 {
		t.Errorf("got %v", f.Details())
	}
}

// recorded returns runs in which the variant uses a share less energy at each pause.
func recorded(savings map[string]float64) (runs []run) {
	for pause, saving := range savings {
		for seed := range 4 {
			for protocol, factor := range map[string]float64{"aodv": 1, "pl-aomdv-split": 1 - saving} {
				runs = append(runs, run{Protocol: protocol, Seed: results.SeedOf(int64(seed)), Parameters: []analyze.Parameter{{Name: "Pause", Value: pause}},
					Metrics: analyze.Metrics{analyze.EnergyConsumed: factor * float64(10+seed), analyze.DeadNodes: 6 * factor, analyze.Received: 100 * factor}})
			}
		}
	}
	return runs
}

func TestPointsAreAveragedOrSubtracted(t *testing.T) {
	const dead = "[[claim]]\nmetric = 'dead_nodes'\ndirection = 'lower'\nat = { pause = 5 }\n"
	s := must(studyOf(network+twoPauses+lessEnergy+lessEnergy+"at = { pause = 5 }\nversus = { pause = 0 }\n"+dead+dead+"size = 50\n", false))
	for i, f := range must(s.JudgeRuns(recorded(map[string]float64{"0": 0.1, "5.0": 0.5}))).Claims {
		if want := []float64{-0.3, -0.4, -3.0 / 12, -0.5}[i]; math.Abs(*f.Measured-want) > 1e-12 {
			t.Errorf("claim %s: got %g, want %g", f.ID, *f.Measured, want)
		}
	}
	o := must(s.JudgeRuns(recorded(map[string]float64{"5": 0.5, "7": 0.1})))
	if !strings.Contains(o.Remarks()[0], "from only 1 of its 2 points") || o.Claims[1].Verdict != NotTestable || !strings.Contains(o.Warnings[1], "8 of the 16 runs") {
		t.Errorf("got %q, %q", o.Remarks(), o.Warnings)
	}
}

func TestOtherMetricsAreShownAtTheClaimsOwnPoints(t *testing.T) {
	s := must(studyOf(network+twoPauses+lessEnergy+"at = { pause = 5 }\nversus = { pause = 0 }\nalso = ['dead_nodes']\n", false))
	o := must(s.JudgeRuns(recorded(map[string]float64{"0": 0.75, "5": 0.5})))
	if f := o.Claims[0]; *f.Delivered.Measured != -0.5 || !strings.Contains(o.Remarks()[0], "dead_nodes changes by -50.0% (-50.0 to -50.0), with means of 6.00 and 3.00") {
		t.Errorf("delivered %v; %q", *f.Delivered.Measured, o.Remarks())
	}
}

func TestAnUndefinedRunIsCountedAndTakesItsPairAlong(t *testing.T) {
	runs := recorded(map[string]float64{"0": 0.1})
	runs[0].Metrics = nil
	o := must(must(studyOf(network+lessEnergy, false)).JudgeRuns(runs))
	if f := o.Claims[0]; f.N != 3 || f.Undefined != 1 || math.Abs(*f.Measured+0.1) > 1e-12 || !strings.Contains(o.Remarks()[0], "1 of its 8 runs failed or lack") {
		t.Errorf("got %+v", f)
	}
}

func TestRecordedRunsMustNameTheirPoints(t *testing.T) {
	for text, want := range map[string]string{
		network + lessEnergy: "have one protocol, seed and point",
		network + "[vary]\nqueue.length = [5, 9]\n" + lessEnergy: "--group '{protocol}-{queue.length}-{seed}.tr'",
	} {
		if _, err := must(studyOf(text, false)).JudgeRuns(recorded(map[string]float64{"0": 0.1, "5": 0.5})); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
