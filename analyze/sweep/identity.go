package sweep

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// A stored run is used only if all that determined it is the same: the program, the files that its seed read, and
// its settings. This file makes a digest of each.

type digest [16]byte

// digestOf takes each part as %v prints it.
func digestOf(parts ...any) digest {
	sum := sha256.Sum256(fmt.Appendln(nil, parts...))
	return digest(sum[:])
}

// ownProgram returns where the code that is running can be read. On Linux that holds even once it has been rebuilt.
func ownProgram() (string, error) {
	const link = "/proc/self/exe"
	if runtime.GOOS == "linux" && exists(link) {
		return link, nil
	}
	return os.Executable()
}

// thisBuild stands for all the code that runs, a user's protocols included.
var thisBuild = sync.OnceValues(func() (digest, error) {
	path, err := ownProgram()
	if err != nil {
		return digest{}, err
	}
	return digestOfFiles([]string{path})
})

// digestOfFiles goes by content, so that an experiment and its results can move to another folder together.
func digestOfFiles(paths []string) (digest, error) {
	hash := sha256.New()
	for _, path := range paths {
		file, err := os.Open(filepath.Clean(path))
		if err == nil {
			size, readErr := io.Copy(hash, file)
			_, _ = fmt.Fprintf(hash, "\n%d\n", size) // a hash takes all
			err = errors.Join(readErr, file.Close())
		}
		if err != nil {
			return digest{}, trace.Origin{File: path}.Errorf("a sweep's inputs must be files that can be read again: %v", err)
		}
	}
	return digest(hash.Sum(nil)), nil
}

// caseDigest is what determines a case's results, but for the program and the seed.
type caseDigest struct{ files, settings digest }

// identify gives c its digests. Only what its protocol reads counts, so a baseline is not run again for each value of
// a variant's setting. The reader has read the settings of its first scenario.
func (c *Case) identify(first *trace.Scenario, r *setting.Reader, changes trace.Settings) {
	c.place = digestOf(filepath.Base(c.plan.Path), c.protocol.Name, c.parameters, valuesOf(changes))
	c.digest.files = c.source.shared
	switch {
	case c.source.readsBySeed: // what the script sets is in each seed's digest
		given := maps.Clone(c.settings)
		maps.DeleteFunc(given, func(key string, _ trace.Setting) bool { return !couldRead(r, key) })
		c.digest.settings = digestOf(c.protocol.Name, c.plan.Extras, c.plan.Args, valuesOf(given))
	case c.source.first.inputs != nil: // a setting may also change the scenario, as energy.initial does a node's own battery
		c.digest.settings = digestOf(c.protocol.Name, c.plan.Extras, r.Transcript(), digestOfScenario(first))
	default:
		c.digest.settings = digestOf(c.protocol.Name, c.plan.Extras, r.Transcript())
	}
}

// couldRead reports whether key is in a section that r reads, even if only for other values of other settings.
func couldRead(r *setting.Reader, key string) bool {
	section, _, _ := strings.Cut(key, ".")
	return slices.ContainsFunc(r.Keys(), func(own string) bool { return own == key || strings.HasPrefix(own, section+".") })
}

func valuesOf(settings trace.Settings) (values []string) {
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		values = append(values, fmt.Sprintf("%s=%q", key, settings[key].Value))
	}
	return values
}

// digest covers the files that a seed read, and what its script made of them. The latter may also rest on what no
// file holds, such as whether one exists.
func (d drawn) digest() (digest, error) {
	files, err := digestOfFiles(d.inputs.Files)
	s, _ := d.inputs.With(nil) // if it is not valid, the run says so
	return digestOf(files, digestOfScenario(s), valuesOf(s.Settings)), err
}

// digestFor runs the script for a seed, the first time that it is asked.
func (s *source) digestFor(seed int64) digest {
	if known, found := s.bySeed.Load(seed); found {
		return known.(digest)
	}
	var sum digest // a seed with no scenario fails when it is run, and a failure is never used again
	if d, err := s.draw(seed); err == nil {
		sum, _ = d.digest()
	}
	known, _ := s.bySeed.LoadOrStore(seed, sum)
	return known.(digest)
}

// checkUnchanged keeps a run from being stored under the digest of files that it did not read.
func (s *source) checkUnchanged(seed int64, d drawn) error {
	planned, found := s.bySeed.Load(seed)
	if !found {
		return nil
	}
	now, err := d.digest()
	if err == nil && now != planned {
		err = errors.New("its input files changed after the sweep began")
	}
	return err
}

// digestOfScenario leaves out the settings, and whatever names a file.
func digestOfScenario(s *trace.Scenario) digest {
	bare := *s
	bare.Settings, bare.Warnings = nil, nil
	hash := sha256.New()
	w := bufio.NewWriter(hash)
	writeValue(w, reflect.ValueOf(bare))
	_ = w.Flush() // a hash takes all
	return digest(hash.Sum(nil))
}

// writeValue goes by reflection, so that a field which is added to a scenario cannot be forgotten here.
func writeValue(w *bufio.Writer, v reflect.Value) {
	word := func(bits uint64) { _, _ = w.Write(binary.LittleEndian.AppendUint64(w.AvailableBuffer(), bits)) }
	switch kind := v.Kind(); {
	case v.CanInt():
		word(uint64(v.Int()))
	case v.CanUint():
		word(v.Uint())
	case v.CanFloat():
		word(math.Float64bits(v.Float()))
	case v.Type() == reflect.TypeFor[trace.Origin]():
	case kind == reflect.Struct:
		for i := range v.NumField() {
			writeValue(w, v.Field(i))
		}
	case kind == reflect.Slice, kind == reflect.Array:
		word(uint64(v.Len()))
		for i := range v.Len() {
			writeValue(w, v.Index(i))
		}
	case kind == reflect.Map:
		word(uint64(v.Len()))
		byText := func(a, b reflect.Value) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) }
		for _, key := range slices.SortedFunc(slices.Values(v.MapKeys()), byText) {
			writeValue(w, key)
			writeValue(w, v.MapIndex(key))
		}
	case (kind == reflect.Pointer || kind == reflect.Interface) && !v.IsNil():
		word(1)
		writeValue(w, v.Elem())
	default: // text, a truth value or nil
		_, _ = fmt.Fprintf(w, "%#v", v)
	}
}

// key names a run by all that determines it.
type key = digest

// basis is what a run was made from, in parts, so that the user can be told which has changed.
type basis struct {
	Build    shortDigest `json:"build"`
	Files    shortDigest `json:"files"`
	Settings shortDigest `json:"settings"`
	Place    shortDigest `json:"place"` // in its experiment
}

type shortDigest string

func (d digest) short() shortDigest { return shortDigest(fmt.Sprintf("%x", d[:6])) }

func (c *Case) filesFor(seed int64) digest {
	if c.source.readsBySeed {
		return c.source.digestFor(seed)
	}
	return c.digest.files
}

func (c *Case) key(build digest, seed int64) key {
	files := c.filesFor(seed)
	sum := sha256.Sum256(binary.LittleEndian.AppendUint64(slices.Concat(build[:], files[:], c.digest.settings[:]), uint64(seed)))
	return key(sum[:])
}

func (c *Case) basis(build digest, seed int64) basis {
	return basis{build.short(), c.filesFor(seed).short(), c.digest.settings.short(), c.place.short()}
}
