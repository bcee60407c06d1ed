package cli

import (
	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"

	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/analyze/tables"
)

// stepsPerRun is the resolution of the progress bar.
const stepsPerRun = 1000

// progressBar is a bar over several runs.
type progressBar struct {
	container *mpb.Progress
	bar       *mpb.Bar
	finished  bool
}

// watcher shows a command's messages and, on a terminal, a bar below them.
func (c console) watcher(command string) sweep.Watcher {
	var shown *progressBar
	w := sweep.Watcher{Say: func(message string) {
		above := c
		if shown != nil && !shown.finished {
			above.stderr = shown.container
		}
		above.say(command, message)
	}}
	if isTerminal(c.stderr) {
		w.Begin = func(runs int) sweep.Progress {
			shown = c.newProgressBar(runs)
			return shown
		}
	}
	return w
}

func (c console) newProgressBar(runs int) *progressBar {
	container := mpb.New(mpb.WithOutput(c.stderr), mpb.WithWidth(40))
	return &progressBar{container: container, bar: container.AddBar(int64(runs)*stepsPerRun, mpb.BarRemoveOnComplete(),
		mpb.PrependDecorators(decor.Name("replaying "+tables.Plural(runs, "run"))),
		mpb.AppendDecorators(decor.NewPercentage("%d"), decor.Name(", "), decor.AverageETA(decor.ET_STYLE_GO), decor.Name(" left")))}
}

func (p *progressBar) Follow() func(share float64) {
	shown := 0
	return func(share float64) {
		if steps := int(share * stepsPerRun); steps > shown {
			p.bar.IncrBy(steps - shown)
			shown = steps
		}
	}
}

func (p *progressBar) Finish() {
	p.bar.Abort(true)
	p.container.Wait()
	p.finished = true
}
