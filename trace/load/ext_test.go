package load_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

const extOptions = "-macType Mac/802_11Ext -phyType Phy/WirelessPhyExt -propType Propagation/TwoRayGround"

// beaconScript has two nodes, each with an Agent/PBC. Its parts come before node-config, after it, and at the end.
func beaconScript(options, before, between, after string) string {
	return fmt.Sprintf(`%s
set ns [new Simulator]
$ns node-config -adhocRouting DumbAgent -llType LL -ifqType Queue/DropTail -ifqLen 50 -antType Antenna/OmniAntenna %s
%s
foreach i {0 1} {
    set node($i) [$ns node]
    $node($i) set X_ [expr {100 * $i}]
    $node($i) set Y_ 0
    set pbc($i) [new Agent/PBC]
    $ns attach-agent $node($i) $pbc($i)
}
%s
$ns at 10 {exit 0}
$ns run
`, before, options, between, after)
}

func wantSettings(t *testing.T, s *trace.Scenario, want map[string]string) {
	t.Helper()
	for _, key := range slices.Sorted(maps.Keys(want)) {
		if got := s.Settings[key].Value; got != want[key] {
			t.Errorf("%s is %q, want %q", key, got, want[key])
		}
	}
	if len(s.Gaps) > 0 {
		t.Errorf("got the gaps %v", s.Gaps)
	}
}

func TestEachMACTakesOnlyItsOwnClassesValues(t *testing.T) {
	const plain = "-macType Mac/802_11 -phyType Phy/WirelessPhy -propType Propagation/TwoRayGround"
	const both = "Mac/802_11 set CWMin_ 7\nMac/802_11Ext set CWMin_ 3\nPhy/WirelessPhy set Pt_ 2"
	s := mustLoad(t, beaconScript(extOptions, both, "", ""))
	wantSettings(t, s, map[string]string{"mac.type": "802.11ext", "mac.cw_min": "3", "radio.tx_power": ""})
	wantWarning(t, s, "the nodes have Phy/WirelessPhyExt, so Phy/WirelessPhy Pt_ and any like it have no effect")

	s = mustLoad(t, beaconScript(plain, both+"\nPhy/WirelessPhyExt set noise_floor_ 1e-9", "", ""))
	wantSettings(t, s, map[string]string{"mac.type": "", "mac.cw_min": "7", "radio.tx_power": "2", "radio.noise_floor": ""})
}

func TestANodeThatDiffersHasExtsDefaultAndNotThePlainOne(t *testing.T) {
	s := mustLoad(t, beaconScript(extOptions, "", "", "[$node(0) set netif_(0)] set Pt_ 0.5"))
	if got := s.Nodes[1].Radio.Power; got != 0.1 {
		t.Errorf("node 1 has %g W", got)
	}
}

func TestHalfOfExtIsReadAsNS2RunsIt(t *testing.T) {
	s := mustLoad(t, beaconScript(strings.Replace(extOptions, "PhyExt", "Phy", 1), "", "", ""))
	wantSettings(t, s, map[string]string{"mac.type": "802.11ext", "radio.errors_out": "1"})
	wantWarning(t, s, "delivers nothing on Phy/WirelessPhy in ns-2")

	s = mustLoad(t, beaconScript(strings.Replace(extOptions, "11Ext", "11", 1), "", "", ""))
	wantSettings(t, s, map[string]string{"mac.type": "802.11ext", "radio.errors_out": ""})
	wantWarning(t, s, "ns-2 crashes with Mac/802_11 on Phy/WirelessPhyExt")
}

func TestAFileOfExtsVariablesChoosesThatMAC(t *testing.T) {
	s := mustLoad(t, "$node_(0) set X_ 1\n$node_(0) set Y_ 1\n", "Phy/WirelessPhyExt set Pt_ 0.001\nMac/802_11Ext set SIFS_ 0.000032\n")
	wantSettings(t, s, map[string]string{"mac.type": "802.11ext", "radio.tx_power": "0.001", "mac.sifs": "0.000032"})
}

func TestTheFirstPropTypeMakesTheModel(t *testing.T) {
	nakagami := strings.Replace(extOptions, "TwoRayGround", "Nakagami", 1)
	s := mustLoad(t, beaconScript(nakagami, "Propagation/Nakagami set m0_ 3",
		"Propagation/Nakagami set use_nakagami_dist_ true\n$ns node-config -propType Propagation/FreeSpace", ""))
	wantSettings(t, s, map[string]string{"radio.propagation": "nakagami", "radio.nakagami_m0": "3", "radio.nakagami_fading": "0"})
	wantWarning(t, s, "use_nakagami_dist_ is set after node-config made the model")
	wantWarning(t, s, "only the first -propType counts")
}

