package setting_test

import (
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

func TestRatesAndTimesTakeNS2sSpellings(t *testing.T) {
	for text, want := range map[string]trace.BitRate{
		"2Mb": 2e6, "2mb": 2e6, "448Kb": 448e3, "64k": 64e3, "1MB": 8e6, "2e6": 2e6, "5.5Mbps": 5.5e6, "11 Mb/s": 11e6,
	} {
		if got, err := setting.ParseRate(text); got != want || err != nil {
			t.Errorf("rate %s: got %v, %v", text, got, err)
		}
	}
	for text, want := range map[string]trace.Time{"0.5": 5e8, "10ms": 1e7, "20us": 2e4, "3s": 3e9, "1e3": 1e12, "7ns": 7} {
		if got, err := setting.ParseTime(text); got != want || err != nil {
			t.Errorf("time %s: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "fast", "1,5", "NaN", "Inf", "2 3"} {
		_, rateErr := setting.ParseRate(text)
		if _, timeErr := setting.ParseTime(text); rateErr == nil || timeErr == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

func TestEveryBadValueIsRefusedByName(t *testing.T) {
	given := trace.Settings{}
	for key, value := range map[string]string{"a.count": "2.5", "a.power": "-1", "a.mode": "c", "a.flag": "maybe", "a.fine": "25J", "a.cuont": "1", "b.other": "1"} {
		given[key] = trace.Setting{Value: value, Origin: trace.Origin{File: "f", Line: 4}}
	}
	r := setting.NewReader(given)
	r.Int(setting.Spec{Key: "a.count", Default: "1"}, 0, 9)
	r.Float(setting.Spec{Key: "a.power", Default: "1", Unit: "W"}, 0, 9)
	r.Choice(setting.Spec{Key: "a.mode", Default: "a"}, "a", "b")
	r.Bool(setting.Spec{Key: "a.flag", Default: "false"})
	if got := r.Float(setting.Spec{Key: "a.fine", Unit: "J"}, 0, 99); got != 25 {
		t.Errorf("a value with its unit: got %v", got)
	}
	want := `f:4: a.count: "2.5" is not a whole number
f:4: a.power: -1 is out of range: it must be from 0 to 9 W
f:4: a.mode: "c" is not one of a, b
f:4: a.flag: "maybe" is neither true nor false`
	if got := r.Err().Error(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	if got := r.UnknownInOwnSections().Error(); got != `f:4: unknown setting "a.cuont"; the nearest is a.count` {
		t.Errorf("got %s", got)
	}
	if got := r.Unknown().Error(); !strings.Contains(got, `"b.other"`) {
		t.Errorf("got %s", got)
	}
}
