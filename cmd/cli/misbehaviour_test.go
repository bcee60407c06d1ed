package cli

import (
	"bytes"
	"encoding/csv"
	"flag"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

var redrawBlackHoles = flag.Bool("black-holes", false, "run docs/black-holes.toml in full, and renew its figure")

func TestTheBlackHoleExperimentInTheDocs(t *testing.T) {
	const docs, figure = "../../docs/", "delivery_ratio-by-misbehave.count"
	text, err := os.ReadFile(docs + "black-holes.toml")
	if err != nil {
		t.Fatal(err)
	}
	if !*redrawBlackHoles {
		for full, reduced := range map[string]string{"seeds = 20": "seeds = 2", "duration = 100": "duration = 30", "0, 1, 2, 3, 5, 8": "0, 8"} {
			if !bytes.Contains(text, []byte(full)) {
				t.Fatalf("the experiment no longer has %q", full)
			}
			text = bytes.Replace(text, []byte(full), []byte(reduced), 1)
		}
	}
	folder := t.TempDir()
	path, out := filepath.Join(folder, "black-holes.toml"), filepath.Join(folder, "out")
	if err := os.WriteFile(path, text, 0o600); err != nil {
		t.Fatal(err)
	}
	succeed(t, "sweep", path, "--out", out)

	delivery := meanDelivery(t, filepath.Join(out, "results.csv"))
	for _, protocol := range []string{"aodv", "aomdv", "dsr"} {
		if honest, attacked := delivery[protocol+" 0"], delivery[protocol+" 8"]; honest < 0.7 || attacked > 0.6*honest {
			t.Errorf("%s delivers %.2f, and %.2f among black holes", protocol, honest, attacked)
		}
	}
	drawn, err := os.ReadFile(filepath.Join(out, figure+".svg"))
	if err == nil && *redrawBlackHoles {
		err = os.WriteFile(docs+"black-holes.svg", drawn, 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
}

// meanDelivery returns the mean over seeds, by "PROTOCOL COUNT".
func meanDelivery(t *testing.T, path string) map[string]float64 {
	t.Helper()
	text, err := os.ReadFile(path)
	rows, csvErr := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil || csvErr != nil {
		t.Fatal(err, csvErr)
	}
	column := map[string]int{}
	for i, name := range rows[0] {
		column[name] = i
	}
	means, runs := map[string]float64{}, map[string]float64{}
	for _, row := range rows[1:] {
		point := row[column["protocol"]] + " " + row[column["misbehave.count"]]
		ratio, err := strconv.ParseFloat(row[column["delivery_ratio"]], 64)
		if err != nil {
			t.Fatal(err)
		}
		runs[point]++
		means[point] += (ratio - means[point]) / runs[point]
	}
	return means
}
