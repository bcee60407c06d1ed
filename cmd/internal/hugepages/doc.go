// Package hugepages asks Linux, as the program starts, for huge pages for the heap's first chunk. In a virtual
// machine, faulting that in one small page at a time can take a tenth of a short replay. Go starts its heap at a
// random place in the chunk, so the gain differs from run to run.
//
// It imports next to nothing, so that it starts before the packages that fill that memory.
package hugepages
