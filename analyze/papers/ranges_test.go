package papers

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/aodv"
	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/protocols/variant"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

// lossy is AODV whose sources drop a share of their data. With none, it is AODV with other timing.
func lossy(name string) protocols.Protocol {
	return aodv.Variant(variant.Spec{Name: name, Configure: func(s *variant.Settings) func(protocols.Node) variant.Hooks {
		share, drops := s.Number("share", "0", "", 0, 1), s.Mechanism("drops", "")
		return func(node protocols.Node) variant.Hooks {
			return variant.Hooks{
				Data: func(p *protocols.Packet) bool {
					return !drops.On || p.Source != node.Address() || node.Random() >= share
				},
				Extend: func(*protocols.Packet, variant.Cause) variant.Decision {
					return variant.Decision{Delay: trace.Time(node.Random() * float64(len(name)))}
				},
				Relay: func(*protocols.Packet) variant.Decision {
					node.Uniform(0, trace.Time(len(name))) // so that its later draws are not AODV's
					return variant.Decision{}
				},
			}
		}
	}})
}

const small = "seeds = 8\nduration = 5\n[generate]\nnodes = 8\nwidth = 400\nheight = 300\nflows = 3\npacket_rate = 10\nlast_start = 0.5\n"

// verify does every round of a paper in a new folder.
func verify(t *testing.T, text string) (Outcome, error) {
	t.Helper()
	options := Options{Known: must(registry.Set().With(lossy("ours"), lossy("theirs")))}
	paper, err := options.parse("p.toml", text)
	if err != nil {
		return Outcome{}, err
	}
	v, store := &Verification{Studies: []*Study{must(NewStudy(paper, load.Options{}))}}, must(sweep.OpenStore(t.TempDir()))
	if _, err := v.Run(t.Context(), &sweep.Batch{Store: store}); err != nil {
		return Outcome{}, err
	}
	err = v.Judge(store)
	return v.Outcomes[0], err
}

func TestAPlantedDependenceIsFoundWithItsDriver(t *testing.T) {
	o := must(verify(t, "protocols = ['theirs', 'ours']\n"+small+"[set]\ntheirs.share = 0.3\n"+
		"[unstated]\nqueue.length = { from = 20, to = 80 }\nours.share = { from = 0.0, to = 0.6 }\nmac.data_rate = ['1Mb', '2Mb']\n"+
		"[[claim]]\nmetric = 'received'\ndirection = 'higher'\n"+
		"[[claim]]\nmetric = 'loss_ratio'\ndirection = 'lower'\nrelative_to = 'points'\n"))
	for _, f := range o.Claims {
		r := f.OverRanges
		turn, _ := strconv.ParseFloat(strings.TrimPrefix(r.Turn, "below about "), 64)
		best := must(strconv.ParseFloat(r.BestCase.Settings["ours.share"], 64))
		if f.Verdict != Reproduced || r.Standing != Depends || *r.Driver != "ours.share" || math.Abs(turn-0.3) > 0.06 || r.Draws != 48 {
			t.Errorf("got %s", f.Sentence())
		}
		if best > 0.15 || *r.BestCase.Measured < 0.15 || r.BestCase.N != 20 || math.Abs(*r.OneStudy-0.5) > 0.1 {
			t.Errorf("the best case has a share of %g and gives %s; one study %g", best, r.BestCase.withInterval(), *r.OneStudy)
		}
	}
	// Shares from 0.06 to 0.54 are 24 points either side of the baseline's.
	if spread := o.Claims[1].OverRanges.Spread; math.Abs(spread[0]+0.24) > 0.04 || math.Abs(spread[1]-0.24) > 0.04 {
		t.Errorf("the spread is %v", *spread)
	}
	if len(o.Figures) != 2 || len(o.Figures[0].Panels[0].Series[0].Points) != 48 || o.Figures[0].Panels[0].X.Label != "ours.share" {
		t.Errorf("got the figures %+v", o.Figures)
	}
}

