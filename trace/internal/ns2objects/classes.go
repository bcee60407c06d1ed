package ns2objects

import (
	_ "embed"
	"slices"
	"strings"
	"sync"

	"github.com/nsreplay/nsreplay/trace/setting"
)

var (
	//go:embed stock-classes.txt
	classText string
	//go:embed stock-methods.txt
	methodText string

	stockClasses, stockMethods = namesIn(classText), namesIn(methodText)
)

func namesIn(text string) func() []string {
	return sync.OnceValue(func() []string {
		_, names, _ := strings.Cut(text, "\n")
		return slices.Sorted(strings.FieldsSeq(names))
	})
}

// IsStockClass reports whether unpatched ns-2.35 has the class.
func IsStockClass(class string) bool {
	_, found := slices.BinarySearch(stockClasses(), class)
	return found
}

func (b *Builder) notStock(class string) error {
	return b.Errorf("stock ns-2 has no class %.60s: it needs a patched ns-2, or is misspelt (the nearest is %s)", class, nearestClass(class))
}

func nearestClass(class string) string { return setting.Nearest(class, stockClasses()) }

// valueKind says how ns-2 reads a variable, or why it is not read here.
type valueKind uint8

const (
	realValue valueKind = iota
	wholeValue
	rateValue
	timeValue
	truthValue
	fixedValue  // modelled only at its default
	unusedValue // has no effect on a wireless run in ns-2
	labelValue  // only names or colours something
	liveValue   // counts what happens in the run
)

// variable is one of a class's.
type variable struct {
	stock   string
	kind    valueKind
	setting string // ours, if it becomes one as it is
}

