package load

import (
	"bytes"
	"io"
	"os"
	"path/filepath"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/flattcl"
	"github.com/nsreplay/nsreplay/trace/internal/glomosim"
	"github.com/nsreplay/nsreplay/trace/internal/input"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
	"github.com/nsreplay/nsreplay/trace/internal/otcl"
	"github.com/nsreplay/nsreplay/trace/internal/scenariotoml"
	"github.com/nsreplay/nsreplay/trace/internal/tracks"
	"github.com/nsreplay/nsreplay/trace/ns2"
)

type format uint8

const (
	ns2Trace format = iota
	ns2Script
	glomosimConfig
	glomosimApps
	glomosimPositions
	glomosimStat
	glomosimEvents
	scenarioTOML
	sumoFCD
	bonnMotion
	namAnimation
)

var glomosimInputs = map[format]glomosim.Kind{
	glomosimConfig: glomosim.ConfigFile, glomosimApps: glomosim.AppFile, glomosimPositions: glomosim.PositionFile,
	glomosimStat: glomosim.StatFile, glomosimEvents: glomosim.EventFile,
}

// inFolder returns the file of the given name if path is a folder that has one, and otherwise path.
func inFolder(path, name string) string {
	if _, err := os.Stat(filepath.Join(path, name)); err == nil && path != input.Stdin && path != "" {
		return filepath.Join(path, name)
	}
	return path
}

var sourceLine = lazy.Pattern(`(?m)^\s*source\s+\S+\s*$`)

// Archives that people may expect to be unpacked, by their first bytes.
var archives = map[string]string{"PK\x03\x04": "zip", "BZh": "bzip2", "\xfd7zXZ": "xz", "7z\xbc\xaf": "7z"}

// open opens an input and tells its format by its content.
func open(path string, stdin io.Reader) (*input.File, format, error) {
	file, err := input.Open(path, stdin)
	if err != nil {
		return nil, 0, err
	}
	found, err := recognize(file)
	if err != nil {
		file.Close()
	}
	return file, found, err
}

func recognize(file *input.File) (format, error) {
	head, err := file.Head()
	origin := trace.Origin{File: file.Name}
	for magic, name := range archives {
		if bytes.HasPrefix(head, []byte(magic)) {
			return 0, origin.Errorf("this is a %s archive: unpack it first (gzip and zstd are read as they are)", name)
		}
	}
	if scenariotoml.Recognize(head) {
		return scenarioTOML, nil
	}
	if tracks.RecognizeFCD(head) {
		return sumoFCD, nil
	}
	if tracks.RecognizeNam(head) {
		return namAnimation, nil
	}
	if ns2.Recognize(head) {
		return ns2Trace, nil
	}
	kind := glomosim.Recognize(head)
	for found, its := range glomosimInputs {
		if its == kind {
			return found, nil
		}
	}
	if flattcl.Recognize(head) || otcl.RoleOf(head) == otcl.Main || sourceLine().Match(head) {
		return ns2Script, nil
	}
	if tracks.RecognizeBonnMotion(head, file.Name) {
		return bonnMotion, nil
	}
	if name := foreignFormat(head); name != "" {
		return 0, origin.Errorf("this is %s, which is not read: only ns-2's and GloMoSim's files are", name)
	}
	switch text := bytes.TrimLeft(head, " \t\r\n\uFEFF"); {
	case err != nil:
		return 0, origin.Errorf("cannot be read: %v", err)
	case ns2.Recognize(file.LongHead()): // after a program's output
		return ns2Trace, nil
	case len(text) == 0:
		return 0, origin.Errorf("the file is empty")
	default:
		origin.Line = 1 + bytes.Count(head[:len(head)-len(text)], []byte("\n"))
		first, _, _ := bytes.Cut(text, []byte("\n"))
		return 0, origin.Errorf("not a trace, script or scenario file of ns-2 or GloMoSim; it begins %.40q", bytes.TrimSpace(first))
	}
}
