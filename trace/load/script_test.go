package load_test

import (
	"bytes"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding/unicode"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

func Example() {
	s, _, err := load.Scenario([]string{"../../testdata/chain.tcl"}, load.Options{})
	if err != nil {
		panic(err)
	}
	fmt.Println(len(s.Nodes), "nodes,", len(s.Flows), "flow,", s.Duration)
	// Output: 3 nodes, 1 flow, 10 s
}

func chainScenario() *trace.Scenario {
	return &trace.Scenario{
		Nodes: []trace.Node{{ID: 0, Start: trace.Position{X: 100, Y: 100}}, {ID: 1, Start: trace.Position{X: 300, Y: 100}}, {ID: 2, Start: trace.Position{X: 500, Y: 100}}},
		Moves: []trace.Move{{At: 5 * trace.Second, Node: 2, Target: trace.Position{X: 900, Y: 100}, Speed: 20}},
		Flows: []trace.Flow{{
			Destination: trace.Endpoint{Node: 2}, Kind: trace.CBR, PacketType: "cbr", PacketSize: 512, Rate: 10240, SegmentSize: 1000,
			Steps: []trace.Step{{At: trace.Second, Action: trace.Start}, {At: 8900 * trace.Millisecond, Action: trace.Stop}},
		}},
		Duration: 10 * trace.Second, Settings: trace.Settings{},
	}
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return out.String()
}

func TestEditedAndResavedFilesGiveTheSameScenario(t *testing.T) {
	chain := readFile(t, "chain.tcl")
	movement, traffic, _ := strings.Cut(chain, "\n\n")
	edit := func(pairs ...string) []string { return []string{strings.NewReplacer(pairs...).Replace(chain)} }
	utf16, _ := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(chain)
	for name, texts := range map[string][]string{
		"as written":       {chain},
		"traffic first":    {traffic, movement},
		"other names":      edit("$ns_", "$sim", "$node_(", "$n(", "udp_(0)", "source", "null_(0)", "sink", "cbr_(0)", "app"),
		"numbered names":   edit("$node_(0)", "$n0", "$node_(1)", "$n1", "$node_(2)", "$n2"),
		"braces":           edit(` "$`, ` {$`, "\"\n", "}\n"),
		"escaped dollars":  edit(` "$`, ` "\$`),
		"variables":        edit("$cbr_(0) set packetSize_ 512", "set val(size) 512; $cbr_(0) set packetSize_ $val(size) ;# bytes"),
		"class default":    edit("$cbr_(0) set packetSize_ 512\n", "", "set udp_(0)", "Application/Traffic/CBR set packetSize_ 512\nset udp_(0)"),
		"rate":             edit("interval_ 0.4", "rate_ 10.24Kb"),
		"continued line":   edit("setdest 900", "setdest \\\n   900"),
		"god and nam":      edit("\n\n", "\nset god_ [God instance]\n$god_ set-dist 0 1 1\n$ns_ at 2 \"$god_ set-dist 0 2 16777215\"\n$node_(0) color red\n"),
		"finish proc":      edit("$ns_ halt", `puts \"done\" ; finish`),
		"tabs and CRLF":    edit(" ", "\t", "\n", "\r\n"),
		"CR":               edit("\n", "\r"),
		"byte-order marks": {"\uFEFF" + movement + "\n\uFEFF" + traffic},
		"Latin-1 comment":  {"# d\xe9j\xe0 vu\n" + chain},
		"UTF-16":           {utf16},
		"gzip":             {gzipped(chain)},
		"zstd":             {string(zstd.EncodeTo(nil, []byte(chain)))},
	} {
		t.Run(name, func(t *testing.T) {
			got := mustLoad(t, texts...)
			got.DurationOrigin, got.Flows[0].Origin = trace.Origin{}, trace.Origin{}
			if want := chainScenario(); !reflect.DeepEqual(got, want) {
				t.Errorf("got  %+v\nwant %+v", got, want)
			}
		})
	}
}

func TestNS2sSilentReadingsAreFollowedWithAWarning(t *testing.T) {
	chain := readFile(t, "chain.tcl")
	for _, c := range []struct {
		old, edited, warning string
		holds                func(*trace.Scenario) bool
	}{
		{"packetSize_ 512", "packetsize_ 512", "a:15: Application/Traffic/CBR has no variable packetsize_", func(s *trace.Scenario) bool { return s.Flows[0].PacketSize == 210 }},
		{"interval_ 0.4", "random_ true", "which ns-2 reads as 0", func(s *trace.Scenario) bool { return !s.Flows[0].Jitter }},
		{"interval_ 0.4", "maxpkts_ 1e4", "which ns-2 reads as 1,", func(s *trace.Scenario) bool { return s.Flows[0].MaxPackets == 1 }},
		{"$node_(1) set Y_ 100", "", "a:4: node 1 lacks a start X_ or Y_", func(s *trace.Scenario) bool { return s.Nodes[1].Start.Y == 0 }},
		{"setdest 900 100", "setdest 900 0", "ns-2 would stop", func(s *trace.Scenario) bool { return s.Moves[0].Target.Y == 0 }},
		{"at 8.9", "at 0.5", "stopped before it starts", func(s *trace.Scenario) bool { return len(s.Flows[0].Steps) == 1 }},
		{`$ns_ at 10.0 "$ns_ halt"`, "", "so 10 s is assumed", func(s *trace.Scenario) bool { return s.Duration == 10*trace.Second }},
		{`10.0 "$ns_ halt"`, `6 "$node_(2) set Y_ 7; $node_(2) set Z_ 1"`, "leave it standing there", func(s *trace.Scenario) bool {
			return len(s.Moves) == 2 && s.PositionsAt(9 * trace.Second)[2].Distance(trace.Position{X: 520, Y: 7, Z: 1}) < 1e-9
		}},
	} {
		s := mustLoad(t, strings.Replace(chain, c.old, c.edited, 1))
		if wantWarning(t, s, c.warning); !c.holds(s) {
			t.Errorf("%s gave %+v", c.edited, s)
		}
	}
}

func TestIntervalIsTurnedIntoARateWithTheSizeOfThatMoment(t *testing.T) {
	flow := mustLoad(t, strings.Replace(readFile(t, "chain.tcl"), "packetSize_ 512\n$cbr_(0) set interval_ 0.4", "interval_ 0.25\n$cbr_(0) set packetSize_ 512", 1)).Flows[0]
	if gap := fmt.Sprintf("%.4f", 8*float64(flow.PacketSize)/float64(flow.Rate)); gap != "0.6095" {
		t.Errorf("the gap is %s s", gap)
	}
}

func TestBadFilesGiveFileLineAndCause(t *testing.T) {
	chain := readFile(t, "chain.tcl")
	edit := func(old, edited string) string { return strings.Replace(chain, old, edited, 1) }
	for text, want := range map[string]string{
		"":                       "a: the file is empty",
		"\n\nDear reader,\n":     `a:3: not a trace, script or scenario file of ns-2 or GloMoSim; it begins "Dear reader,"`,
		chain + "\x1b[0m":        "a:22: the line holds a terminal's colour codes",
		"PK\x03\x04":             "a: this is a zip archive",
		chain[:len(chain)-5]:     "a:21: a quote is not closed",
		edit("X_ 300", "X_ 3,5"): `a:4: X_ is "3,5", which is not a number; write decimals with a point`,
		edit("X_ 300", "X_ 1e9"): "a:4: X_ is 1e+09; it must be from",
		edit("$cbr_(0) attach-agent $udp_(0)", "$cbr_(0) attach-agent $udp_(0) # first"): "a comment after a command must start with ;#",
		edit("100 20", "100 -20"):                             "a:8: setdest's speed is -20",
		edit("at 5.0", "at $val(go)"):                         `a:8: the time is "$val(go)"`,
		edit("$node_(2) $null", "$node_(3) $null"):            "a:13: the flow from node 0 to node 3 needs node 3, which does not exist",
		edit("$cbr_(0) start", "$cbr_(1) start"):              "a:19: $cbr_(1) is used, but has not been created",
		edit("$ns_ connect $udp_(0) $null_(0)", ""):           "a:14: this application's agent is not connected",
		edit("Agent/UDP", "Agent/UPD"):                        "a:10: stock ns-2 has no class Agent/UPD",
		edit("interval_ 0.4", "interval_ 0"):                  "a:16: interval_ is 0",
		edit("$node_(1) set X_", "$base(0) set X_"):           "a:4: $base(0) and $node_(0) (a:2) would both be node 0",
		edit("$node_(1) set X_", "$n($i) set X_"):             "a:4: $n($i) has no node's number or name",
		edit("\n\n", "\nfor {set i 0} {$i < 3} {incr i} {\n"): "a:9: missing close-brace",
		edit("\n\n", "\nset x "+strings.Repeat("[", 99)):      "a:9: brackets or scheduled commands are nested too deeply",
		strings.Split(chain, "\n\n")[1]:                       "a: no node is given a position: add the movement file",
	} {
		if _, err := loadTexts(t, load.Options{}, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzScenario(f *testing.F) {
	f.Add(readFile(f, "chain.tcl"))
	for _, name := range []string{"typed.tcl", "bonn-3d.tcl", "sumo-activity.tcl", "sumo-config.tcl"} {
		f.Add(readFile(f, "movement/"+name))
	}
	f.Add(readFile(f, "chain-new.tr")[:4000])
	f.Fuzz(func(t *testing.T, text string) {
		s, _, err := load.Scenario([]string{"-"}, load.Options{Stdin: strings.NewReader(text)})
		if err == nil && len(s.PositionsAt(s.Duration)) == 0 {
			t.Error("a scenario without nodes was accepted")
		}
	})
}
