// Package tcp is ns-2.35's one-way TCP: a sender that numbers whole segments,
// and a sink whose acks name the highest one that it has in order.
package tcp

import (
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Send takes a segment or an ack. It must not call back before it returns.
type Send func(size, seq int32)

// Config holds what all connections share.
type Config struct {
	// FirstThreshold is where slow start first ends. On a wireless node, ns-2 takes it from the class's window_, not the agent's.
	FirstThreshold int

	variant                  trace.TCPVariant // empty leaves it to each flow
	minRTO, maxRTO, firstRTO trace.Time
	tick                     trace.Time
	duplicateAcks            int
	syn, limitedTransmit     bool
	restartAfterIdle         bool
	quirks                   bool
	alpha, beta, gamma       int // for Vegas; a negative one leaves it to each flow
}

// ReadConfig reads the tcp.* settings.
func ReadConfig(r *setting.Reader) Config {
	spec := func(key, value, help string) setting.Spec {
		return setting.Spec{Key: "tcp." + key, Default: value, Source: setting.NS2, Help: help}
	}
	threshold := func(key, help string) int {
		segments := r.Int(spec("vegas_"+key, "", "replaces every flow's v_"+key+"_: "+help), 0, 1e6)
		if !r.Given("tcp.vegas_" + key) {
			return -1
		}
		return segments
	}
	var variants []string
	for _, variant := range trace.TCPVariants() {
		variants = append(variants, string(variant))
	}
	return Config{
		variant:          trace.TCPVariant(r.Choice(spec("variant", "", "replaces every TCP flow's own variant"), variants...)),
		minRTO:           r.Time(spec("min_rto", "0.2", "shortest retransmission timeout (minrto_)"), 0, trace.MaxDuration),
		maxRTO:           r.Time(spec("max_rto", "60", "longest retransmission timeout (maxrto_)"), trace.Millisecond, trace.MaxDuration),
		firstRTO:         r.Time(spec("first_rto", "3", "timeout until a round trip is measured (rtxcur_init_)"), trace.Millisecond, trace.MaxDuration),
		tick:             r.Time(spec("tick", "0.01", "grain of the clock that times round trips (tcpTick_)"), trace.Microsecond, 10*trace.Second),
		FirstThreshold:   r.Int(spec("first_threshold", "20", "segments at which the first slow start ends (Agent/TCP set window_)"), 1, 1e9),
		duplicateAcks:    r.Int(spec("duplicate_acks", "3", "duplicate acks that show a loss (numdupacks_)"), 1, 1e6),
		syn:              r.Bool(spec("syn", "true", "segment 0 is a SYN, with no data (syn_)")),
		limitedTransmit:  r.Bool(spec("limited_transmit", "true", "each earlier duplicate ack may release a segment (singledup_)")),
		restartAfterIdle: r.Bool(spec("restart_after_idle", "true", "a sender idle for one timeout starts slowly again (slow_start_restart_)")),
		alpha:            threshold("alpha", "with fewer segments queued, the window grows"),
		beta:             threshold("beta", "with more segments queued, the window shrinks"),
		gamma:            threshold("gamma", "with more segments queued, slow start ends"),
		quirks:           r.Quirks(),
	}
}

// thresholds returns those of a Vegas sender.
func (c *Config) thresholds(own trace.TCP) trace.VegasThresholds {
	orOwn := func(given, own int) int {
		if given < 0 {
			return own
		}
		return given
	}
	t := own.Thresholds()
	return trace.VegasThresholds{Alpha: orOwn(c.alpha, t.Alpha), Beta: orOwn(c.beta, t.Beta), Gamma: orOwn(c.gamma, t.Gamma)}
}
