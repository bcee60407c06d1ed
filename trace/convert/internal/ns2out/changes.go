package ns2out

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/literal"
)

// nodeCommands are what makes each change to a node. The node's variable takes the place of %[1]s, and the value of %[2]s.
var nodeCommands = map[string]string{
	trace.Reset:             "%[1]s reset",
	trace.SwitchOff:         "[%[1]s set netif_(0)] NodeOff",
	trace.SwitchOn:          "[%[1]s set netif_(0)] NodeOn",
	trace.EnergyLeft:        "%[1]s setenergy %[2]s",
	"energy.tx_power":       "%[1]s setPt %[2]s",
	"energy.rx_power":       "%[1]s setPr %[2]s",
	"energy.idle_power":     "%[1]s setPidle %[2]s",
	"radio.tx_power":        "[%[1]s set netif_(0)] set Pt_ %[2]s",
	"radio.rx_threshold":    "[%[1]s set netif_(0)] set RXThresh_ %[2]s",
	"radio.sense_threshold": "[%[1]s set netif_(0)] set CSThresh_ %[2]s",
	"radio.capture_ratio":   "[%[1]s set netif_(0)] set CPThresh_ %[2]s",
	"radio.system_loss":     "[%[1]s set netif_(0)] set L_ %[2]s",
	"mac.data_rate":         "[%[1]s set mac_(0)] set dataRate_ %[2]s",
	"mac.basic_rate":        "[%[1]s set mac_(0)] set basicRate_ %[2]s",
	"mac.rts_threshold":     "[%[1]s set mac_(0)] set RTSThreshold_ %[2]s",
	"mac.cw_min":            "[%[1]s set mac_(0)] set CWMin_ %[2]s",
	"mac.cw_max":            "[%[1]s set mac_(0)] set CWMax_ %[2]s",
	"mac.short_retry_limit": "[%[1]s set mac_(0)] set ShortRetryLimit_ %[2]s",
	"mac.long_retry_limit":  "[%[1]s set mac_(0)] set LongRetryLimit_ %[2]s",
	"mac.slot_time":         "[%[1]s set mac_(0)] set SlotTime_ %[2]s",
	"mac.sifs":              "[%[1]s set mac_(0)] set SIFS_ %[2]s",
	"queue.length":          "[%[1]s set ifq_(0)] set limit_ %[2]s",
}

// flowCommands are the same for a flow. Its index takes the place of %[1]d, and its source's and sink's node of %[3]d and %[4]d.
// The value is %[2]d, or %[5]s if it need not be whole.
var flowCommands = map[string]string{
	trace.DetachSource:     "$ns_ detach-agent $node_(%[3]d) $source_(%[1]d)",
	trace.AttachSource:     "$node_(%[3]d) attach $source_(%[1]d) [$source_(%[1]d) port]",
	trace.DetachSink:       "$ns_ detach-agent $node_(%[4]d) $sink_(%[1]d)",
	trace.AttachSink:       "$node_(%[4]d) attach $sink_(%[1]d) [$sink_(%[1]d) port]",
	trace.FlowSegmentSize:  "$source_(%[1]d) set packetSize_ %[2]d",
	trace.FlowMaxPackets:   "$app_(%[1]d) set maxpkts_ %[2]d",
	trace.FlowJitter:       "$app_(%[1]d) set random_ %[2]d",
	trace.TCPWindow:        "$source_(%[1]d) set window_ %[2]d",
	trace.TCPMaxWindow:     "$source_(%[1]d) set maxcwnd_ %[2]d",
	trace.TCPInitialWindow: "$source_(%[1]d) set windowInit_ %[2]d",
	trace.TCPMaxBurst:      "$source_(%[1]d) set maxburst_ %[2]d",
	trace.TCPOverhead:      "$source_(%[1]d) set overhead_ %[5]s",
	trace.TCPTimestamps:    "$source_(%[1]d) set timestamps_ %[2]d",
	trace.TCPHighestSent:   "$source_(%[1]d) set maxseq_ %[2]d",
	trace.FlowTTL:          "$source_(%[1]d) set ttl_ %[2]d",
	trace.TCPAckTTL:        "$sink_(%[1]d) set ttl_ %[2]d",
	trace.ResetSource:      "$source_(%[1]d) reset",
	trace.ResetSink:        "$sink_(%[1]d) reset",
}

