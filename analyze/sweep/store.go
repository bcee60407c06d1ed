package sweep

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/nsreplay/nsreplay/analyze/results"
	"github.com/nsreplay/nsreplay/trace/outfile"
)

// Store is a folder of finished runs. Each process appends to a log of its own, so any number can share
// the folder without locks, and one that is killed costs at most the line that it was writing.
// No run is ever deleted from it.
type Store struct {
	// Damaged counts the lines that failed their check. Their runs count as not done.
	Damaged int

	folder string
	build  digest
	logs   []*logFile
	places map[key]place

	mutex sync.Mutex
	own   *os.File
}

type logFile struct {
	path    string
	settled int64 // up to here, nothing need be read again
	seen    int64
	earlier bool // it was there before the store was opened, so its failures are to be tried again
	damaged bool
}

// place is where a run's line is.
type place struct {
	log, length int32
	offset      int64
	failed      bool
}

// OpenStore reads the index of the runs under folder, which it makes if need be.
func OpenStore(folder string) (*Store, error) {
	build, err := thisBuild()
	if err != nil {
		return nil, fmt.Errorf("runs are stored by the program that made them, and this one cannot read itself: %w", err)
	}
	s := &Store{folder: filepath.Join(folder, "runs"), build: build, places: map[key]place{}}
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
		err = errors.Join(err, s.scanLog(i, first))
	}
	return err
}

func (s *Store) scanLog(index int, first bool) error {
	log, waiting := s.logs[index], false
	return eachLine(log.path, log.settled, func(offset int64, line []byte) {
		name, sound := checkLine(line)
		switch {
		case sound:
			s.index(name, place{int32(index), int32(len(line)), offset, line[checksumEnd] == failedMark})
		case !first && bytes.Contains(line, []byte{0}): // NFS shows zeros for what another machine has yet to flush
			waiting = true
		case offset >= log.seen:
			s.Damaged++
			log.damaged = true
		}
		end := offset + int64(len(line))
		log.seen = max(log.seen, end)
		if !waiting {
			log.settled = end
		}
	})
}

func (s *Store) index(name key, at place) {
	if at.failed && s.logs[at.log].earlier {
		return
	}
	if old, known := s.places[name]; !known || old.failed {
		s.places[name] = at
	}
}

func (s *Store) has(r Run) bool {
	c, seed := r.caseAndSeed()
	_, stored := s.places[c.key(s.build, seed)]
	return stored
}

func (s *Store) add(r Run, record results.Run) error {
	c, seed := r.caseAndSeed()
	line, err := formatLine(c.key(s.build, seed), c.basis(s.build, seed), record)
	if err != nil {
		return err
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.own == nil {
		if s.own, err = os.CreateTemp(s.folder, "*.log"); err != nil {
			return err
		}
		_ = s.own.Chmod(0o644) // for colleagues; where that fails, the log is still good
	}
	_, err = s.own.Write(line)
	return err
}

// closeOwn ends this process's log, and takes it in.
func (s *Store) closeOwn() (err error) {
	if s.own != nil {
		err = errors.Join(s.own.Sync(), s.own.Close())
		s.own = nil
	}
	return errors.Join(err, s.Refresh())
}

// All returns every run in the store, whatever build made it, in the order of the logs.
func (s *Store) All() ([]results.Run, error) {
	places := slices.SortedFunc(maps.Values(s.places), func(a, b place) int {
		return cmp.Or(cmp.Compare(a.log, b.log), cmp.Compare(a.offset, b.offset))
	})
	logs := s.newReader()
	defer logs.close()
	runs := make([]results.Run, len(places))
	for i, at := range places {
		if _, err := logs.read(at, &runs[i]); err != nil {
			return nil, err
		}
	}
	return runs, nil
}

// storeReader fetches runs, and keeps some logs open meanwhile.
type storeReader struct {
	*Store
	open map[int32]*os.File
}

func (s *Store) newReader() storeReader { return storeReader{s, map[int32]*os.File{}} }

func (r storeReader) close() {
	for _, file := range r.open {
		_ = file.Close() // it was only read
	}
	clear(r.open)
}

func (r storeReader) fetch(c *Case, seed int64) (record results.Run, err error) {
	name := c.key(r.build, seed)
	at, stored := r.places[name]
	if !stored {
		return record, fmt.Errorf("%s with seed %d: the run is missing from the store", c.protocol.Name, seed)
	}
	found, err := r.read(at, &record)
	if err == nil && found != name {
		err = r.changed(at)
	}
	record.Parameters = c.parameters
	return record, err
}

func (r storeReader) read(at place, record *results.Run) (name key, err error) {
	const mostOpen = 200
	if r.open[at.log] == nil {
		if len(r.open) == mostOpen {
			r.close()
		}
		if r.open[at.log], err = os.Open(r.logs[at.log].path); err != nil {
			return name, err
		}
	}
	line := make([]byte, at.length)
	_, err = r.open[at.log].ReadAt(line, at.offset)
	name, sound := checkLine(line)
	if err != nil || !sound {
		return name, r.changed(at)
	}
	return name, json.Unmarshal(line[jsonStart:], record)
}

func (r storeReader) changed(at place) error {
	return fmt.Errorf("%s has changed while it was in use: run the same command again", r.logs[at.log].path)
}

// Mend takes the damaged lines out of the logs, so that they are not reported again.
// The store must not be used afterwards.
func (s *Store) Mend() error {
	for _, log := range s.logs {
		if !log.damaged {
			continue
		}
		var kept []byte
		err := eachLine(log.path, 0, func(_ int64, line []byte) {
			if _, sound := checkLine(line); sound {
				kept = append(kept, line...)
			}
		})
		if err == nil {
			err = outfile.Write(log.path, nil, outfile.Bytes(kept))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
