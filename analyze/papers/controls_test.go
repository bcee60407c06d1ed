package papers

import (
	"flag"
	"math"
	"strconv"
	"testing"

	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/trace/load"
)

var controls = flag.Bool("controls", false, "run the controls, which takes a minute")

// markovThroughput is the saturation throughput, in b/s, that Bianchi's model of DCF gives. Times are in microseconds.
func markovThroughput(stations, success, collision float64) float64 {
	const window, doublings, slot, payloadBits = 32, 5, 20, 8 * 512
	var sends float64 // the chance that a station sends in a slot
	for low, high := 0.0, 1.0; high-low > 1e-12; {
		collides := (low + high) / 2
		stages := 0.0
		for stage := range doublings {
			stages += math.Pow(2*collides, float64(stage))
		}
		sends = 2 / (1 + window + collides*window*stages)
		if 1-math.Pow(1-sends, stations-1) > collides {
			low = collides
		} else {
			high = collides
		}
	}
	idle, alone := math.Pow(1-sends, stations), stations*sends*math.Pow(1-sends, stations-1)
	return 1e6 * alone * payloadBits / (idle*slot + alone*success + (1-idle-alone)*collision)
}

func TestTheDCFControlClaimsWhatTheModelGives(t *testing.T) {
	const sifs, difs, rts, cts, ack, data = 10, 50, 352, 304, 304, 8 * 570
	const eifs = sifs + ack + difs
	for _, c := range must(Open("control-dcf", false)).claims {
		p := c.parts[0]
		at := p.at.points()[0]
		stations := must(strconv.ParseFloat(at[0], 64))
		want := markovThroughput(stations, data+sifs+ack+difs, data+eifs)
		if at[1] == "0" {
			want = markovThroughput(stations, rts+sifs+cts+sifs+data+sifs+ack+difs, rts+eifs)
		}
		if got := p.levels[at.key()]; math.Abs(got-want) > 50 {
			t.Errorf("%s: the file has %g, and the model gives %.0f", c.says, got, want)
		}
	}
}

func TestTheControlsAreReproduced(t *testing.T) {
	if !*controls {
		t.Skip("give -controls")
	}
	v := must(Options{}.Verify([]string{AllControls}, load.Options{}))
	store := must(sweep.OpenStore(t.TempDir()))
	must(v.Run(t.Context(), &sweep.Batch{Store: store}))
	if err := v.Judge(store); err != nil || len(v.Outcomes) != 2 {
		t.Fatal(err)
	}
	for _, o := range v.Outcomes {
		for _, f := range o.Claims {
			if f.Verdict != Reproduced {
				t.Errorf("%s: %s", o.ID, f.Sentence())
			}
		}
	}
}
