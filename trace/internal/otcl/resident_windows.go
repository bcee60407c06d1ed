package otcl

import (
	"syscall"
	"unsafe"
)

var processMemoryInfo = syscall.NewLazyDLL("kernel32.dll").NewProc("K32GetProcessMemoryInfo")

func residentBytes() int64 {
	var counters struct { // PROCESS_MEMORY_COUNTERS
		size, pageFaults uint32
		peak, working    uintptr
		_                [6]uintptr
	}
	process, _ := syscall.GetCurrentProcess()
	_, _, _ = processMemoryInfo.Call(uintptr(process), uintptr(unsafe.Pointer(&counters)), unsafe.Sizeof(counters))
	return int64(counters.working)
}
