package ns2out

import (
	"math"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/literal"
)

var olsrVariables = []classVariable{
	{"Agent/OLSR", "use_mac_", "olsr.link_feedback"},
	{"Agent/OLSR", "hello_ival_", "olsr.hello_interval"},
	{"Agent/OLSR", "tc_ival_", "olsr.tc_interval"},
	{"Agent/OLSR", "willingness_", "olsr.willingness"},
}

// setOLSR writes the class variables of the UM-OLSR patch.
func (s *script) setOLSR() {
	j := s.job
	j.Losef("stock ns-2 has no OLSR: this script needs ns-2.35 with the UM-OLSR patch")
	j.CarriedIf("olsr.max_jitter", 0.5)
	j.CarriedIf("olsr.neighbor_hold", 6.0)
	j.CarriedIf("olsr.topology_hold", 15.0)
	j.CarriedIf("olsr.duplicate_hold", 30.0)
	for _, v := range olsrVariables {
		if j.Has(v.key) {
			s.Linef("%s set %s %s", v.class, v.name, s.olsrValue(v.key, j.Number(v.key)))
		}
	}
}

func (s *script) olsrValue(key string, value float64) string {
	switch {
	case key == "olsr.link_feedback" && value == 0:
		return "false"
	case key == "olsr.link_feedback":
		return "true"
	case value != math.Trunc(value):
		whole := max(1, math.Round(value))
		s.job.Losef("UM-OLSR's intervals are whole seconds, so %s becomes %g s", key, whole)
		value = whole
	}
	return plainNumber(value)
}

// changeRouter schedules a change to one node's OLSR. Under another protocol it means nothing, and is left out.
func (s *script) changeRouter(node string, change trace.TimedChange) {
	if s.job.Protocol != "olsr" {
		return
	}
	command := strings.TrimPrefix(change.What, "olsr.") // which is the name of a print command
	for _, v := range olsrVariables {
		if v.key == change.What {
			command = "set " + v.name + " " + s.olsrValue(v.key, change.Value)
		}
	}
	if change.At == 0 && !change.IsOrder() { // before the agent's first message, which is due at time 0
		s.Linef("[%s set ragent_] %s", node, command)
		return
	}
	if change.At == s.job.Duration { // the script halts before anything else that is due then
		change.At -= trace.Nanosecond
	}
	s.Linef(`$ns_ at %s "[%s set ragent_] %s"`, literal.Seconds(change.At), node, command)
}
