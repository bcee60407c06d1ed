package cli

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/klauspost/compress/zstd"

	"github.com/nsreplay/nsreplay/analyze"
)

const demoPath = "demo/aodv.tr.zst"

func TestThePlayerInChromium(t *testing.T) {
	chromium := startChromium(t)
	folder := t.TempDir()
	page, replayed := filepath.Join(folder, "demo.html"), filepath.Join(folder, "aomdv.tr")
	succeed(t, "view", demoPath, "--protocol", "aomdv", "--out", page, "--trace", replayed)

	t.Run("on a laptop", func(t *testing.T) {
		b := chromium.open(t, page, laptop)
		b.expect(`texts(".panel h2")`, "Recorded AODV,AOMDV")
		b.seek("110.2") // packets are sent in the steps just before and just after
		checkNumbers(b, []string{demoPath, replayed}, "--end", "110.2")
		checkPlacesAndBatteries(b, "110.2")
		checkJourneys(b, demoPath, replayed)
		checkKeys(b)
	})
	t.Run("a part, on a phone", func(t *testing.T) {
		part := filepath.Join(folder, "part.html")
		succeed(t, "view", demoPath, "--protocol", "aomdv", "--out", part, "--start", "60.25", "--end", "100")
		b := chromium.open(t, part, phone)
		b.press(kb.End)
		b.expect(`text("#coverage").split(". ")[0]`, "Counted from 60.25 s to 100 s")
		checkNumbers(b, []string{demoPath, replayed}, "--start", "60.25", "--end", "100")
		checkTouch(b)
	})
	t.Run("names and marks", func(t *testing.T) { checkNamesAndMarks(t, chromium) })
	t.Run("broadcasts", func(t *testing.T) {
		scenario, beacons := filepath.Join(folder, "scenario.toml"), filepath.Join(folder, "beacons.html")
		succeed(t, "convert", testdata+"chain.tcl", "--to", "toml", "--out", folder)
		text, err := os.ReadFile(scenario)
		text = bytes.Replace(text, []byte("\nto = 2"), []byte("\nto = 'all'"), 1)
		if err := errors.Join(err, os.WriteFile(scenario, text, 0o600)); err != nil {
			t.Fatal(err)
		}
		succeed(t, "view", scenario, "--out", beacons)
		b := chromium.open(t, beacons, laptop)
		b.seek("2.3") // the source sends every 0.4 s from 1 s, and has one neighbour
		b.expect(`texts(".counts > *").slice(0, 2) + " " + $("#losses").hidden`, "4 broadcasts,4 receptions true")
		b.expect(`await set("#node", 1, "change").then(() => table().broadcasts_received)`, "4")
	})
	t.Run("estimated positions", func(t *testing.T) {
		estimated := filepath.Join(folder, "estimated.html")
		succeed(t, "view", testdata+"layouts/plain.tr.zst", "--out", estimated)
		b := chromium.open(t, estimated, laptop)
		b.expect(`texts("#legend > *").includes("Estimated position")`, "true")
		b.expect(`await set("#node", 3, "change").then(() => text("#numbers tbody th"))`, "X (m), estimated")
	})
}

// shownTable is the page's table of numbers: for each metric or fate, a cell for each run.
type shownTable map[string][]string

// compare wants each cell of a run's column to be the value, rounded.
func (shown shownTable) compare(b tab, what string, run int, values analyze.Metrics, metrics ...analyze.Metric) {
	b.t.Helper()
	for _, metric := range metrics {
		want, known := values[metric]
		want *= metric.Definition().Scale
		cell := "–"
		if row := shown[string(metric)]; row != nil {
			cell = row[run]
		}
		got, err := strconv.ParseFloat(cell, 64)
		_, decimals, _ := strings.Cut(cell, ".")
		const tracesRounding = 2e-5
		if known != (err == nil) || math.Abs(got-want) > 0.5*math.Pow10(-len(decimals))+tracesRounding {
			b.t.Errorf("%s of run %d shows %s %q, want %v", what, run, metric, cell, want)
		}
	}
}

