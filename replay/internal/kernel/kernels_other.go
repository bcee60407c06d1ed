//go:build !amd64

package kernel

var hasAVX2 = false

// These are never called, but the code that chooses a version must compile.
var (
	measureAVX2 = measure
	senseAVX2   = sense
	billAVX2    = bill
)