func describeBeacons(s *trace.Scenario) string {
	var text strings.Builder
	for _, f := range s.Flows {
		fmt.Fprintf(&text, "%s %v>%v modulation %d", f.Kind, f.Source, f.Destination, f.Modulation)
		if f.Kind != trace.Recorded {
			fmt.Fprintf(&text, ", %d bytes at %.0f b/s ± %v", f.PacketSize, f.Rate, f.Spread)
		}
		for _, step := range f.Steps {
			fmt.Fprintf(&text, ", %s at %v", []string{"start", "stop", "change"}[step.Action], step.At)
		}
		for _, packet := range f.Packets {
			fmt.Fprintf(&text, ", %d at %v", packet.Size, packet.At)
		}
		text.WriteString("\n")
	}
	return text.String()
}

func TestPBCsOrdersBecomeFlows(t *testing.T) {
	s := mustLoad(t, beaconScript(extOptions, "", "", `$pbc(0) set periodicBroadcastInterval 0.5
$pbc(0) PeriodicBroadcast ON
$pbc(0) set payloadSize 100
$pbc(0) set modulationScheme 2
$pbc(0) set periodicBroadcastInterval 9
$ns at 1 {$pbc(0) PeriodicBroadcast ON}
$ns at 2 {$pbc(0) set payloadSize 50; $pbc(0) singleBroadcast}
$ns at 3 {$pbc(0) stop; $pbc(1) unicast 0; $pbc(1) unicast 5}
set udp [new Agent/UDP]
$ns attach-agent $node(1) $udp
$udp set dst_port_ 7
$udp set dst_addr_ -1
$ns at 4 {$udp send 30}`))
	const want = `recorded {1 1}>{-1 7} modulation 0, 30 at 4 s
periodic {0 0}>{-1 0} modulation 2, 100 bytes at 1600 b/s ± 0.1 s, start at 0 s, change at 2 s, stop at 3 s
recorded {0 0}>{-1 0} modulation 2, 50 at 2 s
recorded {1 0}>{0 0} modulation 0, 200 at 3 s
recorded {1 0}>{5 0} modulation 0, 200 at 3 s
`
	if got := describeBeacons(s); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	wantWarning(t, s, "periodicBroadcastInterval has no effect until the next")
	wantWarning(t, s, "sends to node 5, which does not exist")
	wantWarning(t, s, "node 0 has no agent on port 7, so ns-2 stops")
}

func TestPBCsMistakesHaveTheirLine(t *testing.T) {
	for line, want := range map[string]string{
		"$pbc(0) PeriodicBroadcast on":                                          "ON or PeriodicBroadcast OFF",
		"$pbc(0) set modulationScheme 4; $pbc(0) singleBroadcast":               "modulationScheme is 4",
		"$pbc(0) set periodicBroadcastInterval 0; $pbc(0) PeriodicBroadcast ON": "periodicBroadcastInterval is 0",
		"[new Agent/PBC] singleBroadcast":                                       "is on no wireless node",
	} {
		_, err := loadTexts(t, load.Options{}, beaconScript(extOptions, "", "", line))
		if err == nil || !strings.Contains(err.Error(), "a:12: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", line, err)
		}
	}
}

// runs.tsv has the settings of these runs. With 0.0007 W the range is 243 m.
func TestATraceShowsExtsTimingAndRange(t *testing.T) {
	aodv, beacons := ns2Run(t, "ext-plain-aodv"), ns2Run(t, "ext-beacons-direct")
	for _, text := range []string{aodv, withoutLines(aodv, hasLayer("MAC"))} {
		s := mustLoad(t, text)
		wantSettings(t, s, map[string]string{"mac.type": "802.11ext", "mac.profile": "", "radio.range": "243", "mac.rts_threshold": "700"})
	}
	for _, text := range []string{beacons, withoutLines(beacons, hasLayer("MAC", "RTR"))} {
		s := mustLoad(t, text)
		wantSettings(t, s, map[string]string{"mac.type": "802.11ext", "mac.profile": "802.11p", "mac.rts_threshold": ""})
		wantNoWarning(t, s, "tails off") // the channel is crowded, but has no fading
		for _, f := range s.Flows {
			if want := []int{0, 0, 1, 0, 2, 0}[f.Source.Node%6]; f.Modulation != want || s.Protocol != "direct" {
				t.Errorf("node %d has the modulation %d under %s, want %d", f.Source.Node, f.Modulation, s.Protocol, want)
			}
		}
	}
}

func TestExtsNodesThatMoveWithNoMLineAreRefused(t *testing.T) {
	beacons := withoutLines(ns2Run(t, "ext-beacons-direct"), func(line string) bool {
		return line[0] == 'M' || strings.Contains(line, " MAC ") || !strings.Contains(line, " -1:0 ") // no line names the MAC now
	})
	if _, err := loadTexts(t, load.Options{}, beacons); err == nil || !strings.Contains(err.Error(), "one link several lengths") {
		t.Errorf("got %v", err)
	}
}
