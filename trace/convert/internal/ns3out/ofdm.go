package ns3out

import (
	"fmt"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/convert/internal/export"
)

// useOFDM chooses 802.11a or 802.11p for a scenario with 802.11Ext, whichever has the nearer symbol time.
func (p *program) useOFDM() {
	const thermalNoise = -174 // dBm in 1 Hz
	symbol, suffix := 4e-6, ""
	p.Standard, p.Megahertz = "80211a", 20
	if p.Number("mac.symbol_time") > 6e-6 {
		symbol, suffix = 8e-6, "BW10MHz"
		p.Standard, p.Megahertz = "80211p", 10
	}
	if p.Number("mac.symbol_time") != symbol || trace.Seconds(p.Number("mac.header_time")) != 5*trace.Seconds(symbol) {
		p.Losef("ns-3 has only the standard's symbol and header times, so the nearest are written")
	}
	p.Losef("ns-3 decodes by its own error rates, and has its own rules of capture")
	p.Carried("radio.header_time", "radio.preamble_capture", "radio.preamble_capture_ratio", "radio.data_capture",
		"radio.data_capture_ratio")
	p.CarriedIf("radio.basic_modulation", 0)
	p.CarriedIf("mac.service_bits", true)

	mode := func(modulation int) string {
		return fmt.Sprintf("OfdmRate%.0fMbps%s", 24e-6*float64(int(1)<<modulation)/symbol, suffix)
	}
	p.DataMode, p.BasicMode = mode(p.commonModulation(false)), mode(int(p.Number("mac.basic_modulation")))
	p.BroadcastMode = mode(p.commonModulation(true))
	p.NoiseFigure = export.DBm(trace.Watts(p.Number("radio.noise_floor"))) - thermalNoise - export.Decibels(p.Megahertz*1e6)
	// Signals below the monitor threshold do not exist, and ns-3 needs a finite level for that.
	weakest := max(trace.Watts(p.Number("radio.monitor_threshold")), trace.Watts(p.Number("radio.noise_floor"))/1000)
	decode := export.DBm(p.ExtThreshold())
	for _, node := range p.Nodes {
		r := p.Radio(node.Radio)
		sense := export.DBm(r.SenseThreshold)
		p.Radios = append(p.Radios, radio{export.DBm(r.Power), decode, sense, min(export.DBm(weakest), decode),
			p.Battery(node)})
	}
}

// commonModulation returns the slowest modulation among the broadcast flows, or among the others.
func (p *program) commonModulation(broadcast bool) int {
	slowest, fastest := trace.MaxModulation, 0
	for i := range p.Flows {
		if f := &p.Flows[i]; f.IsBroadcast() == broadcast {
			slowest, fastest = min(slowest, f.Modulation), max(fastest, f.Modulation)
		}
	}
	if fastest > 0 {
		p.Losef("ns-3 has one rate for all broadcasts and one for all unicasts, routing's included, " +
			"so each is the slowest of its flows")
	}
	return min(slowest, fastest)
}
