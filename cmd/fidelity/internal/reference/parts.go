package reference

import (
	"slices"

	"github.com/nsreplay/nsreplay/analyze"
)

// Where the data lies, from the root of a checkout.
const (
	dataFolder     = "testdata/fidelity"
	glomosimFolder = "testdata/glomosim/seeds"
)

// part is a group of cases that were recorded in the same way.
type part struct {
	name      string // for --only, and of its folder and its table in the docs
	title     string
	simulator string
	floors    []floor
	shown     []analyze.Metric // in the table that has one row for each case

	// A table of results has the keys, which name the case, then the seed, then the metrics.
	keys    []string
	metrics []analyze.Metric
	seeds   int // how many are recorded
}

var (
	scenarios = &part{
		name: "scenarios", title: "Movement and traffic files", simulator: "ns-2", floors: ns2Floors,
		shown: []analyze.Metric{analyze.DeliveryRatio, analyze.DelayMean},
		keys:  []string{"scenario", "protocol"},
		metrics: []analyze.Metric{
			analyze.Sent, analyze.Received, analyze.DeliveryRatio, analyze.DelayMean, analyze.HopsMean,
			analyze.ControlPackets, analyze.Collisions, analyze.EnergyConsumed, analyze.DeadNodes, analyze.FirstDeath,
		},
		seeds: 40,
	}
	scripts = &part{
		name: "scripts", title: "Whole scripts and traces", simulator: "ns-2", floors: ns2Floors,
		shown: []analyze.Metric{analyze.Received, analyze.DelayMean},
		keys:  []string{"script"},
		metrics: []analyze.Metric{
			analyze.Sent, analyze.Received, analyze.DeliveryRatio, analyze.DelayMean,
			analyze.EnergyConsumed, analyze.Collisions,
		},
		seeds: 30,
	}
	glomosim = &part{
		name: "glomosim", title: "Configuration files", simulator: "GloMoSim", floors: glomosimFloors,
		shown:   []analyze.Metric{analyze.Received, analyze.Collisions},
		metrics: []analyze.Metric{analyze.Received, analyze.DelayMean, analyze.RouteRequests, analyze.Collisions},
	}

	parts = []*part{scenarios, scripts, glomosim}
)

// columns returns the header of the part's table of results.
func (p *part) columns() []string {
	columns := append(slices.Clone(p.keys), "seed")
	for _, metric := range p.metrics {
		columns = append(columns, string(metric))
	}
	return columns
}

// keyOf returns the cells that say which case a row of results belongs to.
func (p *part) keyOf(r row) []string {
	key := make([]string, len(p.keys))
	for i, column := range p.keys {
		key[i] = r.cells[column]
	}
	return key
}
