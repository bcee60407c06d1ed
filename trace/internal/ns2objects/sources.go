package ns2objects

import (
	"cmp"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// mostMessages bounds the messages of a CBR source that are listed one by one.
const mostMessages = 1_000_000

// joinSources makes one flow of all that feeds one TCP sender: an FTP with the steps of them all, and with a step for
// each message of a CBR source. Sources that draw random numbers, or change as they run, are left apart, as a gap.
func (b *Builder) joinSources() {
	seen := map[*agent]bool{}
	for _, first := range b.applications {
		sender := first.agent
		if sender == nil || !sender.isTCP() || seen[sender] {
			continue
		}
		seen[sender] = true
		apps := slices.DeleteFunc(slices.Clone(sender.apps), func(app *application) bool { return !app.used() })
		if len(apps) < 2 {
			continue
		}
		steps, known := b.stepsOf(apps)
		if !known {
			continue
		}
		for _, app := range apps[1:] {
			app.joined = true
			b.nameClassGaps(&app.instance)
		}
		b.nameClassGaps(&apps[0].instance)
		apps[0].instance, apps[0].open.Steps = instance{class: "Application/FTP"}, steps
	}
}

// stepsOf returns what the sources do to their sender, in order of time, if that is known before the run.
func (b *Builder) stepsOf(apps []*application) (steps []trace.Step, known bool) {
	for _, app := range apps {
		switch {
		case len(app.closed)+len(app.changes) > 0:
			return nil, false
		case app.kind() == trace.FTP:
			// How far "produce" goes depends on what the others have supplied.
			if steps = append(steps, app.open.Steps...); app.producesUpTo {
				return nil, false
			}
		case app.kind() == trace.CBR && !app.jitter && app.limit >= noLimit:
			messages, known := app.messages(cmp.Or(b.Until, b.scenario.Duration))
			if !known {
				return nil, false
			}
			steps = append(steps, messages...)
		default:
			return nil, false
		}
	}
	slices.SortStableFunc(steps, func(x, y trace.Step) int { return cmp.Compare(x.At, y.At) })
	return steps, true
}

// messages lists what a steady CBR source offers before end. It must be started and stopped in turn, and never changed.
func (app *application) messages(end trace.Time) (offers []trace.Step, known bool) {
	steps, gap := app.open.Steps, 8*float64(app.open.PacketSize)/float64(app.open.Rate)
	for i, step := range steps {
		if step.Action != [...]trace.Action{trace.Start, trace.Stop}[i%2] || end <= 0 {
			return nil, false
		}
		stop := end
		if i+1 < len(steps) {
			stop = min(end, steps[i+1].At)
		}
		for n := 0.0; step.Action == trace.Start && step.At+trace.Seconds(n*gap) < stop; n++ {
			offers = append(offers, trace.Step{At: step.At + trace.Seconds(n*gap), Action: trace.Offer, PacketSize: app.open.PacketSize})
			if len(offers) > mostMessages {
				return nil, false
			}
		}
	}
	return offers, true
}
