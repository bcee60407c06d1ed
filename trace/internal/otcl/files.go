package otcl

import (
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	// keptOutput is how much of what a script last printed is kept, for a prompt or an error.
	keptOutput = 400
	// mostWritten bounds what is kept of each file that a script writes.
	mostWritten = 256 << 20
)

// files is the script's view of the file system. What it writes stays in memory, so that it can read that back.
type files struct {
	folder       string // after cd
	channels     map[string]*channel
	written      map[string]*strings.Builder
	read         []string
	output       []byte
	opened       int
	traceChannel string
	namChannel   string
	ranProgram   bool
}

type channel struct {
	text     string
	position int
	atEnd    bool
	sink     *strings.Builder // nil if what is written is dropped
	rereads  bool             // it is open for reading too
}

func (f *files) key(name string) string {
	if filepath.IsAbs(name) {
		return filepath.Clean(name)
	}
	return filepath.Join(f.folder, name)
}

func (s *session) defineFiles() {
	s.files.channels = map[string]*channel{"stdin": {}, "stdout": {}, "stderr": {}}
	s.files.written = map[string]*strings.Builder{}
	for name, run := range map[string]command{
		"source": s.source, "open": s.open, "close": s.close, "puts": s.puts, "gets": s.gets, "read": s.read,
		"eof": s.eof, "seek": s.seek, "tell": s.tell, "file": s.file, "glob": s.glob, "exec": s.exec,
		"socket": func([]string) (string, error) { return "", s.builder.Errorf("a script may not open a socket") },
		"pwd":    func([]string) (string, error) { return filepath.Clean(s.files.folder), nil },
		"cd": func(args []string) (string, error) {
			s.files.folder = s.files.key(strings.Join(args, ""))
			return "", nil
		},
		"::tcl::info::script": func([]string) (string, error) {
			return filepath.ToSlash(strings.Join(s.sourcing[max(0, len(s.sourcing)-1):], "")), nil
		},
	} {
		s.define(name, run)
	}
}

// exec stays silent for the viewers, which scripts start once the run is over.
func (s *session) exec(args []string) (string, error) {
	program := path.Base(strings.Join(args[:min(1, len(args))], ""))
	if !slices.Contains([]string{"nam", "xgraph", "gnuplot"}, program) {
		s.files.ranProgram, s.builder.Blind = true, true
		s.builder.WarnOnce("exec "+program, "exec does nothing here, so %.40s is not run, and its output is empty", program)
	}
	return "", nil
}

func (s *session) open(args []string) (string, error) {
	if len(args) == 0 {
		return "", errArguments
	}
	f, name, mode := &s.files, args[0], strings.Join(args[1:min(2, len(args))], "")
	c := &channel{}
	switch {
	case strings.HasPrefix(name, "|"):
		_, _ = s.exec(strings.Fields(name[1:])) // it cannot fail
	case name == os.DevNull:
	case strings.ContainsAny(mode, "wa") || strings.Contains(mode, "WR"):
		if c.sink = f.written[f.key(name)]; c.sink == nil || !strings.HasPrefix(mode, "a") {
			c.sink = &strings.Builder{}
			f.written[f.key(name)] = c.sink
		}
		c.rereads = strings.Contains(mode, "+") || strings.Contains(mode, "RDWR")
	default:
		// During the run, a script that reads a file that it opened for writing is after its trace.
		s.builder.Blind = s.builder.Blind || s.builder.Running() && f.written[f.key(name)] != nil
		_, text, err := s.readFile(name)
		if err != nil {
			return "", err
		}
		c.text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)
	}
	f.opened++
	handle := "file" + strconv.Itoa(f.opened)
	f.channels[handle] = c
	return handle, nil
}

func (s *session) channel(args []string) (*channel, error) {
	if len(args) == 0 {
		return nil, errArguments
	}
	if c := s.files.channels[args[0]]; c != nil {
		if c.rereads {
			c.text = c.sink.String()
		}
		return c, nil
	}
	return nil, s.builder.Errorf("%.40q is not an open file", args[0])
}

