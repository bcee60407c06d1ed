package input

import (
	"encoding/hex"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
)

func TestReadingAheadGoesBackEvenThroughATemporaryFile(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	random, want := rand.NewChaCha8([32]byte{}), make([]string, 2*spoolInMemory/1000)
	for i := range want {
		var noise [500]byte
		_, _ = random.Read(noise[:]) // it cannot fail
		want[i] = hex.EncodeToString(noise[:])
	}
	wantFromLine2 := func(l *Lines) error {
		for i := 1; i < len(want); i++ {
			if !l.Scan() || string(l.Bytes()) != want[i] || l.Origin().Line != i+1 {
				t.Fatalf("line %d: got %.20q at %v, %v", i+1, l.Bytes(), l.Origin(), l.Err())
			}
		}
		if l.Ended() || l.Scan() {
			t.Error("the text goes on")
		}
		return l.Err()
	}
	lines := NewLines(strings.NewReader(strings.Join(want, "\n")), "t")
	lines.Scan()
	lines.Scan()
	kept, err := lines.ReadAhead(wantFromLine2)
	if err != nil || kept.(*spool).file == nil {
		t.Fatalf("got %v, or no file was needed", err)
	}
	if err := wantFromLine2(lines); err != nil || kept.Close() != nil {
		t.Error(err)
	}
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("%v is left behind", left)
	}
}
