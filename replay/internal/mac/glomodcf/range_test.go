package glomodcf_test

import (
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/replay"
	. "github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Each warning names a distance, and the run must bear it out.
func TestWarningsOfAShorterRangeAreTrue(t *testing.T) {
	for _, c := range []struct {
		settings []string
		limit    float64
		warning  string
	}{
		{[]string{pairs, "radio.range=900"}, 670, "decoded up to 670 m and not 900 m"},
		{[]string{pairs, "radio.range=900", "radio.sense_range=900"}, 900, ""},
		{[]string{"radio.range=2500"}, 2119, "decoded up to 2119 m and not 2500 m"},
		{[]string{"radio.range=2500", "radio.weakest_signal=-130dBm"}, 2500, ""},
		{[]string{"radio.range=3500", "radio.weakest_signal=-130dBm"}, 3000, "unicast fails beyond 3000 m"},
	} {
		for distance, want := range map[float64]int{c.limit - 1: 1, c.limit + 1: 0} {
			s := newScript(c.settings...)
			s.sendData(s.add(distance), 1000, 1)
			Equal(t, strings.Join(c.settings, " "), len(s.run(t).Delivered()), want)
		}
		r := setting.NewReader(newScript(c.settings...).Settings)
		replay.ReadSettings(r)
		if got := strings.Join(r.Warnings(), "\n"); !strings.Contains(got, c.warning) || c.warning == "" && got != "" {
			t.Errorf("%v: got the warnings %q, want %q", c.settings, got, c.warning)
		}
	}
}
