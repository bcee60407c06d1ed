// Command generate writes the AVX2 versions of the kernels. Each works out every way of its Go version's tests, and picks.
package main

import (
	"fmt"
	"reflect"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/nsreplay/nsreplay/replay/internal/kernel"
)

func main() {
	measure()
	sense()
	bill()
	build.Generate()
}

// record is a Go struct in memory.
type record struct {
	at     operand.Mem
	layout reflect.Type
}

// field returns the field at the end of a path of names.
func (r record) field(path ...string) record {
	for _, name := range path {
		field, found := r.layout.FieldByName(name)
		if !found {
			panic(fmt.Sprintf("%v has no field %s", r.layout, name))
		}
		r = record{r.at.Offset(int(field.Offset)), field.Type}
	}
	return r
}

// lanes loads a field that has a value for each lane.
func (r record) lanes(name string) vector {
	v := build.YMM()
	build.VMOVDQU(r.field(name).at, v)
	return v
}

// shared loads a field that has one value for all lanes.
func (r record) shared(path ...string) vector { return broadcast(r.field(path...).at) }

func (r record) store(name string, v vector) { build.VMOVDQU(v, r.field(name).at) }

// begin starts a kernel, whose parameters are a Shared, an array of Nodes, the blocks, their signals and their count.
// ending is the rest of its signature.
func begin[Shared, Nodes any](name, shared, nodes, ending string) (record, *batch) {
	build.TEXT(name, build.NOSPLIT,
		fmt.Sprintf("func(%s, %s, blocks, signals *byte, count int%s", shared, nodes, ending))
	pointer := build.Load(build.Param(shared), build.GP64())
	return record{operand.Mem{Base: pointer}, reflect.TypeFor[Shared]()}, &batch{
		layout:  reflect.TypeFor[Nodes](),
		nodes:   build.Load(build.Param(nodes), build.GP64()),
		blocks:  build.Load(build.Param("blocks"), build.GP64()),
		signals: build.Load(build.Param("signals"), build.GP64()),
		left:    build.Load(build.Param("count"), build.GP64()),
	}
}

// batch is a kernel's list of blocks.
type batch struct {
	layout                       reflect.Type // of a block of nodes
	nodes, blocks, signals, left reg.Register
}

// each runs body for every block. It starts at the last, with left as the block's index.
func (b *batch) each(body func(nodes, signals record)) {
	build.Label("block")
	nodes, signals, signalsLayout := build.GP64(), build.GP64(), reflect.TypeFor[kernel.Signals]()
	build.DECQ(b.left)
	build.MOVL(operand.Mem{Base: b.blocks, Index: b.left, Scale: 4}, nodes.As32())
	build.IMUL3Q(operand.U32(b.layout.Size()), nodes, nodes)
	build.ADDQ(b.nodes, nodes)
	build.IMUL3Q(operand.U32(signalsLayout.Size()), b.left, signals)
	build.ADDQ(b.signals, signals)
	body(record{operand.Mem{Base: nodes}, b.layout}, record{operand.Mem{Base: signals}, signalsLayout})
	build.TESTQ(b.left, b.left)
	build.JNZ(operand.LabelRef("block"))
}

// set is a kernel.Set that is being filled.
type set struct {
	batch       *batch
	words, word reg.Register
}

// newSet begins the set that a parameter points to.
func (b *batch) newSet(parameter string) set {
	s := set{b, build.Load(build.Param(parameter), build.GP64()), build.GP64()}
	build.XORQ(s.word, s.word)
	return s
}

// put enters the current block's lanes where condition holds. They go in at the low end of the word, as those of
// later blocks move up and out, so the word is right when it is stored for the last time.
func (s set) put(condition vector) {
	const blocksInWordBits = 4
	lanes, index := build.GP64(), build.GP64()
	build.VMOVMSKPD(condition, lanes.As32())
	build.SHLQ(operand.U8(kernel.Lanes), s.word)
	build.ORQ(lanes, s.word)
	build.MOVQ(s.batch.left, index)
	build.SHRQ(operand.U8(blocksInWordBits), index)
	build.MOVQ(s.word, operand.Mem{Base: s.words, Index: index, Scale: 8})
}
