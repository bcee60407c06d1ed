package replay_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

// scriptCase is a script with a line of nodes, and CBR from the first to the last every 0.1 s from 1 s to 10 s.
type scriptCase struct {
	defaults, options, xs, commands string
}

func (c scriptCase) String() string {
	return fmt.Sprintf(`%s
set ns [new Simulator]
set log [open out.tr w]
$ns trace-all $log
set area [new Topography]
$area load_flatgrid 5000 5000
create-god 3
$ns node-config -adhocRouting AODV -llType LL -macType Mac/802_11 -ifqType Queue/DropTail/PriQueue -ifqLen 50 \
    -antType Antenna/OmniAntenna -propType Propagation/TwoRayGround -phyType Phy/WirelessPhy \
    -channel [new Channel/WirelessChannel] -topoInstance $area -agentTrace ON -routerTrace ON -macTrace ON %s
foreach x {%s} {
    lappend nodes [set last [$ns node]]
    $last set X_ $x
    $last set Y_ 100
}
set first [lindex $nodes 0]
set udp [$ns create-connection UDP $first Null $last 0]
set cbr [$udp attach-app Traffic/CBR]
$cbr set packetSize_ 512
$cbr set interval_ 0.1
$ns at 1 "$cbr start"
%s
$ns at 9.95 "$ns flush-trace; exit 0"
$ns run
`, c.defaults, c.options, c.xs, c.commands)
}

