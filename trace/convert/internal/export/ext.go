package export

import "github.com/nsreplay/nsreplay/trace"

// HasExt reports whether the scenario's MAC is 802.11Ext.
func (j *Job) HasExt() bool {
	if j.Text("mac.type") != "802.11ext" {
		return false
	}
	j.Carried("mac.profile") // it only chooses defaults
	return true
}

// ExtThreshold returns the weakest signal that 802.11Ext decodes on a quiet channel, in its slowest modulation.
func (j *Job) ExtThreshold() trace.Watts {
	const needed = 3.1623 // the SINR of BPSK
	threshold := needed * j.Number("radio.noise_floor")
	if j.peek("ns2.quirks") == true { // ns-2 decodes nothing that it does not monitor
		threshold = max(threshold, j.Number("radio.monitor_threshold"))
	}
	return trace.Watts(threshold)
}
