//go:build !amd64

package kernel

var hasAVX2 = false

// These are never called, but the code that chooses a version must compile.
var (
	measureAVX2 func(*Source, *Courses, *Block, *Signals, int, *uint64, *uint64)
	senseAVX2   func(*Frame, *Receivers, *Block, *Signals, int, *uint64)
	billAVX2    func(*Frame, *Receivers, *Block, *Signals, int) (allPaid bool)
)
