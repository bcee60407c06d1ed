package load

import (
	"regexp"

	"github.com/nsreplay/nsreplay/trace/internal/lazy"
)

// foreignFormats are the outputs of other simulators that people may take for ns-2's or GloMoSim's.
var foreignFormats = []struct {
	name    string
	pattern func() *regexp.Regexp
}{
	{"a statistics file of QualNet or EXata", lazy.Pattern(`(?m)^ *\d+ *,[^,\n]*,[^,\n]*,[^,\n]*,[^,\n]*,[^,=\n]+= *-?\d`)},
	{"an ASCII trace of ns-3", lazy.Pattern(`(?m)^[-+rtd] +[\d.e+-]+ +(/NodeList/\d|ns3::|\w+Mbps +(/NodeList/\d|ns3::))`)},
	{"a mobility trace of ns-3", lazy.Pattern(`(?m)^now=\S+ node=\d+ pos=`)},
	{"the output of ns-3's FlowMonitor", lazy.Pattern(`(?m)^\s*<FlowMonitor>`)},
	{"an animation file of ns-3", lazy.Pattern(`(?m)^\s*<anim ver="netanim`)},
}

// pcapMagics begin a packet capture, in either byte order.
var pcapMagics = []string{"\xd4\xc3\xb2\xa1", "\xa1\xb2\xc3\xd4", "\x4d\x3c\xb2\xa1", "\xa1\xb2\x3c\x4d"}

// foreignFormat names the format of a file that begins with head, if it is another simulator's.
func foreignFormat(head []byte) string {
	for _, magic := range pcapMagics {
		if len(head) >= len(magic) && string(head[:len(magic)]) == magic {
			return "a pcap file, as ns-3 writes them"
		}
	}
	for _, format := range foreignFormats {
		if format.pattern().Match(head) {
			return format.name
		}
	}
	return ""
}
