//go:build unix && !race

package cli

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// capped runs a command with 10 s of processor time and 512 MB of data. The race detector needs far more.
const capped = `ulimit -t 10 && ulimit -d 524288 && exec nsreplay "$@"`

// bomb returns compressed data that holds start and then 8 GiB of unit. Both formats may be joined end to end.
func bomb(pack func(string) []byte, start, unit string) string {
	const piece = 4 << 20
	return string(pack(start)) + strings.Repeat(string(pack(strings.Repeat(unit, piece/len(unit)))), 8<<30/piece)
}

func gzipOf(text string) []byte {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write([]byte(text)) // a buffer takes all
	_ = w.Close()
	return packed.Bytes()
}

func zstdOf(text string) []byte { return zstd.EncodeTo(nil, []byte(text)) }

// tooManyNodes returns a line for each of one more node than the limit.
func tooManyNodes(format string) string {
	var text strings.Builder
	for i := range 100_001 {
		fmt.Fprintf(&text, format, i)
	}
	return text.String()
}

func TestLimitsRefuseQuicklyInLittleMemory(t *testing.T) {
	const (
		event = "N -t 1.000000 -n 0 -e 1.000000\n"
		wired = "+ 1 0 1 cbr 500 ------- 0 0.0 1.0 0 0\n"
		nodes = "$node_(0) set X_ 1\n$node_(1) set X_ 2\n"
		step  = `<fcd-export><timestep time="0">`
		drawn = "n -t * -s 0 -x 1 -y 1\n"
		flood = nodes + `set udp [new Agent/UDP]
set null [new Agent/Null]
$ns_ attach-agent $node_(0) $udp
$ns_ attach-agent $node_(1) $null
$ns_ connect $udp $null
set cbr [new Application/Traffic/CBR]
$cbr set interval_ 0.000001
$cbr attach-agent $udp
$ns_ at 0 "$cbr start"
`
	)
	for name, c := range map[string]struct{ command, text, want string }{
		"line":                  {"analyze", event + strings.Repeat("x", 1<<20+1) + "\n" + event, ":2: the line is longer than the limit of 1 MiB"},
		"line in gzip":          {"analyze", bomb(gzipOf, event, "x"), ":2: the line is longer than the limit of 1 MiB"},
		"line in zstd":          {"replay", bomb(zstdOf, event, "\x00"), ":2: the line is longer than the limit of 1 MiB"},
		"line in a wired trace": {"analyze", bomb(zstdOf, wired, "x"), ":2: the line is longer than the limit of 1 MiB"},
		"line in a movement":    {"replay", bomb(zstdOf, nodes, "x"), "limit"},
		"bomb of zeros":         {"analyze", bomb(zstdOf, "", "\x00"), "not a trace"},
		"bomb of line ends":     {"analyze", bomb(zstdOf, "", "\n"), "empty"},
		"bomb of blank lines":   {"analyze", bomb(zstdOf, event, "\n"), "since the last event is longer than the limit"},
		"bomb of stray lines":   {"analyze", bomb(zstdOf, wired, "stray output\n"), "since the last event is longer than the limit"},
		"bomb in a movement":    {"replay", bomb(zstdOf, nodes, "#\n"), "the limit of 5 million"},
		"window of 2 GiB":       {"analyze", "\x28\xb5\x2f\xfd\x00\xa8\x0b\x00\x00x", "cannot be read"},
		"nodes":                 {"analyze", tooManyNodes("s 1 _%d_ MAC  --- 0 RTS 44 [0 0 0 0]\n"), ":100001: there are more nodes than the limit of 100000"},
		"addresses":             {"replay", tooManyNodes("M 0.0 %d (1, 1, 0), (1, 1), 0.00\n"), "more nodes than the limit of 100000"},
		"wired nodes":           {"analyze", tooManyNodes("r 1 0 %d cbr 5 ------- 0 0.0 1.0 0 0\n"), ":100001: there are more nodes than the limit of 100000"},
		"nodes in a movement":   {"replay --duration 1", tooManyNodes("$node_(%d) set X_ 1\n"), "100000"},
		"time":                  {"analyze", event + "N -t 10000001.000000 -n 0 -e 1.000000\n", ":2: the time is past the limit of 10000000 s"},
		"time in a script":      {"replay", flood + "$ns_ at 1e8 \"$ns_ halt\"\n", "10000000 s"},
		"tag in FCD":            {"inspect", bomb(zstdOf, step+`<vehicle id="`, "x"), ":1: cannot be read further: a tag, comment or text is longer"},
		"depth in FCD":          {"inspect", bomb(zstdOf, step, "<a>"), ":1: elements are nested deeper than the limit"},
		"bomb in FCD":           {"inspect", bomb(zstdOf, step, "<!--"+strings.Repeat("x", 999)+"-->"), "longer than the limit of 32 MiB"},
		"nodes in FCD":          {"inspect", step + tooManyNodes(`<vehicle id="%d" x="1" y="1"/>`+"\n"), ":100001: there are more nodes"},
		"value in BonnMotion":   {"inspect", bomb(zstdOf, "0 1 1\n0 ", "1"), ":2: a value is longer than the limit"},
		"bomb in BonnMotion":    {"inspect", bomb(zstdOf, "0 1 1", "\n"), "longer than the limit of 16 MiB"},
		"jumps in BonnMotion":   {"inspect", bomb(zstdOf, "", "0 1 1 0 2 2 "), ":1: more waypoints are at 0 s than the limit"},
		"nodes in BonnMotion":   {"inspect", tooManyNodes("0 1 %d\n"), ":100001: there are more nodes"},
		"line in nam":           {"inspect", bomb(zstdOf, drawn, "x"), ":2: the line is longer than the limit of 1 MiB"},
		"bomb in nam":           {"inspect", bomb(zstdOf, drawn, "+ -t 1\n"), "more lines are at one time than the limit"},
		"nodes in nam":          {"inspect", tooManyNodes("n -t * -s %d -x 1 -y 1\n"), ":100001: there are more nodes"},
		"packets":               {"replay --duration 2000", flood, "the limit is 1000000000"},
	} {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "input")
			if err := os.WriteFile(path, []byte(c.text), 0o600); err != nil {
				t.Fatal(err)
			}
			command := exec.CommandContext(t.Context(), "sh", append([]string{"-c", capped, "sh"}, append(strings.Fields(c.command), path)...)...)
			if output, err := command.CombinedOutput(); command.ProcessState.ExitCode() != exitFailure || !strings.Contains(string(output), c.want) {
				t.Errorf("%v: %.400s", err, output)
			}
		})
	}
}
