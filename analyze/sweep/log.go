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

	"github.com/nsreplay/nsreplay/analyze/results"
)

// recordVersion is the format_version of a stored run.
const recordVersion = 1

// A line of a log is: CHECKSUM STATE KEY JSON. The checksum covers the rest of the line.
// The JSON is the run's record, after its format_version and what it was made from.
const (
	checksumEnd = 9
	keyStart    = checksumEnd + 2
	jsonStart   = keyStart + 2*len(key{}) + 1

	doneMark, failedMark = '+', '-'
)

// lineHead is the part of a line's JSON that is not the run's record.
type lineHead struct {
	Version  int   `json:"format_version"`
	MadeFrom basis `json:"made_from"` // absent in lines of the first release
}

func formatLine(name key, madeFrom basis, record results.Run) ([]byte, error) {
	head, headErr := json.Marshal(lineHead{recordVersion, madeFrom})
	body, bodyErr := record.MarshalJSON()
	if err := errors.Join(headErr, bodyErr); err != nil {
		return nil, err
	}
	mark := doneMark
	if record.Failure != "" {
		mark = failedMark
	}
	rest := fmt.Appendf(nil, "%c %x %s,%s\n", mark, name, head[:len(head)-1], body[1:]) // as one object
	return append(checksumOf(rest), rest...), nil
}

func checksumOf(rest []byte) []byte { return fmt.Appendf(nil, "%08x ", crc32.ChecksumIEEE(rest)) }

func checkLine(line []byte) (name key, sound bool) {
	if len(line) <= jsonStart || !bytes.Equal(line[:checksumEnd], checksumOf(line[checksumEnd:])) {
		return name, false
	}
	_, err := hex.Decode(name[:], line[keyStart:jsonStart-1])
	return name, err == nil
}

// eachLine visits the whole lines of a log from an offset on. A line with no end may still be on its way.
func eachLine(path string, offset int64, visit func(offset int64, line []byte)) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // it is only read
	lines := bufio.NewReaderSize(io.NewSectionReader(file, offset, 1<<62), 1<<16)
	for {
		line, err := lines.ReadBytes('\n')
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		visit(offset, line)
		offset += int64(len(line))
	}
}
