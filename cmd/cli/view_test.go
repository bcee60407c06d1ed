package cli

import (
	"bytes"
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/performance"
	"github.com/chromedp/chromedp"
)

var screenshot = flag.String("screenshot", "", "write the README's picture of the player to this file")

func TestViewTakesEveryKindOfInput(t *testing.T) {
	page := filepath.Join(t.TempDir(), "run.html")
	for inputs, want := range map[string]string{
		"chain-old.tr chain.tcl":                             "to watch Recorded AODV, AODV (",
		"chain-new.tr --protocol dsr,olsr --seeds 2":         "to watch Recorded AODV, DSR, OLSR (",
		"chain-new.tr --seed 4 --warm-up 3 --start 2":        "from 3 s to",
		"chain-new.tr --duration 500 --start 400":            "so it has no panel",
		"macs/dsr-tagged.tr.zst":                             "to watch Recorded DSR, DSR (",
		"macs/smac-new.tr.zst --set mac.type=802.11":         "to watch Recorded AODV, AODV (",
		"scenario-v1.toml --set mac.type=802.11":             "to watch ",
		"sumo/fcd.xml sumo/traffic.tcl":                      "to watch AODV (",
		"faults/one-bad-seed.tcl --seeds 6":                  "to watch ",
		"glomosim/chain-aodv glomosim/chain-aodv/glomo.stat": "glomo.stat holds only totals, so the recorded run has no panel",
	} {
		t.Run(inputs, func(t *testing.T) {
			t.Chdir(testdata)
			wantTable, _, wantCode := invoke(t, append([]string{"replay"}, withoutStart(strings.Fields(inputs))...)...)
			table, said, code := invoke(t, append([]string{"view", "--out", page}, strings.Fields(inputs)...)...)
			if table != wantTable || code != wantCode || !strings.Contains(said, want) {
				t.Errorf("exit %d, want %d and %q, with the table of replay:\n%s%s", code, wantCode, want, table, said)
			}
		})
	}
}

func withoutStart(args []string) []string {
	if last := len(args) - 2; last > 0 && args[last] == "--start" {
		return args[:last]
	}
	return args
}

func TestViewRefuses(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("run.tr.zst", demoTrace, 0o600); err != nil {
		t.Fatal(err)
	}
	for flags, want := range map[string]string{
		"--start 5 --end 5":                "--end must be after --start",
		"--start 130":                      "--start is 130 s, but the run ends at 120 s",
		"--out -":                          "--out needs a file name",
		"--trace ./run.html":               "--out and --trace name the same file",
		"--seeds 0":                        "--seeds must be from 1",
		"--duration 20 --out ./run.tr.zst": "this is an input, and will not be overwritten",
	} {
		_, said, code := invoke(t, append([]string{"view", "run.tr.zst"}, strings.Fields(flags)...)...)
		if _, err := os.Stat("run.html"); code == 0 || !strings.Contains(said, want) || err == nil {
			t.Errorf("%s: exit %d, want an error with %q and no page:\n%s", flags, code, want, said)
		}
	}
}

func pageOf(t *testing.T, args ...string) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), "run.html")
	succeed(t, append([]string{"view", "--out", path}, args...)...)
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return page
}

func TestEqualInputsGiveEqualPages(t *testing.T) {
	args := []string{testdata + "ns2-runs/batteries-aomdv.tr.zst", "--protocol", "aodv,dsr"}
	if !bytes.Equal(pageOf(t, args...), pageOf(t, append(args, "--jobs", "1")...)) {
		t.Error("the pages differ")
	}
}

func TestTwoProtocolsOnFiftyNodesTakeUnder5MB(t *testing.T) {
	const files = testdata + "fidelity/scenarios/mobile-50."
	page := pageOf(t, files+"movement.tcl", files+"traffic.tcl",
		"--duration", "200", "--set", "mac.data_rate=2Mb", "--protocol", "aodv,aomdv")
	if len(page) >= 5e6 {
		t.Errorf("%d bytes", len(page))
	}
}

// BenchmarkPlayerFrame plays two panels of 500 nodes. A frame's time is the script's, and that of filling in the pixels.
func BenchmarkPlayerFrame(b *testing.B) {
	folder := b.TempDir()
	page := filepath.Join(folder, "run.html")
	for _, command := range []string{
		"generate --nodes 500 --width 2500 --height 2500 --flows 30 --duration 20 --to toml --out " + folder,
		"view " + folder + " --protocol aodv,aomdv --set energy.initial=100 --set mac.data_rate=11Mb --out " + page,
	} {
		var said strings.Builder
		if run(b.Context(), strings.Fields(command), testConsole(&said, &said)) != 0 {
			b.Fatal(&said)
		}
	}
	tab := startChromium(b).open(b, page, chromedp.EmulateViewport(1440, 800))
	tab.seek("15")
	const frames = 300
	before := threadSeconds(tab)
	evaluate[bool](tab, `for (let i = 0; i < %d; i++) await set("#time", 15 + i / 60, "change"); return true`, frames)
	b.ReportMetric(1000*(threadSeconds(tab)-before)/frames, "cpu-ms/frame")
	b.ReportMetric(0, "ns/op") // which would be the time to make the page
}

// threadSeconds returns the CPU time of the page's main thread, on which a browser with no GPU also paints canvases.
func threadSeconds(b tab) float64 {
	_, err := chromedp.Call(b.ctx, performance.Enable, performance.EnableParams{})
	b.must(err)
	found, err := chromedp.Call(b.ctx, performance.GetMetrics, cdp.Empty{})
	b.must(err)
	place := slices.IndexFunc(found.Metrics, func(m *performance.Metric) bool { return m.Name == "ThreadTime" })
	return found.Metrics[place].Value
}

func TestScreenshotOfThePlayer(t *testing.T) {
	if *screenshot == "" {
		t.Skip("it needs -screenshot FILE")
	}
	page := filepath.Join(t.TempDir(), "run.html")
	succeed(t, "view", demoPath, "--protocol", "aomdv", "--out", page)
	b := startChromium(t).open(t, page, chromedp.EmulateViewport(1090, 554))
	b.seek("95")
	picture, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
	b.must(err)
	b.must(os.WriteFile(*screenshot, picture, 0o600))
}