// close ends the run if the channel is the trace's, since nothing later would be on record.
func (s *session) close(args []string) (string, error) {
	if _, err := s.channel(args); err != nil {
		return "", err
	}
	if delete(s.files.channels, args[0]); args[0] == s.files.traceChannel {
		s.builder.Halt()
	}
	return "", nil
}

func (s *session) puts(args []string) (string, error) {
	end := "\n"
	if len(args) > 1 && args[0] == "-nonewline" {
		args, end = args[1:], ""
	} else if len(args) == 3 && args[2] == "nonewline" {
		args, end = args[:2], ""
	}
	if len(args) == 1 {
		args = []string{"stdout", args[0]}
	}
	if len(args) != 2 {
		return "", s.builder.Errorf("expected puts ?CHANNEL? TEXT, found %d values (a comment after a command must start with ;#)", len(args))
	}
	c, err := s.channel(args)
	switch f := &s.files; {
	case err != nil:
	case args[0] == "stdout" || args[0] == "stderr":
		f.output = append(f.output, args[1][:min(len(args[1]), keptOutput)]+end...)
		f.output = f.output[max(0, len(f.output)-keptOutput):]
	case c.sink != nil && c.sink.Len() < mostWritten:
		c.sink.WriteString(args[1] + end)
		if c.rereads {
			c.position = c.sink.Len()
		}
	}
	return "", err
}

// askUser adds a line to standard input. The wait is not the script's time.
func (s *session) askUser(stdin *channel) {
	asked := time.Now()
	line, ok := s.ask(string(s.files.output))
	s.extendDeadline(s.deadline.Add(time.Since(asked)))
	if s.files.output = nil; ok {
		stdin.text += line + "\n"
	} else {
		s.builder.WarnOnce("stdin", "the script asks for input, and standard input has none")
	}
}

func (s *session) gets(args []string) (string, error) {
	c, err := s.channel(args)
	if err != nil {
		return "", err
	}
	if args[0] == "stdin" && c.position == len(c.text) {
		s.askUser(c)
	}
	line, _, ended := strings.Cut(c.text[c.position:], "\n")
	length := len([]rune(line))
	if c.atEnd = !ended; c.position == len(c.text) {
		length = -1
	}
	if c.position = min(len(c.text), c.position+len(line)+1); len(args) == 1 {
		return line, nil
	}
	return strconv.Itoa(length), s.setVariable(args[1], line)
}

func (s *session) read(args []string) (string, error) {
	trimmed := len(args) > 1 && args[0] == "-nonewline"
	if trimmed {
		args = args[1:]
	}
	c, err := s.channel(args)
	if err != nil {
		return "", err
	}
	if args[0] == "stdin" && c.position == len(c.text) {
		s.askUser(c)
	}
	text := c.text[c.position:]
	if count, err := strconv.Atoi(strings.Join(args[1:], "")); err == nil && count >= 0 && count <= len(text) {
		text = text[:count]
	} else {
		c.atEnd = true
	}
	if c.position += len(text); trimmed {
		text = strings.TrimSuffix(text, "\n")
	}
	return text, nil
}

func (s *session) eof(args []string) (string, error) {
	c, err := s.channel(args)
	return truth(err == nil && c.atEnd), err
}

func (s *session) seek(args []string) (string, error) {
	c, err := s.channel(args)
	if err != nil || len(args) < 2 {
		return "", errArguments
	}
	s.builder.Blind = s.builder.Blind || args[0] == s.files.traceChannel
	offset, err := strconv.Atoi(args[1])
	offset += map[string]int{"current": c.position, "end": len(c.text)}[strings.Join(args[2:], "")]
	c.position, c.atEnd = max(0, min(offset, len(c.text))), false
	return "", err
}

func (s *session) tell(args []string) (string, error) {
	c, err := s.channel(args)
	switch {
	case err != nil:
		return "", err
	case c.sink != nil && !c.rereads:
		return strconv.Itoa(c.sink.Len()), nil
	}
	return strconv.Itoa(c.position), nil
}

func truth(holds bool) string {
	if holds {
		return "1"
	}
	return "0"
}