// analysis is what analyze says of one trace.
type analysis struct {
	Metrics      analyze.Metrics
	Nodes, Flows []struct{ Metrics analyze.Metrics }
	Fates        []struct {
		Label   string
		Packets float64
	}
}

func decode[T any](t testing.TB, args ...string) (decoded T) {
	t.Helper()
	var out, errs bytes.Buffer
	if run(t.Context(), append(args, "--format", "json"), testConsole(&out, &errs)) != 0 {
		t.Fatal(&errs)
	}
	if err := json.Unmarshal(out.Bytes(), &decoded); err != nil {
		t.Fatal(err)
	}
	return decoded
}

func analysesBy(b tab, by string, args ...string) []analysis {
	b.t.Helper()
	return decode[struct{ Runs []analysis }](b.t, append([]string{"analyze", "--by", by}, args...)...).Runs
}

// tablesOf chooses each node or flow in turn.
func tablesOf(b tab, list string) []shownTable {
	b.t.Helper()
	return evaluate[[]shownTable](b, `const tables = [];
		for (const option of all("#%s option").slice(1)) tables.push(await set("#%[1]s", option.value, "change").then(table));
		await set("#%[1]s", -1, "change");
		return tables`, list)
}

// checkNumbers holds every number that the page shows now against what analyze says of each panel's trace.
func checkNumbers(b tab, traces []string, flags ...string) {
	b.t.Helper()
	args := slices.Concat(traces, flags)
	delivery := []analyze.Metric{analyze.Sent, analyze.Received, analyze.DeliveryRatio, analyze.DelayMean, analyze.HopsMean}
	costs := []analyze.Metric{analyze.ControlPackets, analyze.RouteRequests, analyze.EnergyConsumed}
	totals, nodes, flows := evaluate[shownTable](b, "return table()"), tablesOf(b, "node"), tablesOf(b, "flow")

	for run, want := range analysesBy(b, "drop", args...) {
		m := want.Metrics
		m[analyze.Alive] = float64(len(nodes)) - m[analyze.DeadNodes]
		totals.compare(b, "the whole", run, m, slices.Concat(delivery, costs, []analyze.Metric{analyze.PacketsLost, analyze.Alive})...)
		b.expect(fmt.Sprintf(`[...all(".panel")[%d].querySelectorAll("b")].map((value) => value.textContent)`, run),
			fmt.Sprintf("%v,%v,%v,%.1f%%", m[analyze.Sent], m[analyze.PacketsLost], m[analyze.Alive], 100*m[analyze.DeliveryRatio]))
		for _, fate := range want.Fates[1:] {
			if label := analyze.Metric(fate.Label); fate.Packets > 0 {
				totals.compare(b, "the whole", run, analyze.Metrics{label: fate.Packets}, label)
			}
		}
	}
	for run, want := range analysesBy(b, "node", args...) {
		for i, shown := range nodes {
			shown.compare(b, fmt.Sprint("node ", i), run, want.Nodes[i].Metrics,
				append(costs, analyze.Sent, analyze.Received, analyze.Forwarded, analyze.DroppedHere, analyze.Death)...)
		}
	}
	for run, want := range analysesBy(b, "flow", args...) {
		if len(flows) != len(want.Flows) || len(flows) == 0 || len(nodes) == 0 {
			b.t.Fatalf("the page lists %d nodes and %d flows, want %d flows", len(nodes), len(flows), len(want.Flows))
		}
		for i, shown := range flows {
			shown.compare(b, fmt.Sprint("flow ", i), run, want.Flows[i].Metrics, delivery...)
		}
	}
}

// picture is an SVG that the page saved, or a part of one.
type picture struct {
	Width float64   `xml:"width,attr"`
	Parts []picture `xml:"svg"`
	Texts []string  `xml:"text"`
	Paths []struct {
		Data   string `xml:"d,attr"`
		Fill   string `xml:"fill,attr"`
		Stroke string `xml:"stroke,attr"`
	} `xml:"path"`
}

