package glomosimout

import (
	"fmt"
	"math"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/convert/internal/export"
	"github.com/nsreplay/nsreplay/trace/internal/literal"
)

const (
	granularity = 0.5 // metres in each of GloMoSim's steps
	lastLeg     = 2.0 // metres that are safely more than one step
)

func point(p trace.Position) string {
	metres := func(x float64) string { return literal.Number(math.Round(x*1e6) / 1e6) }
	return fmt.Sprintf("(%s, %s, %s)", metres(p.X), metres(p.Y), metres(p.Z))
}

func writeWaypoint(file *export.File, node int, w export.Waypoint) {
	file.Linef("%d %s %s", node, seconds(w.At), point(w.Position))
}

func placement(j *export.Job) *export.File {
	file := export.NewFile("nodes.input", "#", "Where each node starts.")
	for i, node := range j.Nodes {
		file.Linef("%d 0 %s", i, point(node.Start))
	}
	return file
}

func mobility(j *export.Job) (file *export.File, moving bool) {
	file = export.NewFile("mobility.in", "#", "Where each node has arrived by each time.")
	for node, path := range j.Paths() {
		if len(path) == 1 {
			continue
		}
		moving = true
		for _, w := range path[1:] {
			writeWaypoint(file, node, w)
		}
		last, before := path[len(path)-1], path[len(path)-2]
		if before.Z = last.Z; before.Distance(last.Position) >= lastLeg {
			continue
		}
		file.Commentf("GloMoSim crashes if a node's last leg is one step or less, so one follows after the end of the run.")
		last.At = j.Duration + trace.Second
		writeWaypoint(file, node, last)
		last.At, last.X = last.At+trace.Second, last.X+lastLeg
		writeWaypoint(file, node, last)
	}
	return file, moving
}
