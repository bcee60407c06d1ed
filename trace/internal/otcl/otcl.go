// Package otcl runs ns-2 scripts on real Tcl, with package ns2objects in place of ns-2's objects.
//
// A script is untrusted. It may read regular files, but starts no process, opens no
// socket and writes nothing. Tcl cannot cap its own memory, so [RunIsolated] does that from outside.
package otcl

import (
	"bytes"
	_ "embed"
	"fmt"
	"hash/fnv"
	"slices"
	"strconv"
	"time"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/flattcl"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
	"github.com/nsreplay/nsreplay/trace/internal/ns2objects"
)

// The limits on a script.
const (
	TimeLimit   = 30 * time.Second
	MemoryLimit = 2 << 30
)

var (
	//go:embed prelude.tcl
	prelude string
	//go:embed library.tcl
	library string
)

// Source is a script, or a movement or traffic file, that the user gave.
type Source struct {
	Name string
	Text []byte // nil if it can be read again from Name
	Cut  bool   // Text is what came before a break in compressed data
	Role Role
}

// Role is what a source is to the others.
type Role uint8

// The roles.
const (
	Flat    Role = iota // a list of commands, which needs no Tcl
	Program             // it needs Tcl, but has no simulator of its own
	Main
)

var (
	mainLine    = lazy.Pattern(`(?m)(^|\r)[^#\r\n]*\bnew\s+Simulator\b`)
	programLine = lazy.Pattern(`(?m)(^|\r)[\s\x{FEFF}]*((for|foreach|while|if|switch|proc|source|incr|array|lappend|Class)\s|[^#\r\n]*(\[\s*(expr|lindex|open)\s|\snode-config\s))`)
)

// RoleOf tells a source's role by its start.
func RoleOf(head []byte) Role {
	switch {
	case bytes.Contains(head, []byte("Simulator")) && mainLine().Match(head):
		return Main
	case programLine().Match(bytes.Join(slices.DeleteFunc(bytes.Split(head, []byte("\n")), isPlainCall), []byte("\n"))):
		return Program
	}
	return Flat
}

// isPlainCall reports a line that the slow programLine cannot match, as is nearly all of a scenario file.
func isPlainCall(line []byte) bool {
	return bytes.HasPrefix(line, []byte("$")) && !bytes.ContainsAny(line, "[\r") && !bytes.Contains(line, []byte("node-config"))
}

// Job is one run of a script.
type Job struct {
	Sources []Source
	Args    []string
	Seed    int64
	Until   trace.Time // how long the user wants the run to be; 0 leaves it to the script
	Tracked []string   // for [ns2objects.Builder.Track]
	// TimeLimit and MemoryLimit are the usual ones if 0.
	TimeLimit   time.Duration
	MemoryLimit int64
}

// Result is what a script came to. Beside an error it is nil, or tells only whether another seed might do better.
type Result struct {
	Scenario *trace.Scenario
	Random   bool     // another seed could give another scenario
	Files    []string // that it read
}

// Ask gets the script a line of standard input, after it has printed prompt.
type Ask func(prompt string) (line string, ok bool)

// session is the state of one Job.
type session struct {
	*interp
	job      Job
	builder  *ns2objects.Builder
	ask      Ask
	deadline time.Time
	files    files

	handles    []string // of every object, oldest first
	classes    map[string]*ownClass
	ownObjects map[string]string          // the class of each object of those classes
	methods    map[string]map[string]bool // for each that the script has written, the classes and objects that have it

	sourcing []string           // the files being run, innermost last
	texts    map[string]*loaded // by virtual path
	inOrder  []*loaded
	flat     []*flattcl.Reader // of the given files that need no Tcl
	pending  []Source          // those given that nothing has sourced yet
	fallback trace.Origin      // the "at" of the scheduled command being run
	finished bool              // by exit, or by the end of the run
	runError error             // kept, since a script may catch it
}

