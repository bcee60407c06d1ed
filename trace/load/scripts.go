package load

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/flattcl"
	"github.com/nsreplay/nsreplay/trace/internal/input"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
	"github.com/nsreplay/nsreplay/trace/internal/ns2objects"
	"github.com/nsreplay/nsreplay/trace/internal/otcl"
)

// ServeScript is the whole work of the process that Options.ScriptProcess starts. Pass it standard input and output.
func ServeScript(in io.Reader, out io.Writer) error { return otcl.Serve(in, out) }

// scripts are the ns-2 scripts, movement files and traffic files among the inputs.
type scripts struct {
	sources []otcl.Source
	tracks  *trackFile // nil if there is none

	mutex   sync.Mutex
	stdin   *bufio.Reader
	answers []string // kept, so that the script gets the same under each seed
}

func (in *Inputs) needScripts() *scripts {
	if in.scripts == nil {
		in.scripts = &scripts{}
	}
	return in.scripts
}

// canReadAgain is false for a pipe, and for the paths that mean something else to another process.
func canReadAgain(name string) bool {
	return isRegular(name) && name != input.Name(input.Stdin) && !strings.HasPrefix(name, "/dev/") && !strings.HasPrefix(name, "/proc/")
}

// add only notes a file that can be read again, since a movement file may be large.
func (s *scripts) add(file *input.File) error {
	head, _ := file.Head() // an error comes up again in reading
	source := otcl.Source{Name: file.Name, Role: otcl.RoleOf(head)}
	if !canReadAgain(file.Name) {
		var err error
		source.Text, err = io.ReadAll(io.LimitReader(file, otcl.MemoryLimit/2))
		if source.Cut = errors.Is(err, io.ErrUnexpectedEOF); err != nil && !source.Cut || len(source.Text) == otcl.MemoryLimit/2 {
			return trace.Origin{File: file.Name}.Errorf("cannot be read to its end, within the limit of 1 GiB for a script from a pipe")
		}
	}
	s.sources = append(s.sources, source)
	return nil
}

func (s *scripts) run(options Options, seed int64) (*otcl.Result, error) {
	built, err := s.runSources(options, seed)
	switch {
	case err != nil:
	case s.tracks != nil:
		s.tracks.mergeInto(built.Scenario)
		built.Files = append(built.Files, s.tracks.beside...)
	default:
		inferPresence(built.Scenario)
	}
	return built, err
}

func (s *scripts) runSources(options Options, seed int64) (*otcl.Result, error) {
	if !slices.ContainsFunc(s.sources, func(source otcl.Source) bool { return source.Role != otcl.Flat }) {
		beside := s.parameterFiles()
		scenario, err := s.readFlat(beside, seed)
		if err == nil && len(options.Args) > 0 {
			scenario.Warnings = append(scenario.Warnings, "--arg has no effect, since no input is a whole script")
		}
		return &otcl.Result{Scenario: scenario, Files: beside}, err
	}
	job := otcl.Job{Sources: s.sources, Args: options.Args, Seed: seed, Until: options.Duration, Tracked: s.tracks.names()}
	asked := 0
	ask := func(prompt string) (string, bool) {
		asked++
		return s.answer(asked, prompt, options)
	}
	if options.ScriptProcess == nil {
		return otcl.Run(job, ask)
	}
	return otcl.RunIsolated(options.ScriptProcess, job, ask)
}

var bonnMotionMovement = lazy.Pattern(`\.ns_movements(\.gz|\.zst)?$`)

// parameterFiles finds the .ns_params beside each of BonnMotion's movement files, unless the user has given one.
func (s *scripts) parameterFiles() (paths []string) {
	for _, source := range s.sources {
		if strings.Contains(source.Name, ".ns_params") {
			return nil
		}
		path := bonnMotionMovement().ReplaceAllString(source.Name, ".ns_params")
		if path != source.Name && isRegular(path) {
			paths = append(paths, path)
		}
	}
	return paths
}

func (s *scripts) readFlat(beside []string, seed int64) (*trace.Scenario, error) {
	b := ns2objects.New(seed)
	b.Track(s.tracks.names())
	reader := flattcl.NewReader(b, nil)
	var sources []otcl.Source
	for _, path := range beside {
		sources = append(sources, otcl.Source{Name: path})
	}
	for _, source := range append(sources, s.sources...) {
		if err := readSource(reader, source); err != nil {
			return nil, err
		}
	}
	if err := b.Run(); err != nil {
		return nil, err
	}
	scenario, err := b.Scenario()
	if err != nil {
		return nil, err
	}
	return scenario, reader.ApplyParameters(scenario)
}

// breakOff ends a text as its compressed data did.
type breakOff struct{}

func (breakOff) Read([]byte) (int, error) { return 0, io.ErrUnexpectedEOF }

func readSource(reader *flattcl.Reader, source otcl.Source) error {
	if source.Cut {
		return reader.Read(io.MultiReader(bytes.NewReader(source.Text), breakOff{}), source.Name)
	}
	if source.Text != nil {
		return reader.Read(bytes.NewReader(source.Text), source.Name)
	}
	file, err := input.Open(source.Name, nil)
	if err != nil {
		return err
	}
	defer file.Close()
	return reader.Read(file, source.Name)
}

// answer returns the nth line of standard input, counted from 1.
func (s *scripts) answer(nth int, prompt string, options Options) (string, bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if nth > len(s.answers) && options.Stdin != nil {
		if s.stdin == nil {
			s.stdin = bufio.NewReaderSize(options.Stdin, input.MaxLine)
		}
		if options.Prompt != nil {
			options.Prompt(prompt)
		}
		if line, _ := s.stdin.ReadSlice('\n'); len(line) > 0 { // at an error there is no more
			s.answers = append(s.answers, strings.TrimRight(string(line), "\r\n"))
		}
	}
	if nth > len(s.answers) {
		return "", false
	}
	return s.answers[nth-1], true
}
