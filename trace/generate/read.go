package generate

import (
	"slices"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Section begins each key that [Read] reads.
const Section = "generate."

// Read returns the Spec that r's generate.* keys describe. Every key has a default, and all are
// declared whatever the choices. Check r.Err before using the result, and show r.Warnings.
func Read(r *setting.Reader) Spec {
	spec := Spec{
		Nodes: r.Int(key("nodes", "50", "", "the number of nodes"), 1, trace.MaxNodes),
		Area: Area{
			Width:  r.Float(key("width", "1000", "m", "the area's extent in x"), 0, trace.MaxCoordinate),
			Height: r.Float(key("height", "1000", "m", "the area's extent in y"), 0, trace.MaxCoordinate),
		},
		Duration:  r.Time(key("duration", "200", "s", "simulated time"), 0, trace.MaxDuration),
		Placement: Placement(choose(r, key("placement", "uniform", "", "where nodes start"), "uniform", "grid", "cells")),
	}
	spec.Movement = readMovement(r)
	spec.Traffic = readTraffic(r, spec)
	if r.Err() != nil { // a default stands in for a bad value, and could be blamed for more
		return spec
	}
	if fault := spec.check(); fault != nil {
		r.Refuse(Section+fault.name, "%s", fault.cause)
	} else if t := spec.Traffic; t.Flows > 0 && t.LastStart >= spec.Duration {
		r.Warnf("flows start as late as %v, but the run ends at %v, so some may send nothing", t.LastStart, spec.Duration)
	}
	return spec
}

func key(name, byDefault, unit, help string) setting.Spec {
	return setting.Spec{Key: Section + name, Default: byDefault, Unit: unit, Source: setting.Assumed, Help: help}
}

// choose returns the index of the choice.
func choose(r *setting.Reader, s setting.Spec, choices ...string) int {
	return slices.Index(choices, r.Choice(s, choices...))
}

func warnOfUnused(r *setting.Reader, choice string, names ...string) {
	for _, name := range names {
		if r.Given(Section + name) {
			r.Warnf("%s%s has no effect on %s", Section, name, choice)
		}
	}
}

func readMovement(r *setting.Reader) Movement {
	model := r.Choice(key("movement", "waypoint", "", "how nodes move"), "waypoint", "direction", "manhattan", "gauss-markov", "static")
	trips := Waypoint{
		MinSpeed: r.Float(key("min_speed", "1", "m/s", "the lowest speed"), 0, maxSpeed),
		MaxSpeed: r.Float(key("max_speed", "20", "m/s", "the highest speed; at 0, nodes stand still"), 0, maxSpeed),
		Pause:    r.Time(key("pause", "0", "s", "the rest after each trip"), 0, trace.MaxDuration),
		Start:    Start(choose(r, key("start", "steady", "", "nodes set out at once, pause first as in ns-2, or are in the steady state"), "moving", "classic", "steady")),
	}
	if speed := r.Float(key("speed", "", "m/s", "one speed for every trip, in place of the lowest and highest"), 0, maxSpeed); r.Given(Section + "speed") {
		trips.MinSpeed, trips.MaxSpeed = speed, speed
		warnOfUnused(r, "movement at one speed", "min_speed", "max_speed")
		r.Derive(Section+"min_speed", speed, Section+"speed")
		r.Derive(Section+"max_speed", speed, Section+"speed")
	}
	streets := Manhattan{
		Waypoint: trips,
		BlocksX:  r.Int(key("blocks_x", "5", "", "for manhattan: blocks along x"), 1, maxBlocks),
		BlocksY:  r.Int(key("blocks_y", "5", "", "for manhattan: blocks along y"), 1, maxBlocks),
		Turn:     r.Float(key("turn", "0.5", "", "for manhattan: the chance of turning where four streets meet"), 0, 1),
	}
	drift := GaussMarkov{
		MinSpeed: trips.MinSpeed, MaxSpeed: trips.MaxSpeed,
		Memory: r.Float(key("memory", "0.75", "", "for gauss-markov: the correlation from one step to the next"), 0, 1),
		Swerve: r.Float(key("swerve", "45", "degrees", "for gauss-markov: the heading's standard deviation"), 0, maxSwerve),
		Step:   r.Time(key("step", "1", "s", "for gauss-markov: the time between changes"), minStep, trace.MaxDuration),
	}
	unused := func(names ...string) { warnOfUnused(r, model+" movement", names...) }
	if model != "manhattan" {
		unused("blocks_x", "blocks_y", "turn")
	}
	if model != "gauss-markov" {
		unused("memory", "swerve", "step")
	}
	switch model {
	case "direction":
		return Direction{trips}
	case "manhattan":
		return streets
	case "gauss-markov":
		unused("pause", "start")
		return drift
	case "static":
		unused("min_speed", "max_speed", "speed", "pause", "start")
		return nil
	}
	return trips
}

func readTraffic(r *setting.Reader, spec Spec) Traffic {
	t := Traffic{
		Flows:      r.Int(key("flows", "10", "", "the number of flows"), 0, maxFlows),
		FTP:        r.Choice(key("traffic", "cbr", "", "what each flow sends"), "cbr", "ftp") == "ftp",
		PacketSize: r.Int(key("packet_size", "512", "bytes", "the payload of a packet"), 1, trace.MaxPacketSize),
		PacketRate: r.Float(key("packet_rate", "4", "", "for cbr: packets per second"), 0, maxRate),
		Jitter:     r.Bool(key("jitter", "on", "", "for cbr: scale each gap by a draw from 0.5 to 1.5 (on, off)")),
		FirstStart: r.Time(key("first_start", "0", "s", "the earliest start of a flow"), 0, trace.MaxDuration),
		LastStart:  r.Time(key("last_start", "", "s", "the latest start of a flow; by default, a tenth of the way from the earliest to the end"), 0, trace.MaxDuration),
		Stop:       r.Time(key("stop", "", "s", "when all flows stop; by default, never"), trace.Nanosecond, trace.MaxDuration),
		Ring:       r.Choice(key("pairs", "random", "", "who sends to whom; in a ring, node 0 sends to 1, 1 to 2, and so on"), "random", "ring") == "ring",
	}
	if !r.Given(Section+"flows") && t.Ring {
		t.Flows = min(spec.Nodes, pairs(spec.Nodes))
		r.Derive(Section+"flows", float64(t.Flows), Section+"nodes")
	}
	if !r.Given(Section+"flows") && t.Flows > pairs(spec.Nodes) {
		t.Flows = pairs(spec.Nodes)
		r.Derive(Section+"flows", float64(t.Flows), Section+"nodes")
	}
	if !r.Given(Section + "last_start") {
		t.LastStart = t.FirstStart + max(0, spec.Duration-t.FirstStart)/10
		r.Derive(Section+"last_start", t.LastStart.Seconds(), Section+"duration")
	}
	if t.FTP {
		warnOfUnused(r, "ftp traffic", "packet_rate", "jitter")
	}
	return t
}