// Run runs a job in this process, where only its time is limited.
func Run(job Job, ask Ask) (result *Result, err error) {
	if job.TimeLimit == 0 {
		job.TimeLimit = TimeLimit
	}
	s := &session{job: job, builder: ns2objects.New(job.Seed), ask: ask, pending: job.Sources,
		texts: map[string]*loaded{}, classes: map[string]*ownClass{}, ownObjects: map[string]string{}, methods: map[string]map[string]bool{}}
	s.builder.Host, s.builder.Until = s, job.Until
	s.builder.Track(job.Tracked)
	err = withInterp(func(in *interp) error {
		s.interp = in
		s.extendDeadline(time.Now().Add(job.TimeLimit))
		if err := s.run(); err != nil {
			err = s.explain(err)
			result = &Result{Random: s.drew()}
			return err
		}
		s.fallback = trace.Origin{File: job.Sources[0].Name}
		scenario, err := s.builder.Scenario()
		for _, reader := range s.flat {
			if err == nil {
				err = reader.ApplyParameters(scenario)
			}
		}
		result = &Result{Scenario: scenario, Random: s.drew(), Files: s.files.read}
		return err
	})
	return result, err
}

// drew reports whether the script has drawn a number that follows the seed.
func (s *session) drew() bool {
	drew, _ := s.variable("::nsreplay::drew")
	return drew == "1" || s.builder.Random()
}

func (s *session) extendDeadline(deadline time.Time) {
	s.deadline = deadline
	s.limit(deadline)
}

// outOfTime allows for Tcl's own check, which goes by whole milliseconds.
func (s *session) outOfTime() bool { return time.Until(s.deadline) < time.Millisecond }

func (s *session) run() error {
	main, err := mainSource(s.job.Sources)
	if err != nil {
		return err
	}
	s.defineObjects()
	s.defineFiles()
	if _, err := s.evalGlobal(prelude + library + s.globals(main)); err != nil {
		return err
	}
	if main.Role == Main {
		if err := s.sourceGiven(main); err != nil || s.finished {
			return s.afterMain(err)
		}
		s.builder.Origin = trace.Origin{File: main.Name}
		s.builder.WarnOnce("no run", "the script never calls $ns run, so ns-2 would simulate nothing; it is run all the same")
		s.builder.Origin = trace.Origin{}
	}
	return s.afterMain(s.runQueue())
}

// afterMain passes over whatever a script does once its run is over.
func (s *session) afterMain(err error) error {
	if s.builder.Running() {
		return s.runError
	}
	if err == nil { // the script has caught its own exit
		return s.exitedEarly()
	}
	return err
}

// mainSource returns the script that makes the simulator, or else the first that needs Tcl.
func mainSource(sources []Source) (main Source, err error) {
	for _, source := range sources {
		if source.Role == Main && main.Role == Main {
			return main, trace.Origin{File: source.Name}.Errorf("this is a second whole script after %s, but a scenario comes from one", main.Name)
		}
		if source.Role > main.Role {
			main = source
		}
	}
	return main, nil
}

func (s *session) globals(main Source) string {
	hash := fnv.New32a() // Tcl's generator gives nearly equal first draws for seeds that are close
	_, _ = fmt.Fprint(hash, s.job.Seed, "rand")
	scrambled := strconv.FormatUint(uint64(hash.Sum32()*2654435761>>2), 10)
	script := "\n" + list("::nsreplay::srand", scrambled) + "\n" + list("set", "::nsreplay::ticks", scrambled) + "\n" +
		list("set", "argv0", main.Name) + "\n" + list("set", "argc", strconv.Itoa(len(s.job.Args))) + "\n" +
		"set argv [list " + list(s.job.Args...) + "]\nset tcl_interactive 0\narray set env {HOME . PWD . PATH {} USER {}}\n" +
		"array set tcl_platform {os Linux osVersion {} machine {} user {}}\n" +
		list("set", "defaultRNG", ns2objects.DefaultRNG) + "\n"
	if main.Role != Main {
		script += fmt.Sprintf("set ns_ [set ns %s]; set god_ %s\narray set node_ {}\ntrace add variable node_ read ::nsreplay::supplyNode\n", ns2objects.Simulator, ns2objects.God)
	}
	return script
}
