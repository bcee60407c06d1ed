package reference

import (
	"context"
	"errors"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

// replay runs the case with seeds from 1 on, as "nsreplay replay" does. One failed run fails them all.
func (c *Case) replay(ctx context.Context, seeds int) ([]analyze.Metrics, error) {
	options := load.Options{Seed: 1, Seeds: seeds, Duration: c.duration, Settings: trace.Settings{}}
	for key, value := range c.settings {
		options.Settings[key] = trace.Setting{Value: value, Origin: trace.Origin{Note: "cases.tsv"}}
	}
	inputs, err := load.Read(c.inputs, options)
	if err != nil {
		return nil, err
	}
	protocol, err := c.protocolFor(inputs.Scenario)
	if err != nil {
		return nil, err
	}
	runner := sweep.Comparison{Name: c.name, Inputs: inputs, Options: options, Protocols: []protocols.Protocol{protocol}}
	found, err := runner.Run(ctx)
	if err != nil {
		return nil, err
	}
	if len(found.Failures) > 0 {
		return nil, errors.New(found.Failures[0].Cause)
	}
	var runs []analyze.Metrics
	for _, run := range found.Document.Runs {
		runs = append(runs, run.Metrics)
	}
	return runs, nil
}

func (c *Case) protocolFor(scenario *trace.Scenario) (protocols.Protocol, error) {
	if c.protocol == "" {
		return registry.Set().Own(scenario)
	}
	return registry.Find(strings.Replace(c.protocol, olsrWithFeedback, "olsr", 1))
}
