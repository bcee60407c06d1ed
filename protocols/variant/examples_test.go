package variant_test

import (
	"math"
	"testing"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/aodv"
	"github.com/nsreplay/nsreplay/protocols/aomdv"
	"github.com/nsreplay/nsreplay/protocols/variant"
	. "github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
)

// These three variants use only what any module can import.

// fullest is AODV that picks the route whose weakest battery is fullest.
func fullest() protocols.Protocol {
	return aodv.Variant(variant.Spec{Name: "fullest", ReadsBattery: true, Configure: func(s *variant.Settings) func(protocols.Node) variant.Hooks {
		wait := s.Time("wait", "50ms", "how long a target collects the copies of a request")
		return func(node protocols.Node) variant.Hooks {
			return variant.Hooks{
				OnlyTargetAnswers: true,
				Collect:           variant.Collection{Wait: wait},
				Extend: func(p *protocols.Packet, _ variant.Cause) variant.Decision {
					p.Header.Extension = trace.Joules(math.Inf(1))
					p.Size += 4
					return variant.Decision{}
				},
				Relay: func(p *protocols.Packet) variant.Decision {
					left, _ := node.Battery()
					p.Header.Extension = min(left, p.Header.Extension.(trace.Joules))
					return variant.Decision{}
				},
				Rank: func(p *protocols.Packet) float64 { return float64(p.Header.Extension.(trace.Joules)) },
			}
		}
	}})
}

var profiles = []string{"aodv.profile=ns2", "aodv.profile=glomosim"}

// twoWays joins node 0 to node 5 through 1 and 2 above, and through 3 and 4 below.
func twoWays() *Network {
	return New(8, XY{100, 500}, XY{280, 640}, XY{500, 640}, XY{280, 360}, XY{500, 360}, XY{680, 500})
}

func TestAODVPicksTheRouteWhoseWeakestBatteryIsFullest(t *testing.T) {
	for _, profile := range profiles {
		for seed := range int64(4) {
			// The way through the fullest battery has the emptiest too.
			upper := twoWays().Set(profile, "energy.initial=50").Battery(3, 900).Battery(4, 20).Flow(0, 5, 1, 0.5, 0).Run(t, fullest(), seed)
			lower := twoWays().Set(profile, "energy.initial=50").Battery(1, 20).Battery(2, 900).Flow(0, 5, 1, 0.5, 0).Run(t, fullest(), seed)
			Equal(t, profile+": the upper way", upper.Routed().Nodes(), []trace.NodeID{0, 1, 2})
			Equal(t, profile+": the lower way", lower.Routed().Nodes(), []trace.NodeID{0, 3, 4})
		}
	}
}

// strong is AODV that ignores requests heard below a signal threshold.
func strong() protocols.Protocol {
	return aodv.Variant(variant.Spec{Name: "strong", Configure: func(s *variant.Settings) func(protocols.Node) variant.Hooks {
		threshold := s.Power("threshold", "-60dBm", "the weakest request that is heeded")
		ignoring := s.Mechanism("ignoring", "a weaker request is ignored")
		return func(node protocols.Node) variant.Hooks {
			return variant.Hooks{Admit: func(p *protocols.Packet) bool {
				if ignoring.On && p.Header.Message == trace.Request && node.Signal() < threshold {
					ignoring.Fired(node)
					return false
				}
				return true
			}}
		}
	}})
}

// -60 dBm is heard at about 194 m.
func TestAODVIgnoresWeakRequests(t *testing.T) {
	for _, profile := range profiles {
		for setting, want := range map[string][]trace.NodeID{"strong.ignoring=on": {0, 1}, "strong.ignoring=off": {0}} {
			events := New(5, XY{100, 100}, XY{220, 100}, XY{340, 100}).Set(profile, setting).Flow(0, 2, 1, 0.5, 6).Run(t, strong(), 1)
			Equal(t, profile+", "+setting+": senders", events.Routed().Nodes(), want)
			Equal(t, "delivered", len(events.Delivered()), 6)
		}
	}
}

// spreading is AOMDV that spreads data over its paths, the more to one the shorter its first relay's queue is.
func spreading() protocols.Protocol {
	return aomdv.Variant(variant.Spec{Name: "spreading", Configure: func(*variant.Settings) func(protocols.Node) variant.Hooks {
		return func(node protocols.Node) variant.Hooks {
			queues := map[protocols.Address]int{} // of the neighbours, as they last said
			return variant.Hooks{
				Extend: func(p *protocols.Packet, _ variant.Cause) variant.Decision {
					p.Size += 2
					p.Header.Extension, _ = node.QueueLength()
					return variant.Decision{}
				},
				Relay: func(p *protocols.Packet) variant.Decision {
					p.Header.Extension, _ = node.QueueLength()
					return variant.Decision{}
				},
				Admit: func(p *protocols.Packet) bool {
					queues[p.PreviousHop], _ = p.Header.Extension.(int)
					return true
				},
				Choose: func(_ *protocols.Packet, routes []variant.Route) (chosen int) {
					total := 0.0
					for i, route := range routes {
						weight := 1 / float64(1+queues[route.NextHop])
						total += weight
						if node.Random()*total < weight {
							chosen = i
						}
					}
					return chosen
				},
			}
		}
	}})
}

func TestAOMDVSpreadsDataByQueueLength(t *testing.T) {
	shareOfUpper := func(n *Network) float64 {
		sent := n.Flow(0, 3, 1, 0.1, 0).Run(t, spreading(), 1).Routed().At(0).Between(8, 40)
		return float64(len(sent.Where(func(e *trace.Event) bool { return e.Packet.NextHop == 1 }))) / float64(len(sent))
	}
	// A flow of its own to a node beyond it keeps one relay's queue full.
	Near(t, "with both idle", shareOfUpper(Diamond(40)), 0.5, 0.1)
	Within(t, "with the upper busy", shareOfUpper(Diamond(40).Add(XY{300, 800}).Flow(1, 4, 4, 0.006, 0)), 0, 0.2)
	Within(t, "with the lower busy", shareOfUpper(Diamond(40).Add(XY{300, 200}).Flow(2, 4, 4, 0.006, 0)), 0.8, 1)
}

func TestEachDoesWhatEveryProtocolMust(t *testing.T) {
	for _, protocol := range []protocols.Protocol{fullest(), strong(), spreading()} {
		for seed := range int64(6) {
			CheckProperties(t, protocol, seed)
		}
	}
}
