package glomosim

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

// numericKey is a key whose number becomes one or more settings.
type numericKey struct {
	key      string
	settings []string
	convert  func(text string, value float64) string
}

func asIs(text string, _ float64) string  { return text }
func inDBm(text string, _ float64) string { return text + "dBm" }
func fromDB(_ string, value float64) string {
	return strconv.FormatFloat(math.Pow(10, value/10), 'g', -1, 64)
}

var numericKeys = []numericKey{
	{"PROPAGATION-LIMIT", []string{"radio.weakest_signal"}, inDBm},
	{"NOISE-FIGURE", []string{"radio.noise_figure"}, asIs},
	{"TEMPERATURE", []string{"radio.temperature"}, asIs},
	{"RADIO-FREQUENCY", []string{"radio.frequency"}, asIs},
	{"RADIO-BANDWIDTH", []string{"mac.data_rate"}, asIs},
	{"RADIO-RX-SNR-THRESHOLD", []string{"radio.capture_ratio"}, fromDB},
	{"RADIO-TX-POWER", []string{"radio.tx_power"}, inDBm},
	{"RADIO-RX-THRESHOLD", []string{"radio.rx_threshold"}, inDBm},
	{"RADIO-RX-SENSITIVITY", []string{"radio.sense_threshold"}, inDBm},
	{"RADIO-ANTENNA-GAIN", []string{"radio.tx_gain", "radio.rx_gain"}, fromDB},
	{"RADIO-ANTENNA-HEIGHT", []string{"radio.antenna_height"}, asIs},
	{"NETWORK-OUTPUT-QUEUE-SIZE-PER-PRIORITY", []string{"queue.length"}, asIs},
}

// namedKey is a key that names a model. A name that is not in values is a gap, which setting=instead accepts.
type namedKey struct {
	key, what        string
	values           map[string]string // to the setting's value; empty if there is nothing to set
	setting, instead string
}

var namedKeys = []namedKey{
	{"PROPAGATION-PATHLOSS", "the path loss", map[string]string{"TWO-RAY": "two-ray", "FREE-SPACE": "free-space"}, "radio.propagation", "two-ray"},
	{"PROPAGATION-FADING-MODEL", "the fading", map[string]string{"NONE": ""}, "radio.model", "glomosim"},
	{"RADIO-TYPE", "the radio", map[string]string{"RADIO-ACCNOISE": "sum", "RADIO-NONOISE": "pairs"}, "radio.interference", "sum"},
	{"RADIO-RX-TYPE", "the reception", map[string]string{"SNR-BOUNDED": ""}, "radio.capture_ratio", "10"},
	{"MAC-PROTOCOL", "the MAC", map[string]string{"802.11": "802.11"}, "mac.type", "802.11"},
}

var (
	runWideKeys = []string{"SIMULATION-TIME", "NUMBER-OF-NODES", "GRID-UNIT", "NOISE-FIGURE", "TEMPERATURE"}
	ownRadio    = map[string]func(*trace.NodeRadio) *trace.Watts{
		"RADIO-TX-POWER":       func(r *trace.NodeRadio) *trace.Watts { return &r.Power },
		"RADIO-RX-THRESHOLD":   func(r *trace.NodeRadio) *trace.Watts { return &r.RxThreshold },
		"RADIO-RX-SENSITIVITY": func(r *trace.NodeRadio) *trace.Watts { return &r.SenseThreshold },
	}
)

// applySettings gives s the settings, protocol and gaps that c has.
func (c *config) applySettings(s *trace.Scenario) error {
	for _, k := range numericKeys {
		if e := c.common[k.key]; e != nil {
			value, err := e.number(-math.MaxFloat64, math.MaxFloat64) // the engine checks the range
			if err != nil {
				return err
			}
			for _, key := range k.settings {
				s.Settings[key] = trace.Setting{Value: k.convert(e.value(), value), Origin: e.origin}
			}
		}
	}
	for _, k := range namedKeys {
		e := c.common[k.key]
		if e == nil {
			continue
		}
		if value, modelled := k.values[e.value()]; !modelled {
			s.Gaps = append(s.Gaps, trace.Gap{What: k.what + " " + e.value(), Origin: e.origin, Key: k.setting, Value: k.instead})
		} else if value != "" {
			s.Settings[k.setting] = trace.Setting{Value: value, Origin: e.origin}
		}
	}
	if e := c.common["ROUTING-PROTOCOL"]; e != nil {
		s.Protocol, s.ProtocolOrigin = strings.ToLower(e.value()), e.origin
	}
	return nil
}

// promoteOverrides makes a line that covers every node the common one, and drops those that GloMoSim ignores.
func (c *config) promoteOverrides(nodes int, n *notes) {
	c.overrides = slices.DeleteFunc(c.overrides, func(e *entry) bool {
		runWide := slices.Contains(runWideKeys, e.key) || strings.HasSuffix(e.key, "-FILE") || e.key == "NODE-PLACEMENT" ||
			strings.HasPrefix(e.key, "PROPAGATION-") || strings.HasPrefix(e.key, "TERRAIN-")
		switch {
		case runWide:
			n.add(e.origin, "%s holds for the whole run, so GloMoSim ignores this line, and so it is ignored here", e.key)
		case e.low >= nodes:
			n.add(e.origin, "there is no node %d (they are 0 to %d), so this line has no effect", e.low, nodes-1)
		case e.low == 0 && e.high >= nodes-1:
			c.common[e.key] = e
		default:
			return false
		}
		return true
	})
}

// applyOverrides gives nodes their own radios, and names what else cannot differ between nodes.
func (c *config) applyOverrides(s *trace.Scenario, n *notes) error {
	for _, e := range slices.Backward(c.overrides) { // so that the first line for a node wins
		field := ownRadio[e.key]
		if field == nil {
			if common := c.common[e.key]; !strings.HasPrefix(e.key, "MOBILITY") && (common == nil || common.value() != e.value()) {
				n.add(e.origin, "%s %s for only some nodes is not modelled: they get the common value", e.key, e.value())
			}
			continue
		}
		decibels, err := e.number(-270, 90)
		if err != nil {
			return err
		}
		for i := e.low; i <= min(e.high, len(s.Nodes)-1); i++ {
			*field(&s.Nodes[i].Radio) = trace.DBm(decibels)
		}
	}
	return nil
}
