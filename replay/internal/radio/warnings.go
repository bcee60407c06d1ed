package radio

import (
	"cmp"
	"fmt"
	"math"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/motion"
	"github.com/nsreplay/nsreplay/trace"
)

// shortestLikelyRange is the metres below which a threshold was probably not meant in watts.
const shortestLikelyRange = 1.0

// Warnings returns what the user should know about the ranges in an admitted scenario.
func (c *Config) Warnings(s *trace.Scenario) []string {
	warnings := c.checkThresholds(s)
	if warnings == nil && c.isolatesAll(s) {
		warnings = append(warnings, fmt.Sprintf("frames are decoded up to %.3g m, and no two nodes are that close", c.DecodeRange()))
	}
	if warning := c.checkCutoff(s); warning != "" {
		warnings = append(warnings, warning)
	}
	return warnings
}

// checkThresholds catches a threshold that is written as a distance, or in dBm without its sign.
func (c *Config) checkThresholds(s *trace.Scenario) (warnings []string) {
	for _, kind := range []struct {
		key, variable, rangeKey string
		of                      func(trace.NodeRadio) trace.Watts
	}{
		{"radio.rx_threshold", "RXThresh_", "radio.range", func(r trace.NodeRadio) trace.Watts { return r.RxThreshold }},
		{"radio.sense_threshold", "CSThresh_", "radio.sense_range", func(r trace.NodeRadio) trace.Watts { return r.SenseThreshold }},
	} {
		if _, chosen := s.Settings[kind.rangeKey]; chosen {
			continue
		}
		var highest trace.Watts
		for _, node := range s.Nodes {
			highest = max(highest, kind.of(c.Of(node)))
		}
		origin := s.Settings[kind.key].Origin
		for _, change := range s.Changes {
			if change.What == kind.key && trace.Watts(change.Value) > highest {
				highest, origin = trace.Watts(change.Value), change.Origin
			}
		}
		if distance := c.Range(highest, c.antennaHeight); distance < shortestLikelyRange {
			warnings = append(warnings, cmp.Or(origin, s.Settings["radio.tx_power"].Origin).Sprintf(
				"%s (%s) is a power, and %g W gives a range of %.2g mm at a transmit power of %.3g W; for a distance, add --set %s=METRES",
				kind.variable, kind.key, highest, 1000*distance, c.Power, kind.rangeKey))
		}
	}
	return warnings
}

// isolatesAll reports whether the nodes all stand out of each other's range. It judges only plain scenes.
func (c *Config) isolatesAll(s *trace.Scenario) bool {
	if len(s.Nodes) < 2 || len(s.Moves) > 0 || c.Propagation == Shadowing || c.nakagami.fades ||
		c.strongest > c.Power || c.leastLoss < c.systemLoss {
		return false
	}
	for _, change := range s.Changes {
		if change.What == "radio.rx_threshold" || change.What == "radio.sense_threshold" {
			return false
		}
	}
	for _, node := range s.Nodes {
		if node.Radio != (trace.NodeRadio{}) || node.Start.Z != 0 {
			return false
		}
	}
	decodeRange := c.DecodeRange()
	field := motion.NewField(s.Nodes, decodeRange)
	for i, node := range s.Nodes {
		for _, other := range field.Near(protocols.Address(i), 0) {
			if node.Start.Distance(s.Nodes[other].Start) <= decodeRange {
				return false
			}
		}
	}
	return true
}

// checkCutoff says so if ns-2's square may be narrower than the distance at which frames can be sensed.
func (c *Config) checkCutoff(s *trace.Scenario) string {
	least, most := math.Inf(1), 0.0
	for _, node := range s.Nodes {
		own := c.Of(node)
		distance := c.CutoffDistance(own.Power, own.SenseThreshold, c.systemLoss)
		least, most = min(least, distance), max(most, distance)
	}
	sensing := *c
	if c.Ext != nil { // a weaker signal counts only by a quirk
		sensing.weakest = min(c.RxThreshold, c.Ext.MonitorThreshold)
	}
	reach := sensing.Reach(s)
	if least >= reach {
		return ""
	}
	side := fmt.Sprintf("%.0f m", least)
	if most > least {
		side = fmt.Sprintf("%.0f to %.0f m, by which node sends first,", least, most)
	}
	return fmt.Sprintf("frames could be sensed up to %.0f m, but as in ns-2, nodes more than %s away in X or Y get none; "+
		"--set radio.cutoff=off lifts that", reach, side)
}
