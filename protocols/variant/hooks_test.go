package variant_test

import (
	"fmt"
	"reflect"
	"testing"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/aodv"
	"github.com/nsreplay/nsreplay/protocols/aomdv"
	"github.com/nsreplay/nsreplay/protocols/variant"
	. "github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
)

// base runs a network under some hooks.
type base func(n *Network, hooks func(protocols.Node) variant.Hooks) Events

func forEachBase(t *testing.T, test func(t *testing.T, run base)) {
	for name, vary := range map[string]func(variant.Spec) protocols.Protocol{"aodv.profile=ns2": aodv.Variant, "aodv.profile=glomosim": aodv.Variant, "aomdv.link_feedback=on": aomdv.Variant} {
		t.Run(name, func(t *testing.T) {
			test(t, func(n *Network, hooks func(protocols.Node) variant.Hooks) Events {
				spec := variant.Spec{Name: "test", Configure: func(*variant.Settings) func(protocols.Node) variant.Hooks { return hooks }}
				return n.Set(name).Run(t, vary(spec), 1)
			})
		})
	}
}

func everywhere(hooks variant.Hooks) func(protocols.Node) variant.Hooks {
	return func(protocols.Node) variant.Hooks { return hooks }
}

func chain() *Network { return Chain(6, 3).Flow(0, 2, 1, 0.5, 4) }

func TestHooksThatChangeNothingChangeNoEvent(t *testing.T) {
	yes := func(*protocols.Packet) bool { return true }
	idle := variant.Hooks{
		Extend: func(*protocols.Packet, variant.Cause) variant.Decision { return variant.Decision{} },
		Relay:  func(*protocols.Packet) variant.Decision { return variant.Decision{} },
		Choose: func(*protocols.Packet, []variant.Route) int { return variant.NoChoice },
		Admit:  yes, Data: yes, Delivered: func(*protocols.Packet) {}, Broken: func(protocols.Address) {},
	}
	forEachBase(t, func(t *testing.T, run base) {
		network := func() *Network {
			return Diamond(12).Flow(0, 3, 1, 0.2, 0).Flow(3, 0, 2, 0.3, 0).Leave(1, 4).Leave(2, 9)
		}
		if !reflect.DeepEqual(run(network(), everywhere(idle)), run(network(), everywhere(variant.Hooks{}))) {
			t.Error("the events differ")
		}
	})
}

func TestEachMessageCanBeRefusedOrDelayedAtEachPlace(t *testing.T) {
	forEachBase(t, func(t *testing.T, run base) {
		const delay = 20 * trace.Millisecond
		usual := run(chain(), everywhere(variant.Hooks{})).Delivered().Times()[0]
		for _, message := range []trace.Message{trace.Request, trace.Reply} {
			deciding := func(decision variant.Decision) map[string]variant.Hooks {
				decide := func(p *protocols.Packet) variant.Decision {
					if p.Header.Message == message {
						return decision
					}
					return variant.Decision{}
				}
				return map[string]variant.Hooks{
					"Extend": {Extend: func(p *protocols.Packet, _ variant.Cause) variant.Decision { return decide(p) }},
					"Relay":  {Relay: decide, OnlyTargetAnswers: true},
				}
			}
			refusing := deciding(variant.Decision{Refuse: true})
			refusing["Admit"] = variant.Hooks{Admit: func(p *protocols.Packet) bool { return p.Header.Message != message }}
			for name, hooks := range refusing {
				Equal(t, fmt.Sprint("delivered if ", name, " refuses ", message), len(run(chain(), everywhere(hooks)).Delivered()), 0)
			}
			for name, hooks := range deciding(variant.Decision{Delay: delay}) {
				later := run(chain(), everywhere(hooks)).Delivered().Times()[0] - usual
				Near(t, fmt.Sprint("the wait if ", name, " delays ", message), later, delay.Seconds(), 0.002)
			}
		}
	})
}