func savePicture(b tab) (saved picture) {
	b.t.Helper()
	_, text := b.save("svg")
	b.must(xml.Unmarshal(text, &saved))
	return saved
}

func (p picture) firstMap() picture { return p.Parts[1].Parts[0].Parts[0] }

func (p picture) allTexts() []string {
	texts := p.Texts
	for _, part := range p.Parts {
		texts = append(texts, part.allTexts()...)
	}
	return texts
}

func (p picture) count(stroke string) (count int) {
	for _, path := range p.Paths {
		if path.Stroke == stroke {
			count++
		}
	}
	return count
}

// drawnNode is a node with a battery, as a map has it.
type drawnNode struct {
	x, y, charge float64
	isDead       bool
}

var svgNumber = regexp.MustCompile(`-?[\d.]+`)

// nodes reads a map: each node is a ring, which a wedge follows unless it is dead.
func (p picture) nodes() (nodes []drawnNode) {
	const living, dead = "#3e4c59", "#eceff2"
	for _, path := range p.Paths {
		var n []float64
		for _, word := range svgNumber.FindAllString(path.Data, -1) {
			value, _ := strconv.ParseFloat(word, 64)
			n = append(n, value)
		}
		switch {
		case path.Stroke == living || path.Fill == dead:
			nodes = append(nodes, drawnNode{x: n[0] - n[2], y: n[1], isDead: path.Fill == dead})
		case path.Fill == living && strings.HasSuffix(path.Data, "Z"): // its first arc is a quarter of the wedge
			nodes[len(nodes)-1].charge = 4 * math.Atan2(n[9]-n[0], n[1]-n[10]) / (2 * math.Pi)
		}
	}
	return nodes
}

// checkPlacesAndBatteries holds the table and the drawing of the demo's recorded run against inspect and analyze.
func checkPlacesAndBatteries(b tab, at string) {
	b.t.Helper()
	inspected := decode[struct {
		Positions []struct{ X, Y float64 }
		Settings  map[string]struct{ Value any }
	}](b.t, "inspect", demoPath, "--at", at)
	initial, err := strconv.ParseFloat(fmt.Sprint(inspected.Settings["energy.initial"].Value), 64)
	b.must(err)
	places, used := inspected.Positions, analysesBy(b, "node", demoPath, "--end", at)[0].Nodes
	saved := savePicture(b)
	drawn := saved.firstMap().nodes()
	if len(drawn) != len(places) || !slices.ContainsFunc(drawn, func(n drawnNode) bool { return n.isDead }) {
		b.t.Fatalf("%d nodes are drawn, want %d, some of them dead", len(drawn), len(places))
	}
	scale := (drawn[15].x - drawn[0].x) / (places[15].X - places[0].X)
	for i, shown := range tablesOf(b, "node") {
		left := initial - used[i].Metrics[analyze.EnergyConsumed]
		want := analyze.Metrics{"x": places[i].X, "y": places[i].Y, analyze.BatteryLeft: left}
		shown.compare(b, fmt.Sprint("node ", i), 0, want, "x", "y", analyze.BatteryLeft)

		x, y := drawn[0].x+scale*(places[i].X-places[0].X), drawn[0].y-scale*(places[i].Y-places[0].Y)
		_, died := used[i].Metrics[analyze.Death]
		if got := drawn[i]; math.Hypot(got.x-x, got.y-y) > 0.1 || math.Abs(got.charge-left/initial) > 0.01 || got.isDead != died {
			b.t.Errorf("node %d is drawn as %+v, want it at %.2f, %.2f with %.3f of its battery", i, got, x, y, left/initial)
		}
	}

	box := b.boxOf(".panel > canvas")
	b.do(chromedp.MouseClickXY(box.Left+drawn[15].x, box.Top+drawn[15].y))
	b.expect(`text("#subject")`, "Node 15")
	b.press(kb.Escape)

	name, content := b.save("png")
	image, err := png.Decode(bytes.NewReader(content))
	b.must(err)
	colours := map[any]bool{}
	for y := range image.Bounds().Dy() {
		colours[image.At(image.Bounds().Dx()/4, y)] = true
	}
	if name != "nsreplay-"+at+"s.png" || float64(image.Bounds().Dx()) != 3*saved.Width || len(colours) < 10 {
		b.t.Errorf("%s is %v with %d colours; the SVG is %v wide", name, image.Bounds(), len(colours), saved.Width)
	}
}

