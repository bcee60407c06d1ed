package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// tab is the one tab of a headless Chromium. Each test that uses it fails if a page logs or loads anything.
type tab struct {
	t         testing.TB
	ctx       context.Context
	downloads string
	noise     *noise
}

// noise is what pages have logged and requested.
type noise struct {
	mutex              sync.Mutex
	messages, requests []string
}

func (n *noise) hear(event any) {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	switch e := event.(type) {
	case *network.EventRequestWillBeSent:
		n.requests = append(n.requests, e.Request.URL)
	case *runtime.EventConsoleAPICalled, *runtime.EventExceptionThrown, *log.EventEntryAdded:
		text, _ := json.Marshal(e)
		n.messages = append(n.messages, string(text))
	}
}

func (n *noise) take() (messages, requests []string) {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	messages, requests, n.messages, n.requests = n.messages, n.requests, nil, nil
	return messages, requests
}

func startChromium(t testing.TB) tab {
	t.Helper()
	chromium, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip(err)
	}
	b := tab{t: t, downloads: t.TempDir(), noise: &noise{}}
	ctx, stop := context.WithTimeout(context.Background(), 8*time.Minute)
	t.Cleanup(stop)
	ctx, quit := chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(chromium), chromedp.DisableGPU, chromedp.WSURLReadTimeout(time.Minute),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0))...)
	t.Cleanup(quit)
	b.ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)
	b.must(chromedp.Listen(b.ctx, b.noise.hear))
	_, err = chromedp.CallBrowser(b.ctx, browser.SetDownloadBehavior,
		browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: b.downloads})
	b.must(err)
	return b
}

func (b tab) must(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}

var (
	laptop = chromedp.EmulateViewport(1280, 720)
	phone  = chromedp.EmulateViewport(360, 640, chromedp.EmulateMobile, chromedp.EmulateTouch)
)

// open shows a player on a screen, for the test t.
func (b tab) open(t testing.TB, path string, screen chromedp.Action[chromedp.Void]) tab {
	t.Helper()
	b.t = t
	address := (&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String()
	t.Cleanup(func() {
		if messages, requests := b.noise.take(); len(messages) > 0 || len(requests) != 1 || requests[0] != address {
			t.Errorf("the page logged %q and loaded %q; it should load only itself", messages, requests)
		}
	})
	b.must(chromedp.Do(b.ctx, screen, chromedp.Navigate(address)))
	if status := evaluate[string](b, `while (text("#status") === "Loading…" && !$("#status").hidden) await frame();
		return $("#status").hidden ? "" : text("#status")`); status != "" {
		t.Fatal(status)
	}
	return b
}

// evaluate runs the body of an async function in the page, once what was done before has been drawn.
func evaluate[T any](b tab, body string, args ...any) T {
	b.t.Helper()
	const helpers = `
		const $ = (selector) => document.querySelector(selector);
		const all = (selector) => [...document.querySelectorAll(selector)];
		const text = (selector) => $(selector).textContent;
		const texts = (selector) => all(selector).map((element) => element.textContent);
		const frame = () => new Promise(requestAnimationFrame);
		const set = (selector, value, event) => {
			$(selector).value = value;
			$(selector).dispatchEvent(new Event(event));
			return frame();
		};
		const table = () => Object.fromEntries(all("#numbers tbody tr").map((row) =>
			[row.dataset.key, [...row.cells].slice(1).map((cell) => cell.textContent)]));
		await frame();`
	script := "(async () => {" + helpers + fmt.Sprintf(body, args...) + "})()"
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
	b.must(err)
	return value
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	b.must(chromedp.Do(b.ctx, steps...))
}

func (b tab) press(keys string) {
	b.t.Helper()
	b.do(chromedp.KeyEvent(keys))
}

// seek types a time into the clock.
func (b tab) seek(seconds string) {
	b.t.Helper()
	evaluate[bool](b, `await set("#time", %q, "change"); return true`, seconds)
}

// expect checks the value of a JavaScript expression, as text.
func (b tab) expect(expression, want string) {
	b.t.Helper()
	if got := evaluate[string](b, "return String(%s)", expression); got != want {
		b.t.Errorf("%s is %q, want %q", expression, got, want)
	}
}

type screenBox struct{ Left, Top, Width, Height float64 }

// boxOf scrolls an element into view, and returns where it is then.
func (b tab) boxOf(selector string) screenBox {
	b.t.Helper()
	return evaluate[screenBox](b, `$(%q).scrollIntoView({block: "center"});
		const box = $(%[1]q).getBoundingClientRect();
		return {Left: box.left, Top: box.top, Width: box.width, Height: box.height}`, selector)
}

func (b tab) click(selector string) {
	b.t.Helper()
	box := b.boxOf(selector)
	b.do(chromedp.MouseClickXY(box.Left+box.Width/2, box.Top+box.Height/2))
}

// save clicks the button for a kind of picture, and returns the file that the browser then writes.
func (b tab) save(kind string) (name string, content []byte) {
	b.t.Helper()
	b.click("#save-" + kind)
	for ; b.ctx.Err() == nil; time.Sleep(10 * time.Millisecond) {
		files, err := os.ReadDir(b.downloads)
		b.must(err)
		if len(files) != 1 || !strings.HasSuffix(files[0].Name(), "."+kind) {
			continue
		}
		path := filepath.Join(b.downloads, files[0].Name())
		if content, err = os.ReadFile(path); len(content) > 0 {
			b.must(os.Remove(path))
			return files[0].Name(), content
		}
		b.must(err)
	}
	b.t.Fatal("nothing was saved")
	return "", nil
}