func (c scriptCase) write(t *testing.T) (path string) {
	path = filepath.Join(t.TempDir(), "case.tcl")
	if err := os.WriteFile(path, []byte(c.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func (c scriptCase) prepare(t *testing.T, settings ...string) (*replay.Plan, error) {
	t.Helper()
	options := load.Options{Seed: 1, Settings: trace.Settings{}}
	for _, pair := range settings {
		key, value, _ := strings.Cut(pair, "=")
		options.Settings[key] = trace.Setting{Value: value}
	}
	s, _, err := load.Scenario([]string{c.write(t)}, options)
	if err != nil {
		t.Fatal(err)
	}
	return replay.Prepare(s, mustFind(t, s.Protocol))
}

func (c scriptCase) run(t *testing.T, settings ...string) (events replaytest.Events) {
	t.Helper()
	plan, err := c.prepare(t, settings...)
	if err != nil {
		t.Fatal(err)
	}
	run(t, plan, replay.Options{Seed: 1, Detail: replay.Frames}, func(e *trace.Event) { events = append(events, *e) })
	return events
}

// countOnNS2 returns the packets that real ns-2 sends and receives.
func (c scriptCase) countOnNS2(t *testing.T) (counts [2]int) {
	command := exec.CommandContext(t.Context(), "ns", "case.tcl")
	command.Dir = filepath.Dir(c.write(t))
	if printed, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, printed)
	}
	for line := range strings.Lines(readText(t, filepath.Join(command.Dir, "out.tr"))) {
		if kind := strings.IndexByte("sr", line[0]); kind >= 0 && strings.Contains(line, " AGT ") {
			counts[kind]++
		}
	}
	return counts
}

func sentByAgents(e *trace.Event) bool { return e.Layer == trace.Agent && e.Kind == trace.Send }

const withBatteries = "-energyModel EnergyModel -initialEnergy 100"

// scriptCases have the packets sent and received on real ns-2.35.
var scriptCases = map[string]struct {
	scriptCase
	sent, received int
}{
	"plain":                 {scriptCase{xs: "100 200"}, 90, 90},
	"at the square's edge":  {scriptCase{defaults: "Antenna/OmniAntenna set Gt_ 100", xs: "100 655"}, 90, 90},
	"beyond the square":     {scriptCase{defaults: "Antenna/OmniAntenna set Gt_ 100", xs: "100 655.1"}, 90, 0},
	"a weak first sender":   {scriptCase{xs: "100 240", commands: "[$first set netif_(0)] set Pt_ 0.001\n" + `$ns at 1.05 "[$first set netif_(0)] set Pt_ 1"`}, 90, 0},
	"a receiver turns deaf": {scriptCase{xs: "100 200", commands: `$ns at 4.05 "[$last set netif_(0)] set RXThresh_ 1e-6"`}, 90, 31},
	"a receiver's loss":     {scriptCase{xs: "100 300", commands: `$ns at 4.05 "[$last set netif_(0)] set L_ 6"`}, 90, 31},
	"a faster basic rate":   {scriptCase{xs: "100 200", commands: `$ns at 4.05 "[$first set mac_(0)] set basicRate_ 2Mb"`}, 90, 31},
	"a queue with no room":  {scriptCase{xs: "100 200", commands: `$ns at 4.05 "[$first set ifq_(0)] set limit_ 1"`}, 90, 31},
	"a radio goes off":      {scriptCase{options: withBatteries, xs: "100 200", commands: `$ns at 4.05 "[$first set netif_(0)] NodeOff"`}, 90, 31},
	"off with no battery":   {scriptCase{xs: "100 200", commands: `$ns at 4.05 "[$first set netif_(0)] NodeOff"`}, 90, 90},
	"killed and revived": {scriptCase{options: withBatteries, xs: "100 200",
		commands: `$ns at 4.05 "$first setenergy 0"; $ns at 6.05 "$first setenergy 9"`}, 70, 70},
	"a detached source": {scriptCase{xs: "100 200",
		commands: `$ns at 4.05 "$ns detach-agent $first $udp"; $ns at 6.05 "$ns attach-agent $first $udp"`}, 70, 70},
	"a new agent on the sink's port": {scriptCase{xs: "100 200", commands: `set sink [new Agent/Null]; $ns attach-agent $last $sink
		$ns connect $udp $sink
		$ns at 4.05 "$ns detach-agent $last $sink"; $ns at 6.05 "$ns attach-agent $last [new Agent/Null]"`}, 90, 70},
	"smaller segments": {scriptCase{xs: "100 200", commands: `$ns at 4.05 "$udp set packetSize_ 200"`}, 208, 208},
	"a late limit":     {scriptCase{xs: "100 200", commands: `$ns at 4.05 "$cbr set maxpkts_ 10"`}, 32, 32},
	"a new speed": {scriptCase{xs: "100 200",
		commands: `$ns at 0.5 "$last setdest 4000 100 1"; $ns at 4.05 "$last set speed_ 100"`}, 90, 45},
}

func TestScriptsChangeNodesAndFlowsAsOnNS2(t *testing.T) {
	for name, c := range scriptCases {
		t.Run(name, func(t *testing.T) {
			events := c.run(t)
			replaytest.Equal(t, "sent and received", [2]int{len(events.Where(sentByAgents)), len(events.Delivered())}, [2]int{c.sent, c.received})
			if _, err := exec.LookPath("ns"); err == nil {
				replaytest.Equal(t, "on ns-2", c.countOnNS2(t), [2]int{c.sent, c.received})
			}
		})
	}
}

func TestTheSquareIsAroundTheSendersStoredPosition(t *testing.T) {
	// By 1 s the sender is 300 m from the receiver. Its stored position is 900 m away, unless a line of the trace refreshes it.
	c := scriptCase{defaults: "Antenna/OmniAntenna set Gt_ 1000", xs: "100 1000", commands: `$ns at 0 "$first setdest 700 100 900"`}
	heardAtOnce := func(events replaytest.Events) bool { return len(events.At(1).Between(1, 1.002).Where(isFrame)) > 0 }
	replaytest.Equal(t, "under the old format", heardAtOnce(c.run(t)), false)
	replaytest.Equal(t, "with no cut-off", heardAtOnce(c.run(t, "radio.cutoff=off")), true)
	c.commands += "\n$ns use-newtrace"
	replaytest.Equal(t, "under the new format", heardAtOnce(c.run(t)), true)
}

func isFrame(e *trace.Event) bool { return e.Layer == trace.MAC }

func TestANewSpeedCountsFromTheStoredPosition(t *testing.T) {
	for commands, want := range map[string]float64{"": 500, `$ns at 5 "$last log-movement"`: 203} {
		c := scriptCase{xs: "3000 100", commands: `$ns at 0.5 "$ns detach-agent $first $udp"; $ns at 2 "$last setdest 900 100 1"
			` + commands + `
			$ns at 5 "$last set speed_ 100"; $ns at 6 "$last setdest 900 100 0"`}
		halt := c.run(t).At(1).Between(6, 7).Where(func(e *trace.Event) bool { return e.Kind == trace.Moved })
		replaytest.Near(t, "X at 6 s", halt[0].Position.X, want, 1e-6)
	}
}

func TestResetEmptiesTheQueueButNotTheMAC(t *testing.T) {
	events := scriptCase{xs: "100 200", commands: `$cbr set interval_ 0.001; $ns at 4.05 "$cbr stop; $first reset"`}.run(t)
	discarded := events.Between(4.05, 4.051).Where(func(e *trace.Event) bool { return e.Layer == trace.Queue && e.Reason == trace.RunEnded })
	replaytest.Within(t, "discarded", len(discarded), 48, 49)
	replaytest.Within(t, "delivered afterwards", len(events.Delivered().Between(4.05, 10)), 1, 2)
}

func TestTimeOffIsFree(t *testing.T) {
	c := scriptCase{options: withBatteries + " -idlePower 1 -txPower 1 -rxPower 1", xs: "100 200",
		commands: `$ns at 0.25 "$last off"; $ns at 0.75 "$last on"`}
	replaytest.Near(t, "joules", c.run(t).Spent(1), 9.9-0.5, 0.06)
}

func mustFind(t *testing.T, name string) protocols.Protocol {
	protocol, err := registry.Find(name)
	if err != nil {
		t.Fatal(err)
	}
	return protocol
}

func TestAScriptsErrorModelFollowsItsChanges(t *testing.T) {
	c := scriptCase{xs: "100 200", options: "-IncomingErrProc errors",
		defaults: "set model [new ErrorModel]; $model unit packet; $model set rate_ 1; $model set enable_ 0; proc errors {} {return $::model}",
		commands: `$ns at 4.05 "$model set enable_ 1"`}
	replaytest.Equal(t, "delivered", len(c.run(t).Delivered()), 31)
}

func TestOddRangesAreNamed(t *testing.T) {
	for _, c := range []struct {
		scriptCase
		want string
	}{
		{scriptCase{defaults: "Phy/WirelessPhy set RXThresh_ 250"}, "case.tcl:1: RXThresh_ (radio.rx_threshold) is a power, and 250 W gives a range of 0.88 mm"},
		{scriptCase{defaults: "Phy/WirelessPhy set CSThresh_ 550"}, "CSThresh_ (radio.sense_threshold) is a power, and 550 W"},
		{scriptCase{commands: "[$last set netif_(0)] set RXThresh_ 95"}, "95 W gives a range of 1.4 mm"},
		{scriptCase{commands: `$ns at 2 "[$last set netif_(0)] set RXThresh_ 250"`}, "case.tcl:22: RXThresh_"},
		{scriptCase{defaults: "Phy/WirelessPhy set RXThresh_ 1e-6"}, "decoded up to 13.9 m, and no two nodes are that close"},
		{scriptCase{defaults: "Antenna/OmniAntenna set Gt_ 4"}, "sensed up to 778 m, but as in ns-2, nodes more than 555 m away"},
		{scriptCase{}, ""},
	} {
		c.xs = "100 200"
		plan, err := c.prepare(t)
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(plan.Warnings(), "\n"); !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestWhatIsNotModelledIsAGap(t *testing.T) {
	const tcp = "set tcp [$ns create-connection TCP $first TCPSink $last 0]; set ftp [$tcp attach-app FTP]; $ns at 1 \"$ftp start\"\n"
	for want, c := range map[string]scriptCase{
		"case.tcl:1: LL delay_ 1ms":                      {defaults: "LL set delay_ 1ms"},
		"Agent/TCP eln_ 1":                               {defaults: "Agent/TCP set eln_ 1", commands: tcp},
		"Agent/TCP cwnd_ 9":                              {commands: tcp + `$ns at 2 "$tcp set cwnd_ 9"`},
		"a change of Agent/TCP's minrto_ during the run": {commands: tcp + `$ns at 2 "$tcp set minrto_ 1"`},
		"produce on an FTP source that was started":      {commands: tcp + `$ns at 2 "$ftp produce 5"`},
		"Queue/DropTail/PriQueue drop_front_ true":       {commands: "[$last set ifq_(0)] set drop_front_ true"},
		"the command drop-target to an error model":      {defaults: "proc errors {} {set m [new ErrorModel]; $m drop-target [new Agent/Null]; return $m}", options: "-IncomingErrProc errors"},
		"a difference between nodes in radio.tx_gain":    {commands: "Antenna/OmniAntenna set Gt_ 2; [$ns node] set X_ 1"},
		"the script's own add-interface":                 {defaults: "Node/MobileNode instproc add-interface {args} {}"},
		"the method add-target of a node":                {commands: "$last add-target $udp 3"},
		"the command on to God":                          {commands: "[God instance] on"},
		"":                                               {defaults: "Agent/TCP set eln_ 1; LL set delay_ 0.000025; Mac/802_11 set cwmin_ 2"},
	} {
		c.xs = "100 200"
		if _, err := c.prepare(t); want == "" && err != nil || want != "" && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("got %v, want %q", err, want)
		}
		if _, err := c.prepare(t, "scenario.unmodelled=leave-out"); err != nil {
			t.Errorf("%q cannot be left out: %v", want, err)
		}
	}
}
