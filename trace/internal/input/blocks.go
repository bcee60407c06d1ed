package input

import (
	"bytes"
	"io"
	"runtime"
	"slices"
	"sync"
)

const (
	// A block and what is made of it fit a processor's own cache.
	blockSize = 128 << 10
	ringSize  = 8
	// One goroutine uses the blocks, in order, and could not keep up with more.
	mostWorkers = 4
)

// Text is a stretch of an input.
type Text struct {
	Bytes []byte
	hasCR bool
}

func newText(text []byte) Text { return Text{text, bytes.IndexByte(text, '\r') >= 0} }

// Blocks reads ahead of a [Lines], and has each block digested into a D on whichever processor is free.
// Only the speed depends on it: a line that no digest covers is scanned as ever.
type Blocks[D any] struct {
	lines  *Lines
	digest func(Text, *D)

	ring    [ringSize]block[D]
	vacant  chan struct{} // holds a token for each block that may be filled
	given   int           // how many blocks the Lines has had
	current *block[D]     // the last of those
	unread  []byte        // of current, for Read

	reading sync.Mutex // guards the rest
	source  io.Reader
	filled  int
	partial []byte // the start of a line that the next block ends
	err     error
}

type block[D any] struct {
	text   Text
	err    error // what ended the source, at or before this block's end
	digest D
	ready  chan struct{}
}

// ReadInBlocks has the rest of l read in blocks, or returns nil if l has read it all. The caller must Close the result.
func ReadInBlocks[D any](l *Lines, digest func(Text, *D)) *Blocks[D] {
	if l.err != nil {
		return nil
	}
	b := &Blocks[D]{lines: l, source: l.source, digest: digest, vacant: make(chan struct{}, ringSize)}
	for i := range b.ring {
		b.ring[i].ready = make(chan struct{}, 1)
		b.vacant <- struct{}{}
	}
	for range min(runtime.GOMAXPROCS(0)-1, mostWorkers) {
		go func() {
			for range b.vacant {
				b.fill()
			}
		}()
	}
	l.source = b
	return b
}

func (b *Blocks[D]) fill() {
	b.reading.Lock()
	k := &b.ring[b.filled%ringSize]
	b.filled++
	text := b.read(k.text.Bytes)
	k.err = b.err
	b.reading.Unlock()

	k.text = newText(text)
	b.digest(k.text, &k.digest)
	k.ready <- struct{}{}
}

// read returns the next text up to its last line end, or all of it if there is none.
func (b *Blocks[D]) read(reused []byte) []byte {
	if b.err != nil {
		return reused[:0]
	}
	text := slices.Grow(reused[:0], blockSize)[:blockSize]
	text, b.err = readFull(b.source, text, copy(text, b.partial))
	end := bytes.LastIndexByte(text, '\n') + 1
	if end == 0 || b.err != nil {
		end = len(text)
	}
	b.partial = append(b.partial[:0], text[end:]...)
	return text[:end]
}

// next gives up the current block for the one after it. Until that is ready it fills others, since waking from
// sleep takes about as long.
func (b *Blocks[D]) next() (Text, error) {
	if b.current != nil {
		b.vacant <- struct{}{}
	}
	k := &b.ring[b.given%ringSize]
	b.current, b.given = k, b.given+1
	for {
		vacant := b.vacant
		if len(k.ready) > 0 {
			vacant = nil
		}
		select {
		case <-k.ready:
			return k.text, k.err
		case <-vacant:
			b.fill()
		}
	}
}

// Read serves [Lines.ReadAhead], which takes the source over.
func (b *Blocks[D]) Read(p []byte) (int, error) {
	for len(b.unread) == 0 {
		if b.current != nil && b.current.err != nil {
			return 0, b.current.err
		}
		text, _ := b.next() // an error comes after the text
		b.unread = text.Bytes
	}
	n := copy(p, b.unread)
	b.unread = b.unread[n:]
	return n, nil
}

// Digest returns that of the block in which the next line starts, and where it does. It is nil if there is none.
func (b *Blocks[D]) Digest() (digest *D, offset int) {
	if !b.lines.inBlock {
		return nil, 0
	}
	return &b.current.digest, b.lines.next
}

// Pass does what a Scan would, for a line that the digest has covered: it holds data, and its line end comes before end.
// Its Bytes are not to be had.
func (b *Blocks[D]) Pass(end int) {
	l := b.lines
	l.start, l.next, l.number, l.empty, l.ended = l.next, end, l.number+1, 0, true
}

// Close waits until the source is no longer read. The Lines must not be scanned again, unless it has another source.
func (b *Blocks[D]) Close() {
	b.reading.Lock()
	defer b.reading.Unlock()
	b.err = io.ErrClosedPipe
	close(b.vacant)
}
