// Package glomosimout writes a scenario as the four input files of GloMoSim 2.03.
package glomosimout

import (
	"fmt"
	"math"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/convert/internal/export"
	"github.com/nsreplay/nsreplay/trace/internal/literal"
)

// config is the body of config.in.
type config struct {
	export.File
	job *export.Job
}

func (c *config) set(key string, value any) { c.Linef("%-27s %v", key, value) }

// Protocols are those that GloMoSim has.
var Protocols = []string{"aodv", "dsr", "lar1", "bellmanford", "wrp"}

// Write returns config.in and the files that it names.
func Write(j *export.Job) ([]*export.File, error) {
	if j.HasWPAN() {
		return nil, j.RefuseMAC("GloMoSim has no 802.15.4")
	}
	if j.HasExt() {
		return nil, j.RefuseMAC("GloMoSim has no 802.11a or 802.11p")
	}
	if j.Text("radio.propagation") == "nakagami" {
		return nil, j.Settings["radio.propagation"].Origin.Errorf(
			"GloMoSim has nothing like Nakagami's model: add --set radio.propagation=two-ray, and radio.range for its range")
	}
	protocol := j.ChooseProtocol(Protocols...)
	j.ShiftAboveZero()
	apps, starts := applications(j), placement(j)
	moves, moving := mobility(j)
	_, corner := j.Extent()

	c := &config{job: j}
	c.set("SIMULATION-TIME", seconds(j.Duration))
	c.set("SEED", j.Seed)
	c.set("TERRAIN-DIMENSIONS", fmt.Sprintf("(%.0f, %.0f)", math.Ceil(corner.X+lastLeg), math.Ceil(corner.Y+lastLeg)))
	c.set("NUMBER-OF-NODES", len(j.Nodes))
	c.set("NODE-PLACEMENT", "FILE")
	c.set("NODE-PLACEMENT-FILE", "./"+starts.Name)
	if moving {
		c.set("MOBILITY", "TRACE")
		c.set("MOBILITY-TRACE-FILE", "./"+moves.Name)
		c.set("MOBILITY-POSITION-GRANULARITY", granularity)
	} else {
		c.set("MOBILITY", "NONE")
	}
	c.Linef("")
	c.radio()
	c.Linef("")
	c.set("MAC-PROTOCOL", "802.11")
	c.set("NETWORK-PROTOCOL", "IP")
	c.set("NETWORK-OUTPUT-QUEUE-SIZE-PER-PRIORITY", literal.Number(j.Number("queue.length")))
	c.set("ROUTING-PROTOCOL", strings.ToUpper(protocol))
	c.set("APP-CONFIG-FILE", "./"+apps.Name)
	c.Linef("")
	for _, layer := range strings.Fields("APPLICATION TCP UDP ROUTING NETWORK-LAYER MAC-LAYER RADIO-LAYER") {
		c.set(layer+"-STATISTICS", "YES")
	}
	for _, key := range strings.Fields("CHANNEL-LAYER-STATISTICS MOBILITY-STATISTICS GUI-OPTION GUI-RADIO GUI-ROUTING") {
		c.set(key, "NO")
	}
	c.noteDifferences()
	main := export.NewFile("config.in", "#", "A scenario for GloMoSim 2.03.")
	main.Commentf(`Run "glomosim config.in" in this folder.`)
	return []*export.File{j.Finish(main, c.Bytes()), apps, starts, moves}, nil
}

func (c *config) noteDifferences() {
	j := c.job
	j.NoteHeights(true)
	if !j.FromGloMoSim() {
		j.Losef("ranges and the data rate are kept, but GloMoSim has its own 802.11, queue and routing, no ARP, and broadcasts at the data rate")
	} else if j.Text("aodv.profile") == "ns2" {
		j.Losef("ns-2's AODV becomes GloMoSim's")
	}
	if j.HasBatteries() {
		j.Losef("GloMoSim has no batteries, so no node runs out")
	}
	j.Carried("mac.type", "aodv.profile")
	j.CarriedIf("mac.basic_rate", j.Number("mac.data_rate"))
	for key, builtIn := range map[string]any{
		"queue.type": "classes", "traffic.count_late": false, "mac.rts_threshold": 0,
		"mac.cw_min": 31, "mac.cw_max": 1023, "mac.short_retry_limit": 8, "mac.long_retry_limit": 5,
		"mac.slot_time": 20e-6, "mac.sifs": 10e-6, "mac.plcp_time": 192e-6,
	} {
		j.CarriedIf(key, builtIn)
	}
}

func seconds(t trace.Time) string { return literal.Seconds(t) + "S" }
