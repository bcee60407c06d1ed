package otcl

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/flattcl"
	"github.com/nsreplay/nsreplay/trace/internal/input"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
)

// deepestSource stops a file that sources itself.
const deepestSource = 50

// ns2Library matches the files of ns-2 itself, which old scripts source by hand.
var ns2Library = lazy.Pattern(`((^|/)lib/ns-[a-z-]+|(\.\.|tcl)/mobility/(dsr|dsdv|tora|com))\.tcl$`)

func (s *session) source(args []string) (string, error) {
	if len(args) != 1 && len(args) != 3 { // -encoding NAME
		return "", s.builder.Errorf("expected source FILE, found %d values (a comment after a command must start with ;#)", len(args))
	}
	path := args[len(args)-1]
	if ns2Library().MatchString(path) {
		s.builder.WarnOnce(path, "%s is taken for a part of ns-2, and is not read", path)
		return "", nil
	}
	name, text, err := s.readFile(path)
	if err != nil {
		return "", err
	}
	return s.runText(name, text)
}

// sourceGiven runs an input that no script has sourced.
func (s *session) sourceGiven(source Source) error {
	text, err := s.readGiven(source)
	if err != nil {
		return err
	}
	if source.Role == Flat {
		reader, err := s.runFlat(source.Name, text, false)
		s.flat = append(s.flat, reader)
		return err
	}
	_, err = s.runText(source.Name, text)
	return err
}

func (s *session) readGiven(source Source) (string, error) {
	s.pending = slices.DeleteFunc(slices.Clone(s.pending), func(other Source) bool { return other.Name == source.Name })
	switch {
	case source.Text == nil:
		return s.readAll(source.Name)
	case source.Cut:
		return s.beforeCut(source.Name, string(source.Text))
	}
	return string(source.Text), nil
}

func (s *session) runText(name, text string) (string, error) {
	if len(s.sourcing) >= deepestSource {
		return "", s.builder.Errorf("files source each other more than %d deep", deepestSource)
	}
	s.sourcing = append(s.sourcing, name)
	defer func() { s.sourcing = s.sourcing[:len(s.sourcing)-1] }()
	text = s.withoutStrays(name, withPlainLineEnds(text))
	if s.onlyMoves(text) {
		_, err := s.runFlat(name, text, s.hasMain())
		return "", err
	}
	if isFlat(text) {
		reader := flattcl.NewReader(s.builder, s.variable)
		reader.Strict = true
		reader.NameNodes(text)
	}
	file := newLoaded(name, text)
	s.inOrder = append(s.inOrder, file)
	result, err := s.evalFile(file.text, func(path string) { s.texts[path] = file })
	if code := strings.Index(file.text, "\x1b["); code >= 0 && err != nil && err.Error() == "missing close-bracket" {
		return "", trace.Origin{File: name, Line: file.lineAt(code)}.Errorf("the line holds a terminal's colour codes: save the file as plain text")
	}
	return s.placed(result, err)
}

func (s *session) hasMain() bool {
	return slices.ContainsFunc(s.job.Sources, func(source Source) bool { return source.Role == Main })
}

// runFlat gives a file to the native reader, which is many times faster than Tcl.
func (s *session) runFlat(name, text string, strict bool) (*flattcl.Reader, error) {
	known := map[string]string{} // while the file is read, nothing can change them
	reader := flattcl.NewReader(s.builder, func(variable string) (string, bool) {
		value, set := known[variable]
		if !set {
			if value, set = s.variable(variable); set && known != nil {
				known[variable] = value
			}
		}
		return value, set
	})
	reader.Strict = strict
	defer func() { known = nil }()
	return reader, reader.Read(strings.NewReader(text), name)
}

// locate returns the first place where path exists: from the working folder, then from those of the running scripts.
func (s *session) locate(path string) (found string, info os.FileInfo) {
	folders := []string{s.files.folder}
	for _, name := range slices.Backward(s.sourcing) {
		folders = append(folders, filepath.Dir(name))
	}
	for _, folder := range append(folders, filepath.Dir(s.job.Sources[0].Name)) {
		if found = filepath.Join(folder, path); filepath.IsAbs(path) {
			found = path
		}
		if info, err := os.Stat(found); err == nil {
			return found, info
		}
	}
	return "", nil
}

// readFile returns what the script has written to path, or what is there. Failing that, an input, or a file beside the script, with the same last part.
func (s *session) readFile(path string) (name, text string, err error) {
	if written := s.files.written[s.files.key(path)]; written != nil {
		return path, written.String(), nil
	}
	name, info := s.locate(path)
	if info == nil { // Debian ships ns-2's own scenario files so
		name, info = s.locate(path + ".gz")
	}
	for _, source := range s.job.Sources {
		given, err := os.Stat(source.Name)
		if info != nil && err == nil && os.SameFile(info, given) || info == nil && filepath.Base(source.Name) == filepath.Base(path) {
			text, err := s.readGiven(source)
			return source.Name, text, err
		}
	}
	if base := filepath.Base(strings.ReplaceAll(path, `\`, "/")); info == nil {
		if name, info = s.locate(base); info != nil && info.Mode().IsRegular() {
			s.builder.WarnOnce(path, "%.200s is not there, so %s is read", path, name)
		}
	}
	switch {
	case info == nil && s.files.ranProgram:
		return "", "", s.builder.Errorf("%.200s is missing. If a program that the script starts should make it, run that yourself: exec does nothing here", path)
	case info == nil:
		return "", "", s.builder.Errorf("%.200s is missing: it is neither in the working folder nor beside the script", path)
	case !info.Mode().IsRegular():
		return "", "", s.builder.Errorf("%.200s is not a regular file, and a script may read no other", path)
	}
	s.files.read = append(s.files.read, name)
	text, err = s.readAll(name)
	return name, text, err
}

func (s *session) readAll(path string) (string, error) {
	if path == input.Stdin { // here it is a file's name
		path = "./-"
	}
	file, err := input.Open(path, nil)
	if err != nil {
		return "", err
	}
	defer file.Close()
	var text strings.Builder
	if size, err := io.Copy(&text, io.LimitReader(file, MemoryLimit/2)); errors.Is(err, io.ErrUnexpectedEOF) {
		return s.beforeCut(path, text.String())
	} else if err != nil {
		return "", trace.Origin{File: path}.Errorf("cannot be read: %v", err)
	} else if size == MemoryLimit/2 {
		return "", trace.Origin{File: path}.Errorf("the file is too large for a script's limit of 2 GiB")
	}
	return text.String(), nil
}
