package results

import (
	"strconv"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/tables"
)

// Band is how a run's broadcasts fared at the nodes in one band of distances from their source.
type Band struct {
	From    int               `json:"from_m"`
	To      int               `json:"to_m"`
	Metrics analyze.Selection `json:"metrics"`

	values analyze.Metrics
}

// BandsOf returns the records of a result's bands, but for those in which no node ever was.
func BandsOf(measured *analyze.Result) (bands []Band) {
	for _, band := range measured.Bands() {
		if len(band.Metrics) > 0 {
			bands = append(bands, Band{band.From, band.To, band.Metrics.Select(analyze.BandMetrics()), band.Metrics})
		}
	}
	return bands
}

// BandsTable returns the document's CSV by distance: a row for each band of each run.
func (d *Document) BandsTable() *tables.Table {
	var rows []tables.Row
	for _, run := range d.AllRuns() {
		for _, band := range run.Distances {
			labels := []string{run.Input, run.source(), run.Protocol, string(run.Seed), strconv.Itoa(band.From),
				strconv.Itoa(band.To)}
			rows = append(rows, tables.Row{Labels: labels, Metrics: band.values})
		}
	}
	keys := []string{inputColumn, sourceColumn, protocolColumn, seedColumn, "from_m", "to_m"}
	return new(tables.ExactRows(keys, rows, analyze.BandMetrics()))
}

// SetRecordedBands gives the run that the others replay its bands. It must follow SetRecorded.
func (d *Document) SetRecordedBands(bands []Band) {
	d.RecordedDistances, d.recordedRun.Distances = bands, bands
}
