package reference

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/nsreplay/nsreplay/trace/setting"
)

const ns2Results = "ns2-results.tsv"

// loadScenarios reads cases.tsv, which has a row for each pair of movement and traffic files.
func loadScenarios(folder string) ([]*Case, error) {
	rows, err := readTSV(filepath.Join(folder, "cases.tsv"),
		"scenario", "duration", "data_rate", "energy", "tx_power", "rx_power", "protocols")
	if err != nil {
		return nil, err
	}
	var cases []*Case
	for _, r := range rows {
		for protocol := range strings.SplitSeq(r.cells["protocols"], ",") {
			c, err := scenarioCase(folder, r, protocol)
			if err != nil {
				return nil, err
			}
			cases = append(cases, c)
		}
	}
	return cases, nil
}

func scenarioCase(folder string, r row, protocol string) (*Case, error) {
	duration, err := setting.ParseTime(r.cells["duration"])
	if err != nil {
		return nil, r.origin.Errorf("duration: %v", err)
	}
	energy, err := r.number("energy")
	if err != nil {
		return nil, err
	}
	name := r.cells["scenario"]
	c := &Case{
		part: scenarios, name: name, protocol: protocol, duration: duration,
		inputs:   []string{filepath.Join(folder, name+".movement.tcl"), filepath.Join(folder, name+".traffic.tcl")},
		results:  filepath.Join(folder, ns2Results),
		settings: map[string]string{},
	}
	set := func(column, key, option string) {
		c.settings[key] = r.cells[column]
		c.options = append(c.options, option, r.cells[column])
	}
	set("data_rate", "mac.data_rate", "-data-rate")
	if energy != 0 {
		set("energy", "energy.initial", "-energy")
		set("tx_power", "energy.tx_power", "-tx-power")
		set("rx_power", "energy.rx_power", "-rx-power")
	}
	if protocol == olsrWithFeedback {
		c.settings["olsr.link_feedback"] = "true"
	}
	return c, nil
}

// olsrWithFeedback is OLSR with UM-OLSR's use_mac_ on.
const olsrWithFeedback = "olsr-usemac"

// loadScripts makes a case of each script. Of one named trace-*, nsreplay gets nothing but a trace that ns-2 wrote.
func loadScripts(folder string) ([]*Case, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	var cases []*Case
	for _, entry := range entries {
		name, isScript := strings.CutSuffix(entry.Name(), ".tcl")
		if !isScript {
			continue
		}
		script := filepath.Join(folder, entry.Name())
		input := script
		if strings.HasPrefix(name, "trace-") {
			input = filepath.Join(folder, name+".tr.zst")
		}
		cases = append(cases, &Case{
			part: scripts, name: name, script: script, inputs: []string{input},
			results: filepath.Join(folder, ns2Results),
		})
	}
	return cases, nil
}

// loadGloMoSim makes a case of each folder.
func loadGloMoSim(folder string) ([]*Case, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	var cases []*Case
	for _, entry := range entries {
		if !entry.IsDir() {
			continue
		}
		cases = append(cases, &Case{
			part: glomosim, name: entry.Name(),
			inputs:  []string{filepath.Join(folder, entry.Name(), "config.in")},
			results: filepath.Join(folder, entry.Name(), "results.tsv"),
		})
	}
	return cases, nil
}
