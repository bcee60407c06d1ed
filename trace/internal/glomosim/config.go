package glomosim

import (
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
)

// entry is a line of config.in. Its fields are those after the key.
type entry struct {
	record
	key         string
	forNodes    bool
	low, high   int
	forFirstNIC bool
}

func (e *entry) value() string { return e.fields[0] }

// path returns the value as a file's path, which may have been written on Windows.
func (e *entry) path() string { return filepath.FromSlash(strings.ReplaceAll(e.value(), `\`, "/")) }

func (e *entry) errorf(format string, args ...any) error {
	return e.origin.Errorf(e.key+": "+format, args...)
}

// config is config.in.
type config struct {
	name      string
	common    map[string]*entry
	overrides []*entry // by node
}

var (
	nodeRange  = lazy.Pattern(`^NODE-ADDRESS\[\s*(\d+)\s*:\s*(\d+)\s*\]\s*`)
	indexedKey = lazy.Pattern(`^([A-Z-]+)\[(\d+)\]$`)

	// Keys that cannot change a result, and those that only go with something that is reported as not modelled.
	idleKeys = strings.Fields(`SEED NETWORK-PROTOCOL PROMISCUOUS-MODE GUI-OPTION GUI-RADIO GUI-ROUTING RICIAN-K-FACTOR BER-TABLE-FILE
		STATIC-ROUTE-FILE ZONE-RADIUS FISHEYE-FILE PATHLOSS-MATRIX-FILE TSMA-MAX-NODE-DEGREE MOBILITY-INTERVAL`)
	usedKeys = strings.Fields(`SIMULATION-TIME TERRAIN-DIMENSIONS TERRAIN-RANGE-X TERRAIN-RANGE-Y NUMBER-OF-NODES NODE-PLACEMENT
		NODE-PLACEMENT-FILE GRID-UNIT MOBILITY MOBILITY-TRACE-FILE MOBILITY-WP-PAUSE MOBILITY-WP-MIN-SPEED MOBILITY-WP-MAX-SPEED
		MOBILITY-POSITION-GRANULARITY PROPAGATION-PATHLOSS PROPAGATION-LIMIT PROPAGATION-FADING-MODEL NOISE-FIGURE TEMPERATURE
		RADIO-TYPE RADIO-FREQUENCY RADIO-BANDWIDTH RADIO-RX-TYPE RADIO-RX-SNR-THRESHOLD RADIO-TX-POWER RADIO-RX-THRESHOLD
		RADIO-RX-SENSITIVITY RADIO-ANTENNA-GAIN RADIO-ANTENNA-HEIGHT MAC-PROTOCOL NETWORK-OUTPUT-QUEUE-SIZE-PER-PRIORITY
		ROUTING-PROTOCOL APP-CONFIG-FILE`)
)

func readConfig(r io.Reader, name string, n *notes) (*config, error) {
	c := &config{name: name, common: map[string]*entry{}}
	seen := map[string]*entry{}
	err := eachRecord(r, name, func(line record) error {
		e, err := parseEntry(line, n)
		if e == nil {
			return err
		}
		if e.forNodes {
			c.overrides = append(c.overrides, e)
			return nil
		}
		if first := seen[line.fields[0]]; first != nil && !slices.Equal(first.fields, e.fields) {
			return e.errorf("it is also set on line %d, and GloMoSim refuses that too: remove one", first.origin.Line)
		}
		seen[line.fields[0]] = e
		if old := c.common[e.key]; old == nil || !old.forFirstNIC {
			c.common[e.key] = e
		}
		return nil
	})
	return c, err
}

// parseEntry returns nil for a line that has no effect.
func parseEntry(line record, n *notes) (*entry, error) {
	e, text := &entry{record: line}, strings.Join(line.fields, " ")
	if m := nodeRange().FindStringSubmatch(text); m != nil {
		var lowErr, highErr error
		e.low, lowErr = parseCount(m[1], 0, 1<<31-1)
		e.high, highErr = parseCount(m[2], e.low, 1<<31-1)
		if e.forNodes, e.fields = true, strings.Fields(text[len(m[0]):]); lowErr != nil || highErr != nil || len(e.fields) == 0 {
			return nil, line.origin.Errorf("expected NODE-ADDRESS[FIRST:LAST] KEY VALUE, with FIRST no higher than LAST")
		}
	} else if text[0] == '[' || strings.HasPrefix(text, "NODE-ADDRESS") {
		n.add(line.origin, "GloMoSim 2.03 ignores this line, and so it is ignored here: its form is NODE-ADDRESS[3:3] KEY VALUE")
		return nil, nil
	}
	e.key, e.fields = e.fields[0], e.fields[1:]
	if m := indexedKey().FindStringSubmatch(e.key); m != nil {
		if e.key, e.forFirstNIC = m[1], true; m[2] != "0" {
			n.add(line.origin, "%s[%s] is for a node's further radio, and not for node %[2]s; only the first radio is modelled", m[1], m[2])
			return nil, nil
		}
	}
	switch {
	case slices.Contains(idleKeys, e.key), strings.HasSuffix(e.key, "-STATISTICS"):
		return nil, nil
	case !slices.Contains(usedKeys, e.key):
		n.add(line.origin, "%.40s is not a key that nsreplay knows of GloMoSim 2.03, and is ignored", e.key)
		return nil, nil
	case len(e.fields) == 0:
		return nil, e.errorf("the value is missing")
	}
	return e, nil
}

// of returns the line that sets key for node, or nil.
func (c *config) of(key string, node int) *entry {
	for _, e := range c.overrides {
		if e.key == key && e.low <= node && node <= e.high {
			return e
		}
	}
	return c.common[key]
}

// need is like of, but a missing key is an error that points at the line that calls for it.
func (c *config) need(key string, node int, by *entry) (*entry, error) {
	if e := c.of(key, node); e != nil {
		return e, nil
	}
	if by == nil {
		return nil, trace.Origin{File: c.name}.Errorf("%s is missing", key)
	}
	return nil, by.errorf("%s needs %s, which is missing", by.value(), key)
}

func (e *entry) number(low, high float64) (float64, error) {
	value, err := parseNumber(e.value())
	if err != nil {
		return 0, e.errorf("%v", err)
	}
	if value < low || value > high {
		return 0, e.errorf("%g is out of range: it must be from %g to %g", value, low, high)
	}
	return value, nil
}

func (e *entry) time(n *notes) (trace.Time, error) {
	t, err := parseTime(e.value(), e.origin, n)
	if err != nil {
		return 0, e.errorf("%v", err)
	}
	if len(e.fields) > 1 && e.fields[1] != "S" && timeUnits[e.fields[1]] != 0 {
		n.add(e.origin, "GloMoSim ignores a suffix after a space, so this means %v", t)
	}
	return t, nil
}

func (e *entry) oneOf(choices ...string) (string, error) {
	if !slices.Contains(choices, e.value()) {
		return "", e.errorf("%.40q is not one of %s", e.value(), strings.Join(choices, ", "))
	}
	return e.value(), nil
}
