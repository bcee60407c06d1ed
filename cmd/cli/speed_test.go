package cli

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// race is one run as real ns-2 and nsreplay are each asked for it.
type race struct {
	name       string
	ns2, flags []string
}

// BenchmarkAgainstNS2 gives the ratios of docs/speed.md: ns-2's processor time over nsreplay's, as whole processes.
func BenchmarkAgainstNS2(b *testing.B) {
	if _, err := exec.LookPath("ns"); err != nil {
		b.Skip("ns-2 is not installed")
	}
	program := filepath.Join(b.TempDir(), "nsreplay")
	if printed, err := exec.CommandContext(b.Context(), "go", "build", "-o", program, "../nsreplay").CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, printed)
	}
	for _, r := range races(b) {
		b.Run(r.name, func(b *testing.B) {
			theirs, ours := time.Duration(math.MaxInt64), time.Duration(math.MaxInt64)
			for b.Loop() {
				theirs = min(theirs, processorTime(b, "ns", r.ns2))
				ours = min(ours, processorTime(b, program, slices.Concat([]string{"replay", "--format", "json"}, r.flags)))
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(theirs.Seconds(), "ns2-s")
			b.ReportMetric(ours.Seconds(), "nsreplay-s")
			b.ReportMetric(float64(theirs)/float64(ours), "times")
		})
	}
}

func processorTime(b *testing.B, program string, args []string) time.Duration {
	command := exec.CommandContext(b.Context(), program, args...)
	command.Dir = b.TempDir()
	if printed, err := command.CombinedOutput(); err != nil {
		b.Fatalf("%v: %v\n%s", command, err, printed)
	}
	return command.ProcessState.UserTime() + command.ProcessState.SystemTime()
}

// races returns the scenarios of the comparison of means under each protocol of stock ns-2, and a script for each other MAC.
func races(b *testing.B) (all []race) {
	folder, err := filepath.Abs(testdata)
	if err != nil {
		b.Fatal(err)
	}
	table, err := os.ReadFile(folder + "/fidelity/scenarios/cases.tsv")
	if err != nil {
		b.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		cells := strings.Fields(line)
		scenario, duration, rate, joules, txPower, rxPower := cells[0], cells[1], cells[2], cells[3], cells[4], cells[5]
		movement := folder + "/fidelity/scenarios/" + scenario + ".movement.tcl"
		traffic := folder + "/fidelity/scenarios/" + scenario + ".traffic.tcl"
		for protocol := range strings.SplitSeq(cells[6], ",") {
			if strings.HasPrefix(protocol, "olsr") {
				continue
			}
			all = append(all, race{protocol + "/" + scenario, []string{
				folder + "/fidelity/run.tcl", "-movement", movement, "-traffic", traffic, "-protocol", strings.ToUpper(protocol),
				"-duration", duration, "-data-rate", rate, "-energy", joules, "-tx-power", txPower, "-rx-power", rxPower,
				"-router", "OFF", "-out", os.DevNull,
			}, []string{
				movement, traffic, "--protocol", protocol, "--duration", duration, "--set", "mac.data_rate=" + rate,
				"--set", "energy.initial=" + joules, "--set", "energy.tx_power=" + txPower, "--set", "energy.rx_power=" + rxPower,
			}})
		}
	}
	highway, sensors := folder+"/highway.tcl", folder+"/macs/wpan-speed.tcl"
	return append(all,
		race{"802.11ext/highway", []string{highway, "150", "15"}, []string{highway, "--arg", "150", "--arg", "15"}},
		race{"802.15.4/sensors", []string{sensors}, []string{sensors}})
}
