package record

import (
	"fmt"
	"strings"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// Print reports a list that node's router has printed.
func (r *Recorder) Print(node protocols.Address, title string, rows [][]any) {
	lines := []string{title}
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			switch value := cell.(type) {
			case protocols.Address:
				cells[i] = fmt.Sprint(r.id(value))
			case trace.Time:
				cells[i] = fmt.Sprintf("%.6f", value.Seconds())
			default:
				cells[i] = fmt.Sprint(value)
			}
		}
		lines = append(lines, strings.Join(cells, "\t"))
	}
	r.report(trace.Event{Time: r.Clock.Now(), Kind: trace.Printed, Node: r.id(node), Text: strings.Join(lines, "\n")})
}

func (r *Recorder) bundle(bundled protocols.Bundled) *trace.Bundle {
	number, messages := bundled.Contents()
	b := &trace.Bundle{Number: number, Messages: make([]trace.BundledMessage, len(messages))}
	for i, m := range messages {
		b.Messages[i] = trace.BundledMessage{Kind: m.Kind, Origin: r.id(m.Origin), Hops: m.Hops, Number: m.Number}
	}
	return b
}