// noLimit is maxpkts_ as ns-2 leaves it.
const noLimit = 268435456

// plcp is a MAC's preamble and PLCP header, which ns-2 gives as bits and a rate.
type plcp struct{ bytes, seconds float64 }

func (s *script) commonPLCP() plcp {
	const usualSize = 24
	if s.job.FromGloMoSim() {
		return plcp{usualSize, s.job.Number("mac.plcp_time")}
	}
	return plcp{s.job.Number("mac.plcp_size"), s.job.Number("mac.plcp_time")}
}

func (p plcp) settings() []string {
	header := min(48, 8*p.bytes)
	return []string{
		"PreambleLength_ " + plainNumber(8*p.bytes-header), "PLCPHeaderLength_ " + plainNumber(header),
		"PLCPDataRate_ " + literal.Number(8*p.bytes/p.seconds),
	}
}

// changeNodes schedules the changes to nodes. They come before the movement and the traffic, as in a replay.
func (s *script) changeNodes() {
	j := s.job
	j.CarriedChanges()
	headers := map[trace.NodeID]plcp{}
	for _, change := range j.Changes {
		node := fmt.Sprintf("$node_(%d)", change.Node)
		command, exists := nodeCommands[change.What]
		switch {
		case change.At > trace.MaxDuration:
		case change.IsRouting():
			s.changeRouter(node, change.TimedChange)
		case j.HasExt() && extLacks(change.What):
			j.Losef("the change %q to a node is not carried to ns-2's 802.11Ext", change.What)
		case change.IsForWPAN() && j.HasWPAN():
			s.changeWPAN(change)
		case strings.HasPrefix(change.What, "mac.") && j.HasWPAN():
			j.Losef("802.15.4 has no %s to change", change.What)
		case change.What == "mac.plcp_size", change.What == "mac.plcp_time":
			header := cmp.Or(headers[change.Node], s.commonPLCP())
			if change.What == "mac.plcp_size" {
				header.bytes = change.Value
			} else {
				header.seconds = change.Value
			}
			headers[change.Node] = header
			for _, setting := range header.settings() {
				s.Linef(`$ns_ at %s "[%s set mac_(0)] set %s"`, literal.Seconds(change.At), node, setting)
			}
		case !exists:
			j.Losef("changes of %s are not carried to ns-2", change.What)
		case needsBattery(change.What) && !j.HasBatteries():
			j.Losef("ns-2 needs batteries for the change %q, so it is left out: set energy.initial to have it", change.What)
		default:
			s.Linef(`$ns_ at %s "%s"`, literal.Seconds(change.At), fmt.Sprintf(command, node, plainNumber(change.Value)))
		}
	}
}

func needsBattery(what string) bool {
	return what == trace.SwitchOff || what == trace.SwitchOn || what == trace.EnergyLeft || strings.HasPrefix(what, "energy.")
}

// plainNumber writes a whole number with no exponent, at which ns-2 would stop reading an integer.
func plainNumber(value float64) string {
	if whole := int64(value); float64(whole) == value {
		return fmt.Sprint(whole)
	}
	return literal.Number(value)
}

// changes schedules the changes to the flow, ahead of its steps.
func (w flowWriter) changes() {
	for _, change := range w.Changes {
		value := int(change.Value)
		if change.What == trace.FlowMaxPackets && value == 0 {
			value = noLimit
		}
		switch {
		case change.At > trace.MaxDuration:
		case w.Kind != trace.CBR && (change.What == trace.FlowMaxPackets || change.What == trace.FlowJitter):
			w.job.FlowLosef(w.Flow, "ns-2's on-off sources have no %s to change", change.What)
		default:
			command := fmt.Sprintf(flowCommands[change.What], w.index, value, w.Source.Node, w.Destination.Node,
				plainNumber(change.Value))
			w.file.Linef(`$ns_ at %s "%s"`, literal.Seconds(change.At), command)
		}
	}
}