func TestAReplyCarriesWhatItsRequestGathered(t *testing.T) {
	forEachBase(t, func(t *testing.T, run base) {
		var heard any
		run(chain(), func(node protocols.Node) variant.Hooks {
			return variant.Hooks{
				Extend: func(p *protocols.Packet, cause variant.Cause) variant.Decision {
					p.Header.Extension = fmt.Sprint(node.Address())
					if cause.Request != nil {
						p.Header.Extension = fmt.Sprint(cause.Request.Header.Extension, " answered by ", node.Address())
					}
					return variant.Decision{}
				},
				Relay: func(p *protocols.Packet) variant.Decision {
					p.Header.Extension = fmt.Sprint(p.Header.Extension, " via ", node.Address())
					return variant.Decision{}
				},
				Admit: func(p *protocols.Packet) bool {
					if node.Address() == 0 && p.Header.Message == trace.Reply {
						heard = p.Header.Extension
					}
					return true
				},
			}
		})
		Equal(t, "the reply", heard, any("0 via 1 answered by 2 via 1"))
	})
}

func TestDataCanBeSeenAndDropped(t *testing.T) {
	forEachBase(t, func(t *testing.T, run base) {
		var arrived []int32
		events := run(chain(), func(node protocols.Node) variant.Hooks {
			return variant.Hooks{
				Data:      func(p *protocols.Packet) bool { return p.Seq != int32(node.Address()) },
				Delivered: func(p *protocols.Packet) { arrived = append(arrived, p.Seq) },
			}
		})
		Equal(t, "dropped at", events.Dropped(trace.Refused).Nodes(), []trace.NodeID{0, 1})
		Equal(t, "arrived", arrived, []int32{2, 3})
	})
}

func TestATargetCollectsCopiesAndIsToldOfBreaks(t *testing.T) {
	forEachBase(t, func(t *testing.T, run base) {
		for _, favourite := range []protocols.Address{1, 2} {
			var order, broken []protocols.Address
			events := run(Diamond(6).Flow(0, 3, 1, 0.25, 0).Leave(3, 4), func(node protocols.Node) variant.Hooks {
				return variant.Hooks{
					Rank: func(p *protocols.Packet) float64 { return map[protocols.Address]float64{favourite: 1}[p.PreviousHop] },
					Collect: variant.Collection{Wait: 40 * trace.Millisecond, Done: func(copies []protocols.Packet) int {
						for _, p := range copies {
							order = append(order, p.PreviousHop)
						}
						return 1
					}},
					Broken: func(destination protocols.Address) { broken = append(broken, destination) },
				}
			})
			Equal(t, "the copies", order, []protocols.Address{favourite, 3 - favourite})
			Equal(t, "the relay", events.Routed().At(0).NextHops(), []trace.NodeID{trace.NodeID(favourite)})
			Equal(t, "the first break", broken[:min(1, len(broken))], []protocols.Address{3})
		}
	})
}

func TestANodeKnowsItsPlaceItsSignalAndChance(t *testing.T) {
	forEachBase(t, func(t *testing.T, run base) {
		var place trace.Position
		var signal trace.Watts
		sum, draws := 0.0, 0
		events := run(Chain(60, 2).Jump(1, 20, XY{250, 500}).Flow(0, 1, 1, 0.1, 0), func(node protocols.Node) variant.Hooks {
			return variant.Hooks{Delivered: func(*protocols.Packet) {
				place, signal = node.Position(), node.Signal()
				sum += node.Random()
				draws++
			}}
		})
		const twoRayAt150m = 0.28183815 * 1.5 * 1.5 * 1.5 * 1.5 / (150 * 150 * 150 * 150)
		Equal(t, "the place", place, trace.Position{X: 250, Y: 500})
		Near(t, "the signal", float64(signal)/twoRayAt150m, 1, 1e-6)
		Near(t, "the mean draw", sum/float64(draws), 0.5, 0.04)
		Equal(t, "the times without the draws", run(Chain(60, 2).Jump(1, 20, XY{250, 500}).Flow(0, 1, 1, 0.1, 0), everywhere(variant.Hooks{})).Times(), events.Times())
	})
}
