package ns2_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/ns2"
)

// The tails are those of ns-2.35 with the UM-OLSR patch.
const (
	oldOLSR = "s 5.069841582 _3_ RTR  --- 33 OLSR 84 [0 0 0 0] ------- [3:255 -1:255 32 0] [2 3 [TC 3 0 3][HELLO 3 0 4]]\n"
	newOLSR = "s -t 5.069841582 -Hs 3 -Hd -1 -Ni 3 -Nx 700.00 -Ny 500.00 -Nz 0.00 -Ne -1.000000 -Nl RTR -Nw --- " +
		"-Ma 0 -Md 0 -Ms 0 -Mt 0 -Is 3.255 -Id -1.255 -It OLSR -Il 84 -If 0 -Ii 33 -Iv 32 " +
		"-P olsr -Pn 2 -Ps 3 [-Pt TC -Po 3 -Ph 0 -Pms 3] [-Pt HELLO -Po 3 -Ph 0 -Pms 4] \n"
)

func readOneLine(t *testing.T, line string) *trace.Event {
	t.Helper()
	reader := ns2.NewReader(strings.NewReader(line), "olsr.tr")
	if !reader.Scan() {
		t.Fatalf("%q: %v", line, reader.Err())
	}
	return reader.Event()
}

func TestOLSRsLinesAreReadAndWrittenBack(t *testing.T) {
	want := &trace.Bundle{Number: 3, Messages: []trace.BundledMessage{
		{Kind: "TC", Origin: 3, Number: 3}, {Kind: "HELLO", Origin: 3, Number: 4},
	}}
	for _, line := range []string{oldOLSR, newOLSR} {
		for _, variant := range []string{
			line, strings.Replace(line, "OLSR", "undefined", 1), strings.TrimSpace(line) + "\r\n", strings.TrimSpace(line),
		} {
			e := readOneLine(t, variant)
			if e.Packet.Type != "OLSR" || e.Packet.Class != trace.Control || !reflect.DeepEqual(e.Route.Bundle, want) {
				t.Errorf("%q: got %+v and %+v", variant, e.Packet, e.Route.Bundle)
			}
			var text strings.Builder
			writer := ns2.NewWriter(&text, ns2.WriterOptions{NewFormat: line == newOLSR})
			writer.Record(e)
			if err := writer.Flush(); err != nil || text.String() != line {
				t.Errorf("%q is written as %q (%v)", variant, text.String(), err)
			}
		}
	}
}

func TestAnUnnamedPacketWithAnotherTailIsNotOLSRs(t *testing.T) {
	start, _, _ := strings.Cut(strings.Replace(oldOLSR, "OLSR", "undefined", 1), "[2 3 ")
	for _, tail := range []string{"", "[0x1 1 [3 2] 4.000000] (HELLO)", "[2 3 [TC 3 0 3]]", "[0 3 ]", "[1 3 [TC 3 256 3]]"} {
		if e := readOneLine(t, start+tail+"\n"); e.Packet.Type != "undefined" || e.Route.Bundle != nil {
			t.Errorf("%q: got %s with %+v", tail, e.Packet.Type, e.Route.Bundle)
		}
	}
}
