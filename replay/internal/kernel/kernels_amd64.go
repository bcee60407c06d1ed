package kernel

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2

// These take arrays by their first elements, since a call into assembly copies each word of its arguments twice.
// count must be at least 1.

//go:noescape
func measureAVX2(source *Source, courses *Courses, blocks *Block, signals *Signals, count int, reached, outlying *uint64)

//go:noescape
func senseAVX2(f *Frame, receivers *Receivers, blocks *Block, signals *Signals, count int, involved *uint64)

//go:noescape
func billAVX2(f *Frame, receivers *Receivers, blocks *Block, signals *Signals, count int) (allPaid bool)