// classVariables holds the variables that scripts use, with ns-2.35's defaults. A class also has those of the classes in its name.
var classVariables = map[string]map[string]variable{
	"Phy/WirelessPhy": {
		"Pt_": {"0.28183815", realValue, "radio.tx_power"}, "RXThresh_": {"3.652e-10", realValue, "radio.rx_threshold"},
		"CSThresh_": {"1.559e-11", realValue, "radio.sense_threshold"}, "CPThresh_": {"10.0", realValue, "radio.capture_ratio"},
		"freq_": {"914e+6", realValue, "radio.frequency"}, "L_": {"1.0", realValue, "radio.system_loss"},
		"bandwidth_": {"2e6", unusedValue, ""}, "Rb_": {"2*1e6", unusedValue, ""},
	},
	"Antenna/OmniAntenna": {
		"Z_": {"1.5", realValue, "radio.antenna_height"}, "Gt_": {"1.0", realValue, "radio.tx_gain"}, "Gr_": {"1.0", realValue, "radio.rx_gain"},
		"X_": {"0", fixedValue, ""}, "Y_": {"0", fixedValue, ""},
	},
	"Propagation/Shadowing": {
		"pathlossExp_": {"2.0", realValue, "radio.path_loss_exponent"}, "std_db_": {"4.0", realValue, "radio.shadowing_deviation"},
		"dist0_": {"1.0", realValue, "radio.reference_distance"}, "seed_": {"0", labelValue, ""},
	},
	"Mac": {"bandwidth_": {"2Mb", unusedValue, ""}},
	"Mac/802_11": {
		"dataRate_": {"1Mb", rateValue, "mac.data_rate"}, "basicRate_": {"1Mb", rateValue, "mac.basic_rate"},
		"RTSThreshold_": {"0", wholeValue, "mac.rts_threshold"}, "CWMin_": {"31", wholeValue, "mac.cw_min"}, "CWMax_": {"1023", wholeValue, "mac.cw_max"},
		"ShortRetryLimit_": {"7", wholeValue, "mac.short_retry_limit"}, "LongRetryLimit_": {"4", wholeValue, "mac.long_retry_limit"},
		"SlotTime_": {"0.000020", realValue, "mac.slot_time"}, "SIFS_": {"0.000010", realValue, "mac.sifs"},
		"PreambleLength_": {"144", wholeValue, ""}, "PLCPHeaderLength_": {"48", wholeValue, ""}, "PLCPDataRate_": {"1.0e6", rateValue, ""},
	},
	"LL":                      {"delay_": {"25us", fixedValue, ""}, "mindelay_": {"50us", unusedValue, ""}, "bandwidth_": {"0", unusedValue, ""}},
	"Queue":                   {"limit_": {"50", unusedValue, ""}},
	"Queue/DropTail/PriQueue": {"Prefer_Routing_Protocols": {"1", truthValue, ""}},
	"Node/MobileNode":         {"speed_": {"0", labelValue, ""}},

	"Agent": {
		"fid_": {"0", labelValue, ""}, "class_": {"0", labelValue, ""}, "prio_": {"0", labelValue, ""}, "flags_": {"0", labelValue, ""},
		"sport_": {"0", labelValue, ""}, "dport_": {"0", labelValue, ""}, "ttl_": {"32", fixedValue, ""},
	},
	"Agent/DSDV": {
		"perup_": {"15", realValue, "dsdv.update_period"}, "min_update_periods_": {"3", wholeValue, "dsdv.silent_periods"},
		"wst0_": {"6", realValue, "dsdv.settling_time"}, "alpha_": {"0.875", realValue, "dsdv.settling_weight"},
		"use_mac_": {"0", fixedValue, ""}, "be_random_": {"1", fixedValue, ""}, "verbose_": {"0", labelValue, ""}, "trace_wst_": {"0", labelValue, ""},
	},
	"Agent/UDP": {"packetSize_": {"1000", wholeValue, ""}},
	"Agent/CBR": {
		"packetSize_": {"210", wholeValue, ""}, "interval_": {"0.00375", timeValue, ""}, "random_": {"0", wholeValue, ""}, "maxpkts_": {"268435456", wholeValue, ""},
	},
	"Agent/LossMonitor": {
		"bytes_": {"0", liveValue, ""}, "npkts_": {"0", liveValue, ""}, "nlost_": {"0", liveValue, ""},
		"expected_": {"0", liveValue, ""}, "lastPktTime_": {"0", liveValue, ""},
	},
	"Agent/TCP": {
		"packetSize_": {"1000", wholeValue, ""}, "window_": {"20", realValue, ""}, "windowInit_": {"2", realValue, ""}, "maxcwnd_": {"0", wholeValue, ""},
		"minrto_": {"0.2", realValue, "tcp.min_rto"}, "maxrto_": {"60", realValue, "tcp.max_rto"}, "tcpTick_": {"0.01", realValue, "tcp.tick"},
		"syn_": {"true", truthValue, "tcp.syn"}, "numdupacks_": {"3", wholeValue, "tcp.duplicate_acks"},
		"rtxcur_init_": {"3.0", realValue, "tcp.first_rto"}, "singledup_": {"1", wholeValue, "tcp.limited_transmit"},
		"slow_start_restart_": {"true", truthValue, "tcp.restart_after_idle"},
		"cwnd_":               {"0", liveValue, ""}, "ssthresh_": {"0", liveValue, ""}, "ack_": {"0", liveValue, ""}, "t_seqno_": {"0", liveValue, ""},
		"seqno_": {"0", liveValue, ""}, "maxseq_": {"0", liveValue, ""}, "rtt_": {"0", liveValue, ""}, "srtt_": {"0", liveValue, ""},
		"rttvar_": {"0", liveValue, ""}, "dupacks_": {"0", liveValue, ""}, "backoff_": {"0", liveValue, ""}, "awnd_": {"0", liveValue, ""},
		"ndatapack_": {"0", liveValue, ""}, "ndatabytes_": {"0", liveValue, ""}, "nackpack_": {"0", liveValue, ""},
		"nrexmit_": {"0", liveValue, ""}, "nrexmitpack_": {"0", liveValue, ""}, "nrexmitbytes_": {"0", liveValue, ""},
	},
	"Agent/TCPSink":              {"bytes_": {"0", liveValue, ""}, "packetSize_": {"40", fixedValue, ""}},
	"Agent/TCPSink/DelAck":       {"interval_": {"100ms", timeValue, ""}},
	"Agent/TCPSink/Sack1/DelAck": {"interval_": {"100ms", timeValue, ""}},

	"Application":         {"type_": {"", labelValue, ""}},
	"Application/Traffic": {"packetSize_": {"210", wholeValue, ""}},
	"Application/Traffic/CBR": {
		"packetSize_": {"210", wholeValue, ""}, "rate_": {"448Kb", rateValue, ""}, "random_": {"0", wholeValue, ""}, "maxpkts_": {"268435456", wholeValue, ""},
	},
	"Application/Traffic/Exponential": {
		"packetSize_": {"210", wholeValue, ""}, "rate_": {"64Kb", rateValue, ""}, "burst_time_": {"0.5", timeValue, ""}, "idle_time_": {"0.5", timeValue, ""},
	},
	"Application/Traffic/Pareto": {
		"packetSize_": {"210", wholeValue, ""}, "rate_": {"64Kb", rateValue, ""}, "burst_time_": {"0.5", timeValue, ""}, "idle_time_": {"0.5", timeValue, ""},
		"shape_": {"1.5", realValue, ""},
	},

	"ErrorModel":                 {"rate_": {"0", realValue, ""}, "enable_": {"1", wholeValue, ""}},
	"RandomVariable/Uniform":     {"min_": {"0.0", realValue, ""}, "max_": {"1.0", realValue, ""}},
	"RandomVariable/Exponential": {"avg_": {"1.0", realValue, ""}},
	"RandomVariable/Pareto":      {"avg_": {"1.0", realValue, ""}, "shape_": {"1.5", realValue, ""}},
	"RandomVariable/ParetoII":    {"avg_": {"10.0", realValue, ""}, "shape_": {"1.2", realValue, ""}},
	"RandomVariable/Constant":    {"val_": {"1.0", realValue, ""}},
	"RandomVariable/Normal":      {"avg_": {"0.0", realValue, ""}, "std_": {"1.0", realValue, ""}},
	"RandomVariable/LogNormal":   {"avg_": {"1.0", realValue, ""}, "std_": {"1.0", realValue, ""}},
}

// Lineage returns class and the classes above it, as its name gives them.
func Lineage(class string) []string {
	var classes []string
	for end := len(class); end > 0; end = strings.LastIndexByte(class[:end], '/') {
		classes = append(classes, class[:end])
	}
	return classes
}
