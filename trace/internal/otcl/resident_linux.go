package otcl

import (
	"fmt"
	"os"
)

// residentBytes does not ask getrusage, which on Linux starts from the parent's peak.
func residentBytes() int64 {
	var size, resident int64
	if text, err := os.ReadFile("/proc/self/statm"); err == nil {
		_, _ = fmt.Sscan(string(text), &size, &resident) // it stays 0 if that fails
	}
	return resident * int64(os.Getpagesize())
}
