package cli

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/protocols/aodv"
)

func checkHolds(t *testing.T, path, want string) {
	t.Helper()
	if !strings.Contains(string(check(os.ReadFile(path))), want) {
		t.Errorf("%s lacks %q", path, want)
	}
}

func TestAUsersProtocolIsPrintedByItsOwnName(t *testing.T) {
	mine := aodv.Protocol()
	mine.Name, mine.PrintedName = "mine", "EA-AODV"
	runOwn := func(args ...string) string {
		var stdout, stderr bytes.Buffer
		c := testConsole(&stdout, &stderr)
		c.known = check(c.known.With(mine))
		if run(t.Context(), args, c) != 0 {
			t.Fatal(args, stderr.String())
		}
		return stdout.String()
	}
	script := check(filepath.Abs(testdata + "chain-old.tr"))
	t.Chdir(t.TempDir())
	latex := runOwn("replay", script, "--protocol=mine", "--format=latex", "--plots=first")
	if !strings.Contains(latex, "  EA-AODV &") || !strings.Contains(latex, "  Recorded AODV &") {
		t.Errorf("got %s", latex)
	}
	if err := os.WriteFile("runs.csv", []byte(runOwn("replay", script, "--protocol=mine", "--format=csv")), 0o600); err != nil {
		t.Fatal(err)
	}
	runOwn("plot", "runs.csv", "--metric=sent", "--out=from-csv")
	succeed(t, "plot", "first", "--metric=sent", "--series=mine", "--out=by-another-program")
	for _, folder := range []string{"first", "from-csv", "by-another-program"} {
		checkHolds(t, folder+"/comparison.svg", ">EA-AODV<")
		checkHolds(t, folder+"/report.html", "<td>EA-AODV</td>")
		checkHolds(t, folder+"/comparison.csv", ",mine,")
	}
}

func TestReleasedFiguresAreChosenByIDAndPrintedByName(t *testing.T) {
	inReleasedFiles(t)
	succeed(t, "plot", "sweep", "--figure=delivery_ratio-by-pause", "--series=aodv", "--out=again")
	checkHolds(t, "again/delivery_ratio-by-pause.svg", ">AODV<")
	checkHolds(t, "again/report.html", "<td>AODV</td>")
	checkHolds(t, "again/delivery_ratio-by-pause.csv", ",aodv,")
}
