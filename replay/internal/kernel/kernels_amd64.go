package kernel

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2

//go:noescape
func measureAVX2(source *Source, courses []Courses, blocks []Block, signals []Signals) (reached, outlying uint64)

//go:noescape
func senseAVX2(f *Frame, receivers []Receivers, blocks []Block, signals []Signals) (involved uint64)

//go:noescape
func billAVX2(f *Frame, receivers []Receivers, blocks []Block, signals []Signals) (allPaid bool)
