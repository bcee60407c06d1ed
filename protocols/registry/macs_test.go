package registry_test

import (
	"flag"
	"fmt"
	"testing"

	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
)

var macSeeds = flag.Int64("mac-seeds", 1, "scenarios for each protocol on each MAC, with ns-2's quirks and without")

// The MACs, queues and variants of TCP are the choices of their settings, so a new one is tried as soon as it can be set.
func TestWhatEveryProtocolMustDoOnEveryMAC(t *testing.T) {
	settings := replay.Settings(nil)
	queues, variants := settings.Choices("queue.type"), settings.Choices("tcp.variant")
	for _, mac := range settings.Choices("mac.type") {
		var seed int64
		for range *macSeeds {
			for _, protocol := range registry.All() {
				for _, quirks := range []string{"true", "false"} {
					seed++
					network := replaytest.Harsh(t, seed).Set("radio.model=ns2", "mac.type="+mac, "ns2.quirks="+quirks,
						"queue.type="+queues[int(seed/2)%len(queues)], "tcp.variant="+variants[int(seed)%len(variants)])
					network.Duration = 20 * trace.Second
					if mac == "802.11ext" { // whose own range would make every route one hop
						network = network.Set("radio.range=250")
					}
					delete(network.Settings, "mac.rts_threshold") // which not every MAC has
					seed := seed
					t.Run(fmt.Sprintf("%s/%s/quirks=%s/%d", mac, protocol.Name, quirks, seed), func(t *testing.T) {
						t.Parallel()
						network.CheckProperties(t, protocol, seed)
					})
				}
			}
		}
	}
}
