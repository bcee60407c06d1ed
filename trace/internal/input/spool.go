package input

import (
	"bytes"
	"io"
	"os"

	"github.com/klauspost/compress/s2"
)

// spoolInMemory is how much compressed text is kept before a temporary file is needed.
const spoolInMemory = 2 << 20

// ReadAhead has read scan the lines from the current one to the last, and then goes back: the next Scan gives the
// current line again. A pipe cannot be read twice, so the text is kept, compressed, until the result is closed.
func (l *Lines) ReadAhead(read func(*Lines) error) (io.Closer, error) {
	kept := &spool{}
	packer := s2.NewWriter(kept, s2.WriterConcurrency(1))
	rest := l.source
	if l.err != nil {
		rest = failed{l.err}
	}
	ahead := NewLines(io.TeeReader(io.MultiReader(bytes.NewReader(l.Buffered()), rest), packer), l.name)
	ahead.number = l.number - 1
	err := read(ahead)
	if packErr := packer.Close(); packErr != nil {
		err = l.Origin().Errorf("this trace must be read twice, but no copy can be kept in %s: %v", os.TempDir(), cause(packErr))
	}
	*l = Lines{source: io.MultiReader(s2.NewReader(kept.reader()), failed{ahead.err}), name: l.name, number: l.number - 1}
	return kept, err
}

// failed is the end of a source.
type failed struct{ err error }

func (f failed) Read([]byte) (int, error) {
	if f.err == nil {
		return 0, io.EOF
	}
	return 0, f.err
}

// spool keeps the start of what is written in memory, and the rest in a temporary file.
type spool struct {
	start   bytes.Buffer
	file    *os.File
	size    int64
	removed bool
}

func (s *spool) Write(p []byte) (n int, err error) {
	if s.file == nil {
		if s.start.Len()+len(p) <= spoolInMemory {
			return s.start.Write(p)
		}
		if s.file, err = os.CreateTemp("", "nsreplay-*"); err != nil {
			return 0, err
		}
		s.removed = os.Remove(s.file.Name()) == nil // where an open file can be, even a killed process leaves nothing
	}
	n, err = s.file.Write(p)
	s.size += int64(n)
	return n, err
}

func (s *spool) reader() io.Reader {
	if s.file == nil {
		return &s.start
	}
	return io.MultiReader(&s.start, io.NewSectionReader(s.file, 0, s.size))
}

func (s *spool) Close() error {
	if s.file == nil {
		return nil
	}
	if err := s.file.Close(); err != nil || s.removed {
		return err
	}
	return os.Remove(s.file.Name())
}
