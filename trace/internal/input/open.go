// Package input is the one place where users' files are opened, decompressed,
// decoded and cut into lines.
package input

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/nsreplay/nsreplay/trace"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

const (
	headSize     = 64 << 10
	longHeadSize = 16 << 20
	// zstdWindow is the most that the zstd command accepts unasked. A header can claim far more.
	zstdWindow = 128 << 20
)

// File is an input as plain UTF-8 text.
type File struct {
	*bufio.Reader
	Name    string // for messages
	closers []io.Closer
}

// Name returns what messages call the input at path.
func Name(path string) string {
	if path == Stdin {
		return "stdin"
	}
	return path
}

// Open opens path, or stdin if that is [Stdin], and undoes gzip, zstd, UTF-16 and a byte-order mark.
func Open(path string, stdin io.Reader) (*File, error) {
	f := &File{Name: Name(path)}
	origin := trace.Origin{File: f.Name}
	source := stdin
	if path != Stdin {
		file, err := os.Open(path)
		if err != nil {
			return nil, origin.Errorf("cannot be opened: %v", cause(err))
		}
		source, f.closers = file, append(f.closers, file)
	} else if stdin == nil {
		return nil, origin.Errorf("there is no standard input")
	}
	f.wrap(source)
	if err := f.decompress(); err != nil {
		f.Close()
		return nil, origin.Errorf("cannot be read: %v", cause(err))
	}
	f.decode()
	return f, nil
}

// cause strips the path, which the message has already.
func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("the compressed data is cut short")
	}
	return err
}

// wrap makes r the source. Its first error is kept, since peeking would otherwise use it up.
func (f *File) wrap(r io.Reader) { f.Reader = bufio.NewReaderSize(&stickyReader{source: r}, headSize) }

type stickyReader struct {
	source io.Reader
	err    error
}

func (r *stickyReader) Read(p []byte) (n int, err error) {
	if r.err == nil {
		n, r.err = r.source.Read(p)
	}
	return n, r.err
}

func (f *File) decompress() error {
	magic, err := f.Peek(4)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return err
	case bytes.HasPrefix(magic, []byte{0x1f, 0x8b}):
		unzipped, err := gzip.NewReader(f.Reader)
		if err != nil {
			return err
		}
		f.wrap(unzipped)
	case bytes.HasPrefix(magic, []byte{0x28, 0xb5, 0x2f, 0xfd}):
		decoder, err := zstd.NewReader(f.Reader, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(zstdWindow))
		if err != nil {
			return err
		}
		f.closers = append(f.closers, decoder.IOReadCloser())
		f.wrap(decoder)
	}
	return nil
}

func (f *File) decode() {
	start, _ := f.Peek(4)
	utf16 := func(order unicode.Endianness) {
		f.wrap(transform.NewReader(f.Reader, unicode.UTF16(order, unicode.UseBOM).NewDecoder()))
	}
	switch {
	case bytes.HasPrefix(start, []byte{0xff, 0xfe}), bytes.HasPrefix(start, []byte{0xfe, 0xff}):
		utf16(unicode.LittleEndian) // the mark decides
	case len(start) < 4:
	case start[0] != 0 && start[1] == 0 && start[2] != 0 && start[3] == 0:
		utf16(unicode.LittleEndian)
	case start[0] == 0 && start[1] != 0 && start[2] == 0 && start[3] != 0:
		utf16(unicode.BigEndian)
	}
}

// Head returns the start of the text without consuming it, and any error but its end met within that.
func (f *File) Head() ([]byte, error) {
	head, err := f.Peek(headSize)
	if errors.Is(err, io.EOF) {
		return head, nil
	}
	return head, cause(err)
}

// LongHead is like Head, but goes much further.
func (f *File) LongHead() []byte {
	f.Reader = bufio.NewReaderSize(f.Reader, longHeadSize)
	head, _ := f.Peek(longHeadSize) // whoever reads on meets the error again
	return head
}

// Close releases the file. Errors in closing what was only read do not matter.
func (f *File) Close() {
	for _, closer := range f.closers {
		_ = closer.Close()
	}
}
