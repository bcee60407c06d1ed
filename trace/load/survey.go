package load

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/infer"
)

// placeNodes adds the nodes that only the scripts place, and estimates the positions of those that nothing does.
func (in *Inputs) placeNodes(s, scripts *trace.Scenario) error {
	file := trace.Origin{File: in.Report.Name}
	added := addMissingNodes(s, scripts)
	isPlaced := func(id trace.NodeID) bool { return added[id] }
	unplaced := slices.DeleteFunc(slices.Clone(in.recorded.Unplaced), isPlaced)
	silent := slices.DeleteFunc(slices.Clone(in.recorded.Silent), isPlaced)
	in.Estimated = in.recorded.Estimated

	switch {
	case len(unplaced) == 0:
		if !in.options.OnlyMovement && !in.hasWholeScript {
			in.survey = in.recorded.Survey(s, nil)
			in.warnFromSurvey(s)
		}
	case in.options.OnlyMovement:
		if err := in.leaveUnplaced(s, unplaced, ""); err != nil {
			return err
		}
	default:
		wanted := unplaced
		if len(unplaced)+len(silent) <= infer.MostEstimated { // so that a converted scenario keeps its ids
			wanted = slices.Sorted(slices.Values(slices.Concat(unplaced, silent)))
		}
		if refusal := in.estimate(s, wanted); refusal != "" {
			if err := in.leaveUnplaced(s, unplaced, refusal); err != nil {
				return err
			}
		} else if len(wanted) > len(unplaced) {
			silent = nil
		}
	}
	if len(silent) > 0 {
		s.Warnings = append(s.Warnings, file.Sprintf("the scenario leaves out %s, with no position and no packet in the trace; "+
			"the movement file would place them", infer.NameNodes(silent)))
	}
	return nil
}

// estimate adds the unplaced nodes to s, where the times of the trace's frames put them, or says why it cannot.
func (in *Inputs) estimate(s *trace.Scenario, unplaced []trace.NodeID) (refusal string) {
	survey := in.recorded.Survey(s, unplaced)
	if survey.Refusal != "" {
		return survey.Refusal
	}
	in.survey = survey
	in.Estimated = slices.Sorted(slices.Values(slices.Concat(in.Estimated, unplaced)))
	in.warnFromSurvey(s)
	addNodes(s, survey.Draw(in.options.Seed))
	return ""
}

func (in *Inputs) warnFromSurvey(s *trace.Scenario) {
	for _, warning := range in.survey.Warnings {
		s.Warnings = append(s.Warnings, trace.Origin{File: in.Report.Name}.Sprintf("%s", warning))
	}
}

// leaveUnplaced is an error, unless the caller takes an incomplete scenario. refusal says why no estimate was made.
func (in *Inputs) leaveUnplaced(s *trace.Scenario, unplaced []trace.NodeID, refusal string) error {
	cause := "the trace gives no position for " + infer.NameNodes(unplaced) + " (" + in.recorded.WhyUnplaced + ")"
	advice := ": add the run's movement file to the inputs"
	if refusal != "" {
		cause += ", and none can be estimated, since " + refusal
		advice = ": add the run's script, movement file or nam file to the inputs"
	}
	err := trace.Origin{File: in.Report.Name}.Errorf("%s", cause+advice)
	if !in.options.AllowIncomplete {
		return err
	}
	in.Unplaced = unplaced
	s.Warnings = append(s.Warnings, err.Error()+" before you replay it")
	standIns := make([]trace.Node, len(unplaced))
	for i, id := range unplaced {
		standIns[i].ID = id
	}
	addNodes(s, standIns)
	return nil
}

func addNodes(s *trace.Scenario, nodes []trace.Node) {
	s.Nodes = append(s.Nodes, nodes...)
	slices.SortFunc(s.Nodes, byID)
}

func byID(a, b trace.Node) int { return cmp.Compare(a.ID, b.ID) }

// drawsLayout reports whether each seed has its own positions for the nodes that a trace does not place.
func (in *Inputs) drawsLayout() bool { return in.survey != nil && in.survey.PlacesNodes() }

// redraw gives the estimated nodes the positions for the seed of the options.
func (in *Inputs) redraw() (err error) {
	s := *in.asWritten
	s.Nodes = slices.Clone(s.Nodes)
	for _, drawn := range in.survey.Draw(in.options.Seed) {
		i, _ := slices.BinarySearchFunc(s.Nodes, drawn, byID)
		s.Nodes[i].Start = drawn.Start
	}
	in.asWritten = &s
	in.Scenario, err = in.With(in.options.Settings)
	return err
}

// powerKeys are the settings that both of a radio's ranges follow from.
var powerKeys = []string{
	"radio.model", "radio.tx_power", "radio.propagation", "radio.frequency", "radio.system_loss",
	"radio.antenna_height", "radio.tx_gain", "radio.rx_gain", "radio.noise_floor",
}

// applySurvey gives s the ranges that the trace's frames point to, where no file and no user has a say in them.
func (in *Inputs) applySurvey(s *trace.Scenario) {
	given := func(keys ...string) bool {
		return slices.ContainsFunc(keys, func(key string) bool { _, found := s.Settings[key]; return found })
	}
	if in.hasWholeScript || given(powerKeys...) {
		return
	}
	hasRange := given(rangeKeys...)
	givenRange, _ := strconv.ParseFloat(s.Settings["radio.range"].Value, 64)
	senseRange, _ := strconv.ParseFloat(in.survey.Settings["radio.sense_range"], 64)
	overruled := map[string]bool{
		"radio.range": hasRange, "radio.propagation": hasRange,
		"radio.sense_range": given("radio.sense_range", "radio.sense_threshold") || givenRange > senseRange,
	}
	for _, key := range slices.Sorted(maps.Keys(in.survey.RadioWarnings)) {
		if overruled[key] {
			continue
		}
		s.Warnings = append(s.Warnings, trace.Origin{File: in.Report.Name}.Sprintf("%s", in.survey.RadioWarnings[key]))
		if value, found := in.survey.Settings[key]; found {
			s.Settings[key] = trace.Setting{Value: value, Origin: trace.Origin{File: in.Report.Name, Note: "inferred"}}
		}
	}
}
