package ns2out

import (
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

const extMAC, extPHY = "Mac/802_11Ext", "Phy/WirelessPhyExt"

// extVariables take the place of radioAndMAC under 802.11Ext.
var extVariables = []classVariable{
	{extPHY, "freq_", "radio.frequency"},
	{extPHY, "L_", "radio.system_loss"},
	{extPHY, "noise_floor_", "radio.noise_floor"},
	{extPHY, "PowerMonitorThresh_", "radio.monitor_threshold"},
	{extPHY, "HeaderDuration_", "radio.header_time"},
	{extPHY, "BasicModulationScheme_", "radio.basic_modulation"},
	{extPHY, "PreambleCaptureSwitch_", "radio.preamble_capture"},
	{extPHY, "SINR_PreambleCapture_", "radio.preamble_capture_ratio"},
	{extPHY, "DataCaptureSwitch_", "radio.data_capture"},
	{extPHY, "SINR_DataCapture_", "radio.data_capture_ratio"},
	{"Antenna/OmniAntenna", "Z_", "radio.antenna_height"},
	{"Antenna/OmniAntenna", "Gt_", "radio.tx_gain"},
	{"Antenna/OmniAntenna", "Gr_", "radio.rx_gain"},
	{extMAC, "RTSThreshold_", "mac.rts_threshold"},
	{extMAC, "CWMin_", "mac.cw_min"},
	{extMAC, "CWMax_", "mac.cw_max"},
	{extMAC, "ShortRetryLimit_", "mac.short_retry_limit"},
	{extMAC, "LongRetryLimit_", "mac.long_retry_limit"},
	{extMAC, "SlotTime_", "mac.slot_time"},
	{extMAC, "SIFS_", "mac.sifs"},
	{extMAC, "HeaderDuration_", "mac.header_time"},
	{extMAC, "SymbolDuration_", "mac.symbol_time"},
	{extMAC, "BasicModulationScheme_", "mac.basic_modulation"},
	{extMAC, "use_802_11a_flag_", "mac.service_bits"},
}

var nakagami = []classVariable{
	{"Propagation/Nakagami", "use_nakagami_dist_", "radio.nakagami_fading"},
	{"Propagation/Nakagami", "gamma0_", "radio.nakagami_gamma0"},
	{"Propagation/Nakagami", "gamma1_", "radio.nakagami_gamma1"},
	{"Propagation/Nakagami", "gamma2_", "radio.nakagami_gamma2"},
	{"Propagation/Nakagami", "d0_gamma_", "radio.nakagami_d0_gamma"},
	{"Propagation/Nakagami", "d1_gamma_", "radio.nakagami_d1_gamma"},
	{"Propagation/Nakagami", "m0_", "radio.nakagami_m0"},
	{"Propagation/Nakagami", "m1_", "radio.nakagami_m1"},
	{"Propagation/Nakagami", "m2_", "radio.nakagami_m2"},
	{"Propagation/Nakagami", "d0_m_", "radio.nakagami_d0_m"},
	{"Propagation/Nakagami", "d1_m_", "radio.nakagami_d1_m"},
}

// extLacks reports whether one node of ns-2's 802.11Ext cannot be given a change.
func extLacks(what string) bool {
	switch what {
	case trace.SwitchOff, trace.SwitchOn, "radio.rx_threshold", "radio.sense_threshold", "radio.capture_ratio",
		"mac.data_rate", "mac.basic_rate", "mac.slot_time", "mac.sifs", "mac.plcp_time", "mac.plcp_size":
		return true
	}
	return strings.HasPrefix(what, "energy.")
}