func TestAnEffectThatNoDrawUndoesHoldsOrFails(t *testing.T) {
	const claim = "[[claim]]\nmetric = 'received'\n"
	o := must(verify(t, "protocols = ['theirs', 'ours']\n"+small+"[unstated]\ndraws = 12\nours.share = { from = 0.4, to = 0.6 }\n"+
		claim+"direction = 'lower'\nsize = 50\n"+claim+"direction = 'lower'\nsize = [80, 90]\n"+claim+"direction = 'higher'\n"+
		"[[claim]]\nmetric = 'sent'\ndirection = 'lower'\n"))
	if got := o.StandingTally(); got != "1 holds, 1 holds at another size, 1 fails, 1 negligible" {
		t.Errorf("got %s", got)
	}
	lower, higher := o.Claims[0].OverRanges, o.Claims[2].OverRanges
	if math.Abs(*lower.Mean-0.5) > 0.05 || *higher.Mean != -*lower.Mean || *o.Claims[1].OverRanges.OneStudy != 0 {
		t.Errorf("the claimed direction must count as positive: got %g and %g", *lower.Mean, *higher.Mean)
	}
	if row := o.Standings().Rows[0]; row[1] != "holds, as claimed" || !strings.HasPrefix(row[3], "-") {
		t.Errorf("a table must keep the sign of the change: got %q", row)
	}
}

func TestAProtocolAgainstItselfHasNoStanding(t *testing.T) {
	text := "protocols = ['aodv', 'ours']\n" + strings.Replace(small, "400", "800", 1) +
		"[unstated]\ngenerate.max_speed = { from = 1, to = 30 }\ngenerate.flows = { from = 1, to = 6 }\n"
	for _, metric := range []string{"received", "delay_mean_s", "control_packets", "collisions", "frames_sent"} {
		text += "[[claim]]\nmetric = '" + metric + "'\ndirection = 'lower'\n"
	}
	counts := map[Standing]int{}
	for trial := range 6 {
		for _, f := range must(verify(t, fmt.Sprintf("first_seed = %d\n", 1+100_000*trial)+text)).Claims {
			counts[f.OverRanges.Standing]++
		}
	}
	if counts[Undecided] < 6 || counts[Undecided]+counts[Negligible] < 29 {
		t.Errorf("got %v", counts)
	}
}

func TestFactsScreenTheDraws(t *testing.T) {
	// The baseline receives about 140 packets, less its share.
	const text = "protocols = ['theirs', 'ours']\n" + small + "[unstated]\ndraws = 10\ntheirs.share = { from = 0.0, to = 1.0 }\n" +
		"[[claim]]\nmetric = 'delivery_ratio'\ndirection = 'higher'\nrelative_to = 'points'\n[[fact]]\nmetric = 'delivery_ratio'\n"
	o := must(verify(t, text+"between = [0.1, 0.3]\n"))
	if u, r := o.Unstated, o.Claims[0].OverRanges; r.Draws != 10 || u.Tried < 30 || math.Abs(u.Kept-0.2) > 0.08 || math.Abs(*r.Mean-0.8) > 0.08 {
		t.Errorf("%g of %d draws are kept, and give %g", u.Kept, u.Tried, *r.Mean)
	}
	_, err := verify(t, text+"between = [2, 3]\n")
	if err == nil || !strings.Contains(err.Error(), "only 0 of 320 draws fit") ||
		!strings.Contains(err.Error(), "p.toml:20: delivery_ratio must be from 2 to 3; theirs gave from 0 to 1,") {
		t.Errorf("got %v", err)
	}
}

