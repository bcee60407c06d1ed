package thrifty

import (
	"os"
	"strings"
	"testing"

	. "github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
)

func TestTheDrainedRelayIsSpared(t *testing.T) {
	events := Diamond(25).Set("energy.initial=100").Battery(1, 0.2).
		Flow(1, 0, 1, 0.1, 40). // uses up most of node 1's battery
		Flow(0, 3, 20, 0.25, 0).
		Run(t, Protocol(), 1)
	Equal(t, "abstaining", events.Fired(abstain).Nodes(), []trace.NodeID{1})
	Equal(t, "relay", events.Routed().At(0).NextHops(), []trace.NodeID{2})
}

func TestTheManualShowsThisCode(t *testing.T) {
	read := func(path string) string {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	page, code := read("../../../docs/own-protocol.md"), read("thrifty.go")+read("thrifty_test.go")
	blocks := strings.Split(page, "```go\n")[1:]
	Equal(t, "blocks", len(blocks), 2)
	for _, block := range blocks {
		if shown, _, _ := strings.Cut(block, "```"); !strings.Contains(code, shown) {
			t.Errorf("the manual shows code that is not here:\n%s", shown)
		}
	}
}
