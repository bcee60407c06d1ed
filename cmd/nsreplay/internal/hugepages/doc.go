// Package hugepages asks Linux, as the program starts, for huge pages for the first 4 MiB of the heap. In a virtual
// machine, faulting those in one small page at a time can take a tenth of a short replay.
//
// It imports next to nothing, so that it starts before the packages that fill that memory.
package hugepages
