package infer

import (
	"math"

	"github.com/nsreplay/nsreplay/trace"
)

// wpanBills gathers, from the MAC lines and N lines of an 802.15.4 trace, spans of which all that a node did is known.
type wpanBills struct {
	frameAt, airtime trace.Time // of the last frame that any node sent; airtime is 0 if its size is not shown
	accounts         map[trace.NodeID]*account
	// The spans that end with a frame received: after another frame received, or after one sent.
	afterReceiving, afterSending, afterSilence []bill
}

// account is a node's last known charge.
type account struct {
	left      float64
	paidUntil trace.Time
	sent      trace.Time // the airtime of its own frame, which left does not include
	known     bool
}

// bill is what a node paid for so much time in each state.
type bill struct {
	joules                  float64
	sent, received, between trace.Time
}

func (w *wpanBills) account(node trace.NodeID) *account {
	if w.accounts == nil {
		w.accounts = map[trace.NodeID]*account{}
	}
	if w.accounts[node] == nil {
		w.accounts[node] = &account{}
	}
	return w.accounts[node]
}

// observeSend takes a line that shows the energy before its own frame is paid for.
func (w *wpanBills) observeSend(e *trace.Event) {
	const phyHeader, byteTime = 6, 32 * trace.Microsecond
	previousEnd := w.frameAt + w.airtime
	w.frameAt, w.airtime = e.Time, trace.Time(e.Packet.Size&0xff+phyHeader)*byteTime
	if e.Packet.Size == 0 { // the new format gives no size, but an ACK is told by its time
		if w.airtime = 0; closeTo(e.Time, previousEnd+wpanTurn, flight) && e.Link.EtherType == 0 {
			w.airtime = wpanACKTime
		}
	}
	*w.account(e.Node) = account{float64(e.Energy.Left), e.Time + w.airtime, w.airtime, w.airtime > 0}
}

// observeCharge takes an N line, which follows the frame that was last sent.
func (w *wpanBills) observeCharge(node trace.NodeID, at trace.Time, left float64) {
	a := w.account(node)
	isKnown := w.airtime > 0 && near(at, w.frameAt) && left > 0
	if b := (bill{a.left - left, a.sent, w.airtime, at - a.paidUntil}); isKnown && a.known && b.between >= 0 {
		switch {
		case b.sent > 0 && b.between < longGap:
			w.afterSending = appendSample(w.afterSending, b)
		case b.sent > 0:
		case b.between > 2*b.received && b.between > 20*trace.Millisecond:
			w.afterSilence = appendSample(w.afterSilence, b)
		default:
			w.afterReceiving = appendSample(w.afterReceiving, b)
		}
	}
	*a = account{left: left, paidUntil: max(a.paidUntil, at+w.airtime), known: isKnown}
}

func appendSample(bills []bill, b bill) []bill {
	if len(bills) < enoughSamples {
		return append(bills, b)
	}
	return bills
}

// powers solves for the three draws, each of which depends a little on the others.
// A channel check leaves no line, so a span that hides one is an outlier, which [estimate.value] leaves out.
func (w *wpanBills) powers() powers {
	p := powers{math.NaN(), math.NaN(), math.NaN()}
	for range 6 {
		var idle, receive, transmit estimate
		for _, b := range w.afterReceiving {
			receive.add(b.joules-orZero(p.idle)*b.between.Seconds(), b.received, 0)
		}
		p.receive = receive.value()
		rough := orZero(firstKnown(p.receive, median(receive.watts)))
		for _, b := range w.afterSilence {
			idle.add(b.joules-rough*b.received.Seconds(), b.between, 0)
		}
		p.idle = firstKnown(idle.value(), p.idle, max(0, median(idle.watts)))
		for _, b := range w.afterSending {
			transmit.add(b.joules-rough*b.received.Seconds()-orZero(p.idle)*b.between.Seconds(), b.sent, 0)
		}
		p.transmit = transmit.value()
	}
	return p
}