// linesOfPackets returns, by their ids, the lines above the MAC of the CBR packets in a trace of the old format.
func linesOfPackets(b tab, path string) map[string][]string {
	b.t.Helper()
	text, err := os.ReadFile(path)
	b.must(err)
	if strings.HasSuffix(path, ".zst") {
		text, err = zstd.DecodeTo(nil, text)
		b.must(err)
	}
	packets := map[string][]string{}
	for line := range strings.Lines(string(text)) {
		if !strings.Contains(line, " cbr ") || strings.Contains(line, " MAC ") {
			continue
		}
		f := strings.Fields(line)
		packets[f[5]] = append(packets[f[5]], strings.TrimSuffix(
			fmt.Sprintf("%s Node %s %s %s %s", f[1], strings.Trim(f[2], "_"), f[0], f[3], f[4]), " ---"))
	}
	return packets
}

// checkJourneys goes through each run's lost packets from the start, and holds their journeys against the trace.
func checkJourneys(b tab, traces ...string) {
	b.t.Helper()
	type journey struct {
		Title string
		Lines []string
	}
	for run, path := range traces {
		b.press(kb.Escape + kb.Home)
		journeys := evaluate[[]journey](b, `await set("#loss-run", %d, "change");
			const journeys = [];
			while (journeys.length < 12) {
				$("#next-loss").click();
				await frame();
				const lines = all("#journey-lines button").map(({children: [when, what, code]}) =>
					[when.textContent, what.textContent.split(":")[0], code.textContent].join(" "));
				journeys.push({Title: text("#journey-title"), Lines: lines.filter((line) => !line.includes("MAC"))});
			}
			return journeys`, run)
		packets, relayed := linesOfPackets(b, path), false
		for _, j := range journeys {
			id := strings.Fields(j.Title)[1]
			if want := packets[id]; !slices.Equal(j.Lines, want) || strings.HasSuffix(want[len(want)-1], "r AGT") {
				b.t.Errorf("%s:\n got %q\nwant %q", j.Title, j.Lines, want)
			}
			relayed = relayed || slices.ContainsFunc(j.Lines, func(line string) bool { return strings.HasSuffix(line, "f RTR") })
			delete(packets, id)
		}
		if !relayed {
			b.t.Errorf("none of the first lost packets of %s was relayed", path)
		}
	}
	b.press(kb.Escape)

	// The recorded run has a broken route here, two drops and a flood.
	b.seek("95")
	drawn := savePicture(b).firstMap()
	const request, drop, firstFlow = "#e69f00", "#c74400", "#0072b2"
	if drawn.count(request) < 10 || drawn.count(drop) != 2 || drawn.count(firstFlow) != 1 || !slices.Contains(drawn.Texts, "link broke") {
		b.t.Errorf("%d requests, %d drops, %d routes of the first flow, and %q",
			drawn.count(request), drawn.count(drop), drawn.count(firstFlow), drawn.Texts)
	}
}

func checkKeys(b tab) {
	b.t.Helper()
	const clock = `$("#time").value`
	b.press(kb.Home + "ff" + kb.ArrowRight + kb.ArrowRight + "s" + kb.ArrowLeft)
	b.expect(clock+` + " at " + $("#speed").value`, "8 at 2")
	b.press(" ")
	evaluate[bool](b, `while (`+clock+` < 8.2) await frame(); return true`)
	b.expect(`text("#play")`, "Pause")
	b.press(" ")
	b.expect(`text("#play") + text("#coverage").includes("to " + `+clock+` + " s")`, "Playtrue")

	b.expect(`await set("#slider", $("#slider").max / 4, "input").then(() => `+clock+`)`, "30")
	b.click(".chart canvas")
	b.expect(`Math.abs(`+clock+` - 57) < 3`, "true") // the axis' numbers take some room on the left
	b.seek("20.03")
	b.expect(`text("#coverage").split(". ")[0]`, "Counted from 0 s to 20 s")
	b.expect(`(location.hash = "t=42.5&node=7", await frame(), await frame(), `+clock+` + text("#subject"))`, "42.5Node 7")
}