func TestEachKindOfClaimCanBeRightAndWrong(t *testing.T) {
	const (
		head  = "protocols = ['aodv', 'theirs', 'ours']\n" + small + "[set]\ntheirs.share = 0.3\n[vary]\nours.share = [0.6, 0, 0.3]\n"
		claim = "[[claim]]\nmetric = 'delivery_ratio'\n"
		at0   = "at = { ours.share = 0 }\n"
	)
	cases := []struct {
		text string
		want Verdict
	}{
		{at0 + "above = 0.9", Reproduced},
		{at0 + "below = 0.9", Contradicted},
		{"about = [0.4, 1, 0.7]\nwithin = 15", Reproduced},
		{at0 + "about = 0.7", Contradicted},
		{at0 + "direction = 'same'", Reproduced},
		{"direction = 'same'", Contradicted},
		{"at = { ours.share = 0.3 }\ndirection = 'same'\nwithin = 30", Inconclusive},
		{"trend = 'ours.share'\ndirection = 'lower'\nsize = [55, 65]", Reproduced},
		{"trend = 'ours.share'\ndirection = 'higher'", Contradicted},
		{"at = { ours.share = 0.6 }\nranking = ['aodv', 'theirs', 'ours']\ndirection = 'higher'", Reproduced},
		{at0 + "ranking = ['aodv', 'theirs', 'ours']\ndirection = 'higher'", Contradicted},
		{"crossover = 'ours.share'\nbaseline = 'theirs'\ndirection = 'lower'", Reproduced},
		{"crossover = 'ours.share'\nbaseline = 'theirs'\ndirection = 'higher'", Contradicted},
	}
	text := head + "[unstated]\ndraws = 8\nqueue.length = [20, 50]\n"
	for _, c := range cases {
		text += claim + c.text + "\n"
	}
	for i, f := range must(verify(t, text)).Claims {
		if f.Verdict != cases[i].want {
			t.Errorf("%q: got %s", cases[i].text, f.Sentence())
		}
		// All the points at once are another matter, since the standing goes by each alone.
		if want, isClear := map[Verdict]Standing{Reproduced: Holds, Contradicted: Fails}[cases[i].want]; isClear && i != 2 && i != 5 && f.OverRanges.Standing != want {
			t.Errorf("%q: got %s", cases[i].text, f.Sentence())
		}
	}
}

func TestOtherReadingsAreTriedWhereTheEffectIs(t *testing.T) {
	o := must(verify(t, "protocols = ['aodv', 'ours']\n"+small+"[vary]\nours.share = [0.5, 0, 0.0001]\n"+
		"[[claim]]\nmetric = 'frames_sent'\ndirection = 'lower'\n"+
		"[[alt]]\nname = 'longer queues'\nset = { queue.length = 90 }\n"+
		"[[alt]]\nname = 'hardly any'\nset = { ours.share = 0, generate.width = 900, generate.max_speed = 90 }\n"+
		"[[placebo]]\nname = 'none'\nset = { ours.share = 0 }\n"))
	f := o.Claims[0]
	s := f.Sensitivity
	if s.At != "ours.share 0.5" || f.agreement() != "1 of 2 agree, 1 unclear, 1 losing traffic" || s.SurvivesAlts != nil || f.carrier() != "drops" {
		t.Errorf("at %s: %s, carried by %s", s.At, f.agreement(), f.carrier())
	}
	if math.Abs(*s.Placebos[0].Measured) > 0.05 || *s.Measured > -0.4 {
		t.Errorf("the placebo leaves %s", f.placebo())
	}
}

func TestMetricsOfPartsCanBeClaimed(t *testing.T) {
	// Three nodes in a row, 200 m apart. Each sends to the next, and the last to the first.
	text := "protocols = ['aodv']\nseeds = 2\nduration = 12\nwarm_up = 2\n[generate]\nnodes = 3\nwidth = 600\nheight = 10\nplacement = 'grid'\n" +
		"movement = 'static'\npairs = 'ring'\njitter = false\nlast_start = 1\n"
	want := map[string]float64{"forwarded": 40, "neighbors_mean": 4.0 / 3, "shortest_hops_mean": 4.0 / 3, "path_stretch": 1, "connected_ratio": 1, "sent": 120}
	for metric := range want {
		text += "[[claim]]\nmetric = '" + metric + "'\nabove = 0.5\n"
	}
	for _, f := range must(verify(t, text)).Claims {
		if f.ProtocolMean == nil || math.Abs(*f.ProtocolMean/want[f.Metric]-1) > 0.02 {
			t.Errorf("%s: got %s, want %g", f.Metric, mean(f.ProtocolMean), want[f.Metric])
		}
	}
}

func TestTheSummaryHeedsHolmAndSmallEffects(t *testing.T) {
	found := func(verdict Verdict, measured float64, survives bool) Finding {
		return Finding{Verdict: verdict, Effect: Effect{Measured: &measured}, SurvivesHolm: &survives}
	}
	o := Outcome{Claims: []Finding{found(Reproduced, 0.2, true), found(Reproduced, 0.2, false), found(Contradicted, -0.009, true)}}
	if got := o.Tally(); got != "1 reproduced, 1 with an effect under 1%, 1 lost under Holm's correction" {
		t.Errorf("got %s", got)
	}
}
