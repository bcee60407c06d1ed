package report_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/plots"
	"github.com/nsreplay/nsreplay/plots/report"
)

func Example() {
	var page strings.Builder
	if err := (report.Report{Warnings: []string{"a < b"}}).Write(&page); err != nil {
		panic(err)
	}
	fmt.Println(strings.Contains(page.String(), "<li>a &lt; b</li>"))
	// Output: true
}

const hostile = `"></td><img src=other.png><script>document.title='ran'</script>`

// observe is what a reader of the page would see. A font that the browser refuses makes it throw.
const observe = `(async () => {
	const texts = selector => [...document.querySelectorAll(selector)].map(e => e.innerText);
	const image = document.images[0];
	await image.decode();
	const svg = atob(image.src.split(",")[1]);
	await new FontFace("embedded", svg.match(/url\([^)]*\)/)[0]).load();
	const canvas = new OffscreenCanvas(image.naturalWidth, image.naturalHeight).getContext("2d");
	canvas.drawImage(image, 0, 0);
	const dots = canvas.getImageData(0, 0, image.naturalWidth, image.naturalHeight).data;
	return {
		Title: document.title, Elements: document.images.length + document.scripts.length, Width: image.naturalWidth,
		ShowsBar: dots.filter((red, i) => i % 4 == 0 && red == 0 && dots[i+1] == 0x72 && dots[i+2] == 0xB2).length > 1000,
		Texts: texts("pre, li, th, td, figcaption"),
	};
})()`

func TestChromiumShowsEverythingAsTextAndLoadsNothingElse(t *testing.T) {
	chromium, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("opening the report needs chromium on the PATH")
	}
	var svg, page bytes.Buffer
	bar := analyze.Series{Label: hostile, Protocol: "aodv", Points: []analyze.Point{{Estimate: analyze.Estimate{N: 1, Mean: 5}}}}
	if err := plots.Write(&svg, analyze.Figure{Panels: []analyze.Panel{{Kind: analyze.Bars, Series: []analyze.Series{bar}}}}, plots.SVG); err != nil {
		t.Fatal(err)
	}
	err = report.Report{
		Commands: []string{"nsreplay " + hostile}, Warnings: []string{hostile},
		Tables:   []tables.Table{{Header: []string{hostile, "Delivery\n(%)"}, Rows: [][]string{{hostile, "92.1 ± 2.5"}}, TextColumns: 1}},
		Figures:  []report.Figure{{Name: hostile, Caption: hostile, SVG: svg.Bytes()}},
		Settings: tables.Table{Header: []string{"Setting"}, Rows: [][]string{{"radio.range"}}},
	}.Write(&page)
	path := filepath.Join(t.TempDir(), "report.html")
	if err != nil || os.WriteFile(path, page.Bytes(), 0o600) != nil {
		t.Fatal("the report was not written: ", err)
	}

	ctx, stop := context.WithTimeout(t.Context(), 2*time.Minute)
	defer stop()
	ctx, quit := chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(chromium), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.WSURLReadTimeout(time.Minute))...)
	defer quit()
	ctx, closeTab := chromedp.NewContext(ctx)
	defer closeTab()
	var requests sync.Map
	err = chromedp.Listen(ctx, func(event any) {
		if e, ok := event.(*network.EventRequestWillBeSent); ok && !strings.HasPrefix(e.Request.URL, "data:") {
			requests.Store(e.Request.URL, true)
		}
	})
	if err = errors.Join(err, chromedp.Do(ctx, chromedp.Navigate("file://"+path))); err != nil {
		t.Fatal(err)
	}
	type view struct {
		Title           string
		Elements, Width int
		ShowsBar        bool
		Texts           []string
	}
	got, err := chromedp.Run(ctx, chromedp.Evaluate[view](observe, chromedp.EvalAwaitPromise))
	if err != nil {
		t.Fatal(err)
	}
	want := view{"nsreplay report", 1, 3.5 * 96, true,
		[]string{"nsreplay " + hostile, hostile, hostile + ". " + hostile, hostile, "Delivery (%)", hostile, "92.1 ± 2.5", "Setting", "radio.range"}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
	if _, seen := requests.LoadAndDelete("file://" + path); !seen {
		t.Error("requests are not being seen")
	}
	for address := range requests.Range {
		t.Errorf("the page loads %s", address)
	}
}
