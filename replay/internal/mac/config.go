// Package mac is 802.11's distributed coordination function, frame by frame, as
// ns-2.35's Mac/802_11 behaves. GloMoSim's differs mainly in its receiver, which is in summed.go.
//
// Unlike ns-2 it schedules nothing for a node that merely senses a frame. Such
// a node notes when the frame will end, and works out what followed (NAV, EIFS,
// slots counted down) the next time that anything concerns it.
package mac

import (
	"math"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/simulator"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Sizes in bytes as traces show them, which counts the PLCP header.
const (
	plcpSize = 24
	rtsSize  = 44
	ctsSize  = 38
	ackSize  = 38
)

// Config holds the MAC's settings, and the times that follow from them.
type Config struct {
	DataRate, basicRate             trace.BitRate
	plcp, slot, sifs                trace.Time
	cwMin, cwMax                    int
	shortRetryLimit, longRetryLimit int
	rtsThreshold                    int32

	errorsIn, errorsOut errorModel

	glomosim bool
	// LinkDelay is what the link layer adds to a packet in each direction.
	LinkDelay               trace.Time
	allowance               trace.Time // in every timeout, for the way there and back
	dataOverhead, udpHeader int32      // bytes that a frame adds to its packet

	difs, eifs, rtsTime, ctsTime, ackTime trace.Time
}

// ReadConfig reads the mac.* settings.
func ReadConfig(r *setting.Reader, m simulator.Model) Config {
	spec := func(key, value, unit, help string) setting.Spec { return m.Spec("mac."+key, value, unit, help) }
	r.Choice(spec("type", "802.11", "", "the only MAC that is modelled"), "802.11")
	c := Config{
		DataRate:        r.Rate(spec("data_rate", m.Pick("1Mb", "2Mb"), "", "rate of unicast data (dataRate_)"), 1e3, 1e11),
		basicRate:       r.Rate(spec("basic_rate", m.Pick("1Mb", "2Mb"), "", "rate of broadcasts, RTS, CTS and ACK (basicRate_)"), 1e3, 1e11),
		rtsThreshold:    int32(r.Int(spec("rts_threshold", "0", "bytes", "smallest unicast frame that uses RTS/CTS"), 0, 1e9)),
		cwMin:           r.Int(spec("cw_min", "31", "slots", "first contention window"), 1, 1<<20),
		cwMax:           r.Int(spec("cw_max", "1023", "slots", "largest contention window"), 1, 1<<20),
		shortRetryLimit: r.Int(spec("short_retry_limit", m.Pick("7", "8"), "", "attempts at an RTS, or at DATA without one"), 1, 1000),
		longRetryLimit:  r.Int(spec("long_retry_limit", m.Pick("4", "5"), "", "attempts at DATA after a CTS"), 1, 1000),
		slot:            r.Time(spec("slot_time", "20us", "", "backoff slot"), trace.Microsecond, trace.Second),
		sifs:            r.Time(spec("sifs", "10us", "", "short interframe space"), trace.Microsecond, trace.Second),
		plcp:            r.Time(spec("plcp_time", "192us", "", "preamble and PLCP header"), trace.Microsecond, trace.Second),
	}
	c.errorsIn = readErrorModel(r, "in", "at each receiver (IncomingErrProc)")
	c.errorsOut = readErrorModel(r, "out", "at its sender, and so for all (OutgoingErrProc)")
	if c.cwMax < c.cwMin {
		r.Refuse("mac.cw_max", "%d is below mac.cw_min, %d", c.cwMax, c.cwMin)
	}
	c.LinkDelay, c.allowance, c.dataOverhead = 25*trace.Microsecond, 4*trace.Microsecond, plcpSize+34
	if c.glomosim = m == simulator.GloMoSim; c.glomosim {
		c.LinkDelay, c.allowance, c.dataOverhead, c.udpHeader = 0, c.slot+2*trace.Microsecond, plcpSize+28, 8
		if !r.Given("mac.basic_rate") {
			c.basicRate = c.DataRate
			r.Derive("mac.basic_rate", float64(c.basicRate), "mac.data_rate")
		}
	}
	c.difs = c.sifs + 2*c.slot
	c.rtsTime, c.ctsTime, c.ackTime = c.airtime(rtsSize, c.basicRate), c.airtime(ctsSize, c.basicRate), c.airtime(ackSize, c.basicRate)
	c.eifs = c.sifs + c.difs + c.plcp*ackSize/plcpSize // an ACK sent wholly at the PLCP's rate
	return c
}

// LongestUnicast returns the distance, in metres, beyond which every reply comes too late.
func (c *Config) LongestUnicast() float64 { return 0.3 * float64(c.allowance) / 2 }

func (c *Config) frameSize(p *protocols.Packet) int32 {
	if p.Class == trace.Data && !p.OverTCP {
		return p.Size + c.dataOverhead + c.udpHeader
	}
	return p.Size + c.dataOverhead
}

// UnicastDuration returns the duration field of a unicast DATA frame.
func (c *Config) UnicastDuration() trace.Time { return wholeMicroseconds(c.sifs + c.ackTime) }

func (c *Config) airtime(size int32, rate trace.BitRate) trace.Time {
	return c.plcp + trace.Time(math.Round(8e9*float64(size-plcpSize)/float64(rate)))
}

// wholeMicroseconds rounds as a duration field does.
func wholeMicroseconds(t trace.Time) trace.Time {
	return (t + trace.Microsecond/2) / trace.Microsecond * trace.Microsecond
}
