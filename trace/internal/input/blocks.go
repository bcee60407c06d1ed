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
	blockSize = 256 << 10
	poolSize  = 3
	// One goroutine uses the blocks, in order, and could not keep up with more.
	mostPools = 4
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

	pools   []pool[D]      // the first is for the Lines' own goroutine, and each other has a worker
	queue   chan *block[D] // those that were read, in order
	current *block[D]      // the one that the Lines has
	unread  []byte         // of current, for Read

	reading sync.Mutex // guards the rest
	source  io.Reader
	partial []byte // the start of a line that the next block ends
	err     error
}

// A pool holds the vacant blocks of one goroutine, so that they stay in its processor's cache.
type pool[D any] chan *block[D]

type block[D any] struct {
	text   Text
	err    error // what ended the source, at or before this block's end
	digest D
	ready  chan struct{}
	home   pool[D]
}

// ReadInBlocks has the rest of l read in blocks, or returns nil if l has read it all. The caller must Close the result.
func ReadInBlocks[D any](l *Lines, digest func(Text, *D)) *Blocks[D] {
	if l.err != nil {
		return nil
	}
	b := &Blocks[D]{lines: l, source: l.source, digest: digest, pools: make([]pool[D], min(runtime.GOMAXPROCS(0), mostPools)),
		queue: make(chan *block[D], mostPools*poolSize)}
	for i := range b.pools {
		b.pools[i] = make(pool[D], poolSize)
		for range poolSize {
			b.pools[i] <- &block[D]{ready: make(chan struct{}, 1), home: b.pools[i]}
		}
	}
	for _, vacant := range b.pools[1:] {
		go func() {
			for k := range vacant {
				b.fill(k)
			}
		}()
	}
	l.source = b
	return b
}

func (b *Blocks[D]) fill(k *block[D]) {
	b.reading.Lock()
	text := b.read(k.text.Bytes)
	k.err = b.err
	b.queue <- k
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
		b.current.home <- b.current
	}
	own := b.pools[0]
	if len(b.queue) == 0 {
		b.fill(<-own)
	}
	b.current = <-b.queue
	for len(b.current.ready) == 0 && len(own) > 0 {
		b.fill(<-own)
	}
	<-b.current.ready
	return b.current.text, b.current.err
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

// Pass moves past whole lines that the digest has found to hold data, up to end. Their Bytes are not to be had.
func (b *Blocks[D]) Pass(lines, end int) {
	l := b.lines
	l.start, l.next, l.number, l.empty, l.ended = l.next, end, l.number+lines, 0, true
}

// Close waits until the source is no longer read. The Lines must not be scanned again, unless it has another source.
func (b *Blocks[D]) Close() {
	b.reading.Lock()
	defer b.reading.Unlock()
	b.err = io.ErrClosedPipe
	for _, vacant := range b.pools {
		close(vacant)
	}
}