func checkTouch(b tab) {
	b.t.Helper()
	b.expect(`document.documentElement.scrollWidth + " " + innerWidth`, "360 360")
	b.expect(`$("#speed").getBoundingClientRect().bottom <= innerHeight`, "true")
	node := savePicture(b).firstMap().nodes()[15]
	box := b.boxOf(".panel > canvas")
	b.do(chromedp.TapXY(box.Left+node.x+9, box.Top+node.y+9))
	b.expect(`text("#subject")`, "Node 15")

	x, y := box.Left+box.Width/2, box.Top+box.Height/2
	touch := func(kind input.DispatchTouchEventType, points ...*input.TouchPoint) {
		_, err := chromedp.Call(b.ctx, input.DispatchTouchEvent,
			input.DispatchTouchEventParams{Type: kind, TouchPoints: append([]*input.TouchPoint{}, points...)})
		b.must(err)
	}
	touch("touchStart", &input.TouchPoint{X: x - 30, Y: y, ID: new(1.0)}, &input.TouchPoint{X: x + 30, Y: y, ID: new(2.0)})
	touch("touchMove", &input.TouchPoint{X: x - 60, Y: y, ID: new(1.0)}, &input.TouchPoint{X: x + 60, Y: y, ID: new(2.0)})
	touch("touchEnd")
	b.expect(`$("#zoom-fit").disabled + text("#subject")`, "falseNode 15")
}

func checkNamesAndMarks(t *testing.T, chromium tab) {
	const name = `</script></title><img src=x onerror=alert(1)>"'&amp;{{data}}`
	const file = `<img src=x onerror=alert(1)>{{script}}&lt;.tcl`
	script, err := os.ReadFile(testdata + "chain.tcl")
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	page, named := filepath.Join(folder, "run.html"), filepath.Join(folder, file)
	script = fmt.Appendf(script, "\n$ns_ at 0 \"$g(1) start\"; # SUMO-ID: %s\x01\uFFFF\n", name)
	if err := os.WriteFile(named, script, 0o600); err != nil {
		t.Skip("this system takes no such name: ", err)
	}
	swallowing := filepath.Join(folder, "swallowing.tr")
	succeed(t, "view", named, "--out", page, "--trace", swallowing,
		"--set", "misbehave.kind=drop", "--set", "misbehave.nodes=1", "--set", "misbehave.from=5")

	t.Run("a trace shows who swallows", func(t *testing.T) {
		ofTrace := filepath.Join(folder, "trace.html")
		succeed(t, "view", swallowing, "--out", ofTrace)
		b := chromium.open(t, ofTrace, laptop)
		b.seek("6")
		b.expect(`await set("#node", 1, "change").then(() => table().Misbehaves)`, "yes,–")
	})

	b := chromium.open(t, page, laptop)
	b.expect(`await set("#node", 1, "change").then(() => text("#subject"))`, "Node 1 ("+name+"\uFFFD\uFFFD)")
	b.expect(`table().Misbehaves`, "no")
	b.press("n")
	b.expect(`text("#journey-fate").includes("</script>") + " " + table().Misbehaves`, "true drop")
	b.expect(`[text("h1"), document.title, all("img").length, all("script").length].join("|")`, file+"|"+file+" – nsreplay|0|2")
	saved := savePicture(b)
	texts := strings.Join(saved.allTexts(), "\n")
	if !strings.Contains(texts, name) || !strings.Contains(texts, file) || saved.firstMap().count("#aa3377") != 1 {
		t.Errorf("the SVG lacks a name, or the mark of one misbehaving node:\n%s", texts)
	}
}
