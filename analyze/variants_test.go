package analyze_test

import (
	"bytes"
	"fmt"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/encoding/unicode"

	"github.com/nsreplay/nsreplay/analyze"
)

func TestTracesAsPeopleSaveThemGiveTheCleanResult(t *testing.T) {
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) func(string) string {
		return func(text string) string {
			encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(strings.ReplaceAll(text, "\n", "\r\n"))
			return encoded
		}
	}
	replace := func(old, with string) func(string) string {
		return func(text string) string { return strings.ReplaceAll(text, old, with) }
	}
	prefix := func(start string) func(string) string { return func(text string) string { return start + text } }
	decimal := regexp.MustCompile(`([ ({]-?\d+)\.(\d+[ ,)\]}\n])`)
	variants := map[string]func(string) string{
		"CRLF": replace("\n", "\r\n"), "CR": replace("\n", "\r"), "tabs": replace(" ", "\t"), "blank lines": replace("\n", "\n \n\n"),
		"indented": replace("\n", "\n  "), "BOM": prefix("\uFEFF"), "title": prefix("N = 4 nodes, run 2\n"),
		"UTF-16": utf16(unicode.LittleEndian, unicode.UseBOM), "UTF-16 unmarked": utf16(unicode.BigEndian, unicode.IgnoreBOM),
		"Latin-1":        replace("\nr ", "\n# r\xe9ception \xe0 10 m\nr "),
		"program output": replace("\nr ", "\nchannel.cc:sendUp - Calc highestAntennaZ_ and distCST_\nr "),
		"long banner":    prefix(strings.Repeat("SORTING LISTS ...DONE! INITIALIZE THE LIST xListHead\n", 2000)),
		"decimal comma": func(text string) string {
			return decimal.ReplaceAllString(decimal.ReplaceAllString(text, "$1,$2"), "$1,$2")
		},
	}
	for _, file := range []string{"chain-old.tr", "chain-new.tr", "ns2-formats/wired-old.tr.zst", "ns2-formats/mixed-old.tr.zst", "ns2-formats/mixed-tagged.tr.zst"} {
		text := fixture(t, file)
		clean := analyzeText(t, text)
		for name, vary := range variants {
			varied := vary(text)
			if r := analyzeText(t, varied); varied == text || !reflect.DeepEqual(r.Metrics, clean.Metrics) || !reflect.DeepEqual(r.Nodes, clean.Nodes) {
				t.Errorf("%s with %s: got %v, %q, want %v", file, name, r.Metrics, r.Warnings, clean.Metrics)
			}
		}
	}
}

func TestCutGzipGivesWhatItHeldInTwoPassesToo(t *testing.T) {
	text := fixture(t, "ns2-formats/mixed-old.tr.zst")
	held := text[:strings.LastIndex(text[:len(text)*3/4], "\n")+1]
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write([]byte(held + "r 9")); err != nil || w.Flush() != nil {
		t.Fatal(err)
	}
	r, want := analyzeText(t, packed.String()), analyzeText(t, held).Metrics
	if !reflect.DeepEqual(r.Metrics, want) || want[analyze.Received] == 0 || !strings.Contains(fmt.Sprint(r.Warnings), "the compressed data is cut short") {
		t.Errorf("got %v, %q", r.Metrics, r.Warnings)
	}
}
