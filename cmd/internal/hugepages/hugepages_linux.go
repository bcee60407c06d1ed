package hugepages

import (
	"syscall"
	"unsafe"
)

const (
	hugePage = 2 << 20
	// Go maps its heap in aligned chunks of this size.
	heapChunk = 4 << 20
	// collapse is MADV_COLLAPSE, for memory that is partly in use already.
	collapse = 25
)

var onHeap *byte

// Both calls are advice, and a kernel that declines them changes nothing.
func init() {
	onHeap = new(byte)
	address := uintptr(unsafe.Pointer(onHeap))
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, address&^(heapChunk-1), heapChunk, syscall.MADV_HUGEPAGE)
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, address&^(hugePage-1), hugePage, collapse)
}
