package sweep

import (
	"bufio"
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/nsreplay/nsreplay/analyze"
)

// recordVersion is the format_version of a stored run.
const recordVersion = 1

// Record is what is stored of one run.
type Record struct {
	Version    int                 `json:"format_version"`
	Protocol   string              `json:"protocol"`
	Seed       int64               `json:"seed"`
	Parameters []analyze.Parameter `json:"-"`
	Metrics    analyze.Metrics     `json:"metrics"`
	Mechanisms map[string]int      `json:"mechanisms,omitempty"`
	Deaths     []float64           `json:"deaths_s,omitempty"` // when each battery ran out, in order
	Warnings   []string            `json:"warnings,omitempty"`
	// Failure says why the run has no metrics. Such a run is tried again next time.
	Failure string `json:"failure,omitempty"`
}

// A line of a log is: CHECKSUM STATE KEY JSON. The checksum covers the rest of the line.
const (
	checksumEnd = 9
	keyStart    = checksumEnd + 2
	jsonStart   = keyStart + 2*len(key{}) + 1

	doneMark, failedMark = '+', '-'
)

// Store is a folder of finished runs. Each process appends to a log of its own, so any number can share
// the folder without locks, and one that is killed costs at most the line that it was writing.
type Store struct {
	// Damaged counts the lines that failed their check. Their runs count as not done.
	Damaged int

	folder string
	logs   []*logFile
	places map[key]place

	mutex sync.Mutex
	own   *os.File
}

type logFile struct {
	path    string
	read    int64 // so far
	earlier bool  // it was there before the store was opened, so its failures are to be tried again
	damaged bool
}

type place struct {
	log, length int32
	offset      int64
	failed      bool
}

// OpenStore reads the index of the runs under folder, which it makes if need be.
func OpenStore(folder string) (*Store, error) {
	s := &Store{folder: filepath.Join(folder, "runs"), places: map[key]place{}}
	if err := os.MkdirAll(s.folder, 0o777); err != nil {
		return nil, err
	}
	return s, s.scan(true)
}

// Refresh takes in what has been stored since, by any process.
func (s *Store) Refresh() error { return s.scan(false) }

func (s *Store) scan(first bool) error {
	entries, err := os.ReadDir(s.folder)
	known := map[string]bool{}
	for _, log := range s.logs {
		known[log.path] = true
	}
	for _, entry := range entries {
		if path := filepath.Join(s.folder, entry.Name()); filepath.Ext(path) == ".log" && !known[path] {
			s.logs = append(s.logs, &logFile{path: path, earlier: first})
		}
	}
	for i := range s.logs {
		err = errors.Join(err, s.scanLog(i))
	}
	return err
}

func (s *Store) scanLog(index int) error {
	log := s.logs[index]
	file, err := os.Open(log.path)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // it is only read
	lines := bufio.NewReaderSize(io.NewSectionReader(file, log.read, 1<<62), 1<<16)
	for {
		line, err := lines.ReadBytes('\n')
		if errors.Is(err, io.EOF) { // a line with no end may still be on its way
			return nil
		} else if err != nil {
			return err
		}
		name, sound := checkLine(line)
		old, known := s.places[name]
		switch failed := sound && line[checksumEnd] == failedMark; {
		case !sound:
			s.Damaged, log.damaged = s.Damaged+1, true
		case (!known || old.failed) && (!failed || !log.earlier):
			s.places[name] = place{int32(index), int32(len(line)), log.read, failed}
		}
		log.read += int64(len(line))
	}
}

func checkLine(line []byte) (name key, sound bool) {
	if len(line) <= jsonStart || !bytes.Equal(line[:checksumEnd], checksumOf(line[checksumEnd:])) {
		return name, false
	}
	_, err := hex.Decode(name[:], line[keyStart:jsonStart-1])
	return name, err == nil
}

func checksumOf(rest []byte) []byte { return fmt.Appendf(nil, "%08x ", crc32.ChecksumIEEE(rest)) }

func (s *Store) add(name key, r *Record) error {
	text, err := json.Marshal(r)
	if err != nil {
		return err
	}
	mark := doneMark
	if r.Failure != "" {
		mark = failedMark
	}
	rest := fmt.Appendf(nil, "%c %x %s\n", mark, name, text)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.own == nil {
		if s.own, err = os.CreateTemp(s.folder, "*.log"); err != nil {
			return err
		}
		_ = s.own.Chmod(0o644) // for colleagues; where that fails, the log is still good
	}
	_, err = s.own.Write(append(checksumOf(rest), rest...))
	return err
}

// closeOwn ends this process's log, and takes it in.
func (s *Store) closeOwn() (err error) {
	if s.own != nil {
		err, s.own = errors.Join(s.own.Sync(), s.own.Close()), nil
	}
	return errors.Join(err, s.Refresh())
}

// reader returns the function that fetches a run, and the one that ends its use.
func (s *Store) reader() (fetch func(key) (*Record, error), done func()) {
	const mostOpen = 200
	open := map[int32]*os.File{}
	done = func() {
		for _, file := range open {
			_ = file.Close() // it was only read
		}
		clear(open)
	}
	return func(name key) (r *Record, err error) {
		at, stored := s.places[name]
		if !stored {
			return nil, errors.New("a run is missing from the store")
		}
		if open[at.log] == nil {
			if len(open) == mostOpen {
				done()
			}
			if open[at.log], err = os.Open(s.logs[at.log].path); err != nil {
				return nil, err
			}
		}
		line := make([]byte, at.length)
		_, err = open[at.log].ReadAt(line, at.offset)
		if found, sound := checkLine(line); err != nil || !sound || found != name {
			return nil, fmt.Errorf("%s has changed while it was in use: run the same command again", s.logs[at.log].path)
		}
		r = &Record{}
		return r, json.Unmarshal(line[jsonStart:], r)
	}, done
}

// Mend takes the damaged lines out of the logs, so that they are not reported again. The store must not be used afterwards.
func (s *Store) Mend() error {
	for _, log := range s.logs {
		if !log.damaged {
			continue
		}
		text, err := os.ReadFile(log.path)
		if err != nil {
			return err
		}
		sound := slices.DeleteFunc(bytes.SplitAfter(text, []byte("\n")), func(line []byte) bool { _, sound := checkLine(line); return !sound })
		if err := os.WriteFile(log.path+".partial", bytes.Join(sound, nil), 0o666); err != nil {
			return err
		}
		if err := os.Rename(log.path+".partial", log.path); err != nil {
			return err
		}
	}
	return nil
}
