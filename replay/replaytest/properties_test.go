package replaytest_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/aodv"
	"github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace/setting"
)

type complaints struct {
	testing.TB
	text string
}

func (c *complaints) Errorf(format string, args ...any) { c.text += fmt.Sprintf(format, args...) }

type faulty struct {
	protocols.Router
	originate func(protocols.Router, *protocols.Packet)
}

func (f faulty) Originate(p *protocols.Packet) { f.originate(f.Router, p) }

func TestAFaultyProtocolIsFoundOut(t *testing.T) {
	packets := 0 // state that outlives a run
	for want, originate := range map[string]func(protocols.Router, *protocols.Packet){
		"were not delivered, dropped or held": func(r protocols.Router, p *protocols.Packet) {
			if p.Seq != 3 {
				r.Originate(p)
			}
		},
		"two runs differ": func(r protocols.Router, p *protocols.Packet) {
			packets++
			p.Size += int32(packets / 100)
			r.Originate(p)
		},
	} {
		protocol, heard := aodv.Protocol(), &complaints{TB: t}
		protocol.Configure = func(r *setting.Reader) protocols.Factory {
			newRouter := aodv.Protocol().Configure(r)
			return func(node protocols.Node) protocols.Router { return faulty{newRouter(node), originate} }
		}
		if replaytest.CheckProperties(heard, protocol, 1); !strings.Contains(heard.text, want) {
			t.Errorf("got %q, want %s", heard.text, want)
		}
	}
}
