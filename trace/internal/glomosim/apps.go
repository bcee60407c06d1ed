package glomosim

import (
	"cmp"
	"io"
	"math"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/mobility"
)

// The lines of app.conf that are modelled, and what follows the word in each.
var appForms = map[string]struct {
	fields int
	form   string
}{
	"CBR":         {7, "SOURCE DESTINATION ITEMS BYTES INTERVAL START END"},
	"FTP":         {4, "SOURCE DESTINATION ITEMS START"},
	"FTP/GENERIC": {6, "SOURCE DESTINATION ITEMS BYTES START END"},
}

const (
	// ftpItemSize stands in for the sizes that GloMoSim draws from tcplib's table.
	ftpItemSize = 10_000
	// Assumed for GloMoSim's TCP: the bytes of data in a segment, and the segments in a window.
	tcpSegmentSize, tcpWindow = 512, 32
)

func readApps(r io.Reader, name string, n *notes) ([]trace.Flow, error) {
	var flows []trace.Flow
	ports := mobility.Ports{}
	err := eachRecord(r, name, func(line record) error {
		word := line.fields[0]
		form, modelled := appForms[word]
		switch {
		case word == "TELNET" || word == "HTTP" || word == "HTTPD":
			n.add(line.origin, "%s is not modelled, so this traffic is left out", word)
			return nil
		case !modelled && (len(line.fields) < 3 || !startsWithDigit(line.fields[1]) || !startsWithDigit(line.fields[2])):
			n.add(line.origin, strayText, strings.Join(line.fields, " "))
			return nil
		case !modelled:
			return line.origin.Errorf("%.40q is not one of GloMoSim's applications: CBR, FTP, FTP/GENERIC, TELNET, HTTP, HTTPD", word)
		case len(line.fields) <= form.fields:
			return line.origin.Errorf("expected %s %s", word, form.form)
		}
		if address, err := parseNumber(line.fields[2]); err == nil && groupKind(address) != "" {
			n.add(line.origin, "%s is a %s address, and %[2]s is not modelled, so this traffic is left out",
				line.fields[2], groupKind(address))
			return nil
		}
		p := appParser{line: line, notes: n}
		flow := p.flow(ports)
		if p.err != nil {
			return line.origin.Errorf("%v (the form is %s %s)", p.err, word, form.form)
		}
		flows = append(flows, flow)
		return nil
	})
	return flows, err
}

// groupKind returns "multicast" or "broadcast" for such an IP address, which may be written with a sign, or else nothing.
func groupKind(address float64) string {
	const addresses, firstMulticast, firstReserved = 1 << 32, 224 << 24, 240 << 24
	if address < 0 {
		address += addresses
	}
	switch {
	case address >= firstMulticast && address < firstReserved:
		return "multicast"
	case address == addresses-1:
		return "broadcast"
	}
	return ""
}

// appParser reads a line's fields in turn, and keeps the first error.
type appParser struct {
	line  record
	next  int
	notes *notes
	err   error
}

func (p *appParser) count(low, high int) int {
	p.next++
	value, err := parseCount(p.line.fields[p.next], low, high)
	p.err = cmp.Or(p.err, err)
	return value
}

func (p *appParser) time() trace.Time {
	p.next++
	value, err := parseTime(p.line.fields[p.next], p.line.origin, p.notes)
	p.err = cmp.Or(p.err, err)
	return value
}

func (p *appParser) check(holds bool, cause string) {
	if !holds && p.err == nil {
		p.err = &trace.InputError{Cause: cause}
	}
}

func (p *appParser) flow(ports mobility.Ports) trace.Flow {
	f := trace.Flow{Origin: p.line.origin}
	f.Source = ports.Next(trace.NodeID(p.count(0, math.MaxInt32)))
	f.Destination = ports.Next(trace.NodeID(p.count(0, math.MaxInt32)))
	p.check(f.Source.Node != f.Destination.Node, "the source and the destination are the same node")
	items, size := p.count(0, math.MaxInt32), ftpItemSize
	word := p.line.fields[0]
	switch {
	case word != "FTP":
		size = p.count(1, trace.MaxPacketSize)
	case items > 0:
		p.notes.add(p.line.origin, "GloMoSim draws the size of each FTP item; here each has %d bytes", ftpItemSize)
	default:
		p.notes.add(p.line.origin, "GloMoSim draws the number and sizes of these FTP items; here the transfer goes on to the end")
	}
	if word == "CBR" {
		interval := p.time()
		p.check(interval > 0, "the interval must be above 0")
		f.Kind, f.PacketType, f.PacketSize, f.MaxPackets = trace.CBR, "cbr", size, items
		f.Rate = trace.BitRate(8 * float64(size) / interval.Seconds())
	} else {
		f.Kind, f.PacketType, f.PacketSize, f.SegmentSize = trace.FTP, "tcp", tcpSegmentSize, tcpSegmentSize
		f.TCP = &trace.TCP{Variant: trace.Reno, Window: tcpWindow, InitialWindow: 1, DelayedAck: 100 * trace.Millisecond}
		p.notes.add(trace.Origin{File: p.line.origin.File}, "GloMoSim's TCP is stood in for by ns-2's Reno, with delayed acks, "+
			"segments of %d bytes and a window of %d", tcpSegmentSize, tcpWindow)
		f.MaxPackets = (items*size + tcpSegmentSize - 1) / tcpSegmentSize
	}
	start := p.time()
	f.Steps = []trace.Step{{At: start, Action: trace.Start}}
	if word != "FTP" {
		if end := p.time(); end > 0 {
			p.check(end > start, "the end is not after the start")
			f.Steps = append(f.Steps, trace.Step{At: end, Action: trace.Stop})
		}
	}
	return f
}
