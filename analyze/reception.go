package analyze

import (
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// The metrics of a band of distances from a broadcast's source.
const (
	DistanceMean   Metric = "distance_mean_m"
	Expected       Metric = "expected" // for each broadcast, the nodes that were in the band when it was sent
	ReceptionRatio Metric = "reception_ratio"
)

// BandMetrics returns the metrics that a Band has, in the order of output.
func BandMetrics() []Metric { return []Metric{DistanceMean, Expected, Received, ReceptionRatio} }

// Band is how broadcasts fared at the nodes that were more than From metres from their source, and at most To.
type Band struct {
	From, To int
	Metrics  Metrics // empty if no node ever was
}

const (
	// mostLogged bounds a broadcastLog to some 300 MB.
	mostLogged = 1 << 25
	// farthestBand is the distance in metres beyond which no node is counted.
	farthestBand = 50_000
	usualBands   = 20
)

// broadcastLog keeps who received each broadcast. Distances come later, since a trace may place a node only late.
type broadcastLog struct {
	sends   []broadcastSend
	hearers []hearer
	byUID   map[int64]int32 // places in sends
	lastUID int64           // a broadcast's receptions mostly come together
	last    int32           // its place, plus 1
	fullAt  trace.Time      // when it took no more; 0 if it always did
}

type broadcastSend struct {
	at     trace.Time
	source trace.NodeID
	hearer int32 // the place of its last, plus 1
}

type hearer struct {
	node   trace.NodeID
	before int32 // the place of the same broadcast's hearer before it, plus 1
}

// record takes an agent's event of a data packet.
// A broadcast that is sent in the time that counts is followed beyond it.
func (l *broadcastLog) record(e *trace.Event, counts bool) {
	switch p := &e.Packet; {
	case e.Kind == trace.Receive && (p.Destination.Node == trace.Broadcast || e.Link.Receiver == trace.Broadcast):
		if l.last == 0 || l.lastUID != p.UID {
			l.lastUID, l.last = p.UID, l.byUID[p.UID]
		}
		if l.last > 0 {
			send := &l.sends[l.last-1]
			if len(l.hearers) == cap(l.hearers) { // append would copy a long list five times over
				l.hearers = slices.Grow(l.hearers, len(l.hearers))
			}
			l.hearers = append(l.hearers, hearer{e.Node, send.hearer})
			send.hearer = int32(len(l.hearers))
		}
	case e.Kind != trace.Send || p.Destination.Node != trace.Broadcast:
	case !counts || l.fullAt > 0:
		delete(l.byUID, p.UID) // an agent may send one id again
		l.last = 0
	case len(l.hearers)+4*len(l.sends) >= mostLogged:
		l.fullAt = max(e.Time, 1)
	default:
		if l.byUID == nil {
			l.byUID = map[int64]int32{}
		}
		l.sends = append(l.sends, broadcastSend{at: e.Time, source: e.Node})
		l.byUID[p.UID], l.last = int32(len(l.sends)), 0
	}
}

// reception counts broadcasts by the whole metres, rounded up, between their source and each other node.
type reception struct {
	byMetre  []bandCount
	farthest int // at which one was received
	// The bands in which it is shown. See AlignBands.
	width, bands int
}

type bandCount struct {
	expected, received int
	metres             float64 // summed over those expected
}

// MeasureReception works out how the run's broadcasts fared by distance, given the movement in s.
// The result must come from a collector with Options.Broadcasts. AlignBands then makes its Bands.
func (r *Result) MeasureReception(s *trace.Scenario) {
	log := r.broadcasts
	if r.broadcasts = nil; log == nil || len(log.sends) == 0 {
		return
	}
	if log.fullAt > 0 {
		r.warn("the broadcasts are too many to follow, so reception by distance covers only those sent before %v",
			log.fullAt)
	}
	r.reception = &reception{}
	network := newTopology(s, 0)
	heard, unplaced := make([]bool, len(s.Nodes)), 0
	for _, send := range log.sends {
		source, isPlaced := network.place(send.source)
		if !isPlaced {
			unplaced++
			continue
		}
		clear(heard)
		for i := send.hearer; i > 0; i = log.hearers[i-1].before {
			if place, isPlaced := network.place(log.hearers[i-1].node); isPlaced {
				heard[place] = true
			}
		}
		network.follow(send.at)
		from := network.legs[source].At(send.at)
		for place := range network.legs {
			if place != source && !network.absent[place] {
				r.reception.add(from.Distance(network.legs[place].At(send.at)), heard[place])
			}
		}
	}
	if unplaced > 0 {
		r.warn("%d broadcasts are from nodes with no position, and are left out of reception by distance", unplaced)
	}
}

func (c *reception) add(metres float64, received bool) {
	if metres > farthestBand {
		return
	}
	const rounding = 1e-6 // a node at exactly 100 m belongs in the band that ends there
	whole := max(1, int(math.Ceil(metres-rounding)))
	if whole > len(c.byMetre) {
		c.byMetre = append(c.byMetre, make([]bandCount, whole-len(c.byMetre))...)
	}
	count := &c.byMetre[whole-1]
	count.expected++
	count.metres += metres
	if received {
		count.received++
		c.farthest = max(c.farthest, whole)
	}
}

// nextBeyond returns the least whole distance above the given one at which a node ever was, or else the given one.
func (c *reception) nextBeyond(metres int) int {
	for i := metres; i < len(c.byMetre); i++ {
		if c.byMetre[i].expected > 0 {
			return i + 1
		}
	}
	return metres
}

// AlignBands gives all the groups' results the same bands, of the given width in metres or else of a round one.
// They end with the first that holds a node but no reception. It reports whether any result has bands.
func AlignBands(groups []Group, width int) bool {
	var all []*reception
	farthest := 0
	for _, g := range groups {
		for _, r := range g.Results {
			if r.reception != nil {
				all, farthest = append(all, r.reception), max(farthest, r.reception.farthest)
			}
		}
	}
	if width <= 0 {
		width = roundWidth(farthest)
	}
	lastEdge := (farthest + width - 1) / width * width
	end := math.MaxInt
	for _, c := range all {
		if next := c.nextBeyond(lastEdge); next > lastEdge {
			end = min(end, next)
		}
	}
	if end == math.MaxInt {
		end = lastEdge
	}
	for _, c := range all {
		c.width, c.bands = width, (end+width-1)/width
	}
	return all != nil
}

// roundWidth returns the least of 1, 2, 5, 10, 25, 50, 100, ... metres that cuts a distance into at most usualBands.
func roundWidth(metres int) int {
	for decade := 1; ; decade *= 10 {
		for _, width := range []int{decade, decade * 5 / 2, decade * 5} {
			if width*usualBands >= metres {
				return width
			}
		}
	}
}

// Bands returns the result's bands of distance, the nearest first, or nil if AlignBands has given it none.
func (r *Result) Bands() (bands []Band) {
	c := r.reception
	for i := 0; c != nil && i < c.bands; i++ {
		band := Band{From: i * c.width, To: (i + 1) * c.width, Metrics: Metrics{}}
		var sum bandCount
		for _, count := range c.byMetre[min(band.From, len(c.byMetre)):min(band.To, len(c.byMetre))] {
			sum = bandCount{sum.expected + count.expected, sum.received + count.received, sum.metres + count.metres}
		}
		if expected, received := float64(sum.expected), float64(sum.received); expected > 0 {
			band.Metrics = Metrics{
				DistanceMean: sum.metres / expected, Expected: expected, Received: received,
				ReceptionRatio: received / expected,
			}
		}
		bands = append(bands, band)
	}
	return bands
}

// ByBand returns, for each band of distance, a group of the runs' metrics in it. Runs with no bands are left out.
func (g Group) ByBand() (edges []Band, groups []Group) {
	for _, r := range g.Results {
		for i, band := range r.Bands() {
			if i == len(edges) {
				edges, groups = append(edges, Band{From: band.From, To: band.To}), append(groups, Group{Label: g.Label})
			}
			groups[i].Results = append(groups[i].Results, Result{Metrics: band.Metrics})
		}
	}
	return edges, groups
}

// receptionCurves puts each band's point at the mean distance of its nodes, since they may all stand at one edge of it.
func receptionCurves(groups []Group) Panel {
	panel := Panel{Kind: Curves, X: Axis{Label: "Distance (m)", Min: new(0.0)}, Y: metricAxis(ReceptionRatio)}
	panel.Y.Min = new(0.0)
	for _, g := range groups {
		series := g.series()
		_, bands := g.ByBand()
		for _, band := range bands {
			if distance := band.Estimate(DistanceMean); distance.N > 0 {
				series.Points = append(series.Points, band.point(distance.Mean, ReceptionRatio))
			}
		}
		if series.Points != nil {
			panel.Series = append(panel.Series, series)
		}
	}
	return panel
}
