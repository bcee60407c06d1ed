package link

import (
	"cmp"
	"math"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// redConfig holds the variables of ns-2's Queue/RED.
type redConfig struct {
	weight float64 // of each arrival in the average; 0 or below asks for an automatic one
	// min and max are in packets, and 0 asks for automatic ones. Under ns-2's quirks they count only after a reset.
	min, max float64
	// idleMin and idleMax are the thresholds until then, in the queue's own unit.
	idleMin, idleMax float64
	oneIn            float64 // packets for each drop at the upper threshold
	meanSize         int

	inBytes, scalesBySize  bool
	gentle, waits, lenient bool
	quirks                 bool
}

var redKeys = []string{
	"weight", "min", "max", "one_in", "mean_size", "in_bytes", "scale_by_size", "gentle", "wait", "lenient", "unset_min", "unset_max",
}

// readRED reads the queue.red_* settings, if they are wanted.
func readRED(r *setting.Reader, wanted bool) *redConfig {
	if !wanted {
		for _, key := range redKeys {
			r.Pass("queue.red_" + key)
		}
		return nil
	}
	spec := func(key, value, unit, help string) setting.Spec {
		return setting.Spec{Key: "queue.red_" + key, Default: value, Unit: unit, Source: setting.NS2, Help: help}
	}
	c := &redConfig{
		weight:       r.Float(spec("weight", "-1", "", "of each arrival in the average; 0 or below is automatic (q_weight_)"), -2, 1),
		min:          r.Float(spec("min", "0", "packets", "average at which early drops begin; 0 is automatic (thresh_)"), 0, 1e9),
		max:          r.Float(spec("max", "0", "packets", "upper threshold; 0 is three times the lower (maxthresh_)"), 0, 1e9),
		oneIn:        r.Float(spec("one_in", "10", "packets", "for each drop at the upper threshold (linterm_)"), 1, 1e9),
		meanSize:     r.Int(spec("mean_size", "500", "bytes", "what counts as one packet (mean_pktsize_)"), 1, trace.MaxPacketSize),
		inBytes:      r.Bool(spec("in_bytes", "true", "", "measure the queue in bytes (queue_in_bytes_)")),
		scalesBySize: r.Bool(spec("scale_by_size", "true", "", "drop larger packets more often (bytes_)")),
		gentle:       r.Bool(spec("gentle", "true", "", "the chance reaches 1 only at twice the upper threshold (gentle_)")),
		waits:        r.Bool(spec("wait", "true", "", "space the drops further apart (wait_)")),
		lenient:      r.Bool(spec("lenient", "true", "", "spare some packets even where the chance is 1 (use_mark_p_)")),
		idleMin:      r.Float(spec("unset_min", "50", "", "lower threshold until a reset, in the queue's unit (thresh_queue_)"), 0, 1e12),
		idleMax:      r.Float(spec("unset_max", "50", "", "upper threshold until a reset (maxthresh_queue_)"), 0, 1e12),
		quirks:       r.Quirks(),
	}
	if c.max > 0 && c.max < c.min {
		r.Warnf("RED's upper threshold, %g, is below its lower one, %g", c.max, c.min)
	}
	if c.quirks {
		r.Warnf("ns-2 does not set up RED on a wireless node: until the node is reset, thresh_ and maxthresh_ do nothing, " +
			"and the queue drops nothing at random (red-unset); ns2.quirks=false gives a working RED")
	}
	return c
}

// The automatic values are those of Floyd, Gummadi and Shenker (2001), for a link of so many packets a second.

func automaticWeight(packetRate float64) float64 { return 1 - math.Exp(-1/packetRate) }

func (c *redConfig) thresholds(packetRate float64) (low, high float64) {
	const fewest, targetDelay = 5, 0.005
	low = cmp.Or(c.min, max(fewest, targetDelay*packetRate/2))
	if c.min == 0 && c.max > 0 {
		low = min(low, c.max/3)
	}
	return low, cmp.Or(c.max, 3*low)
}
