package record

import "github.com/nsreplay/nsreplay/trace"

// Quirk counts one occasion on which a bug of ns-2 acted, or on which ns-2 would have stopped.
func (r *Recorder) Quirk(quirk trace.Quirk) {
	for i := range r.quirks {
		if r.quirks[i].Name == quirk.Name {
			r.quirks[i].Count++
			return
		}
	}
	r.quirks = append(r.quirks, trace.QuirkCount{Quirk: quirk, Count: 1})
}

// ReportQuirks reports the counts when the run has ended, in the order in which the quirks first acted.
func (r *Recorder) ReportQuirks() {
	for i := range r.quirks {
		r.report(trace.Event{Time: r.Clock.Now(), Kind: trace.Quirked, Node: trace.NoNode, Quirk: &r.quirks[i]})
	}
}
