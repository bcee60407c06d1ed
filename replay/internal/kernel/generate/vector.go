package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// vector has a 64-bit value for each lane. A condition has all its bits set in the lanes where it holds.
type vector = reg.VecVirtual

// binary turns an instruction into a function, with the operands in the order in which they are spoken.
func binary(instruction func(...operand.Op)) func(a, b vector) vector {
	return func(a, b vector) vector {
		result := build.YMM()
		instruction(b, a, result)
		return result
	}
}

// three fits an instruction that takes exactly three operands to binary.
func three(instruction func(a, b, c operand.Op)) func(...operand.Op) {
	return func(ops ...operand.Op) { instruction(ops[0], ops[1], ops[2]) }
}

// comparison returns a test of two floats that fails if either is NaN, as Go's does.
func comparison(predicate uint8) func(a, b vector) vector {
	return binary(func(ops ...operand.Op) { build.VCMPPD(operand.U8(predicate), ops[0], ops[1], ops[2]) })
}

// Operations on conditions, on whole numbers, and on floats.
var (
	and      = binary(three(build.VPAND))
	or       = binary(three(build.VPOR))
	notFirst = binary(three(build.VPANDN))

	add     = binary(build.VPADDQ)
	sub     = binary(build.VPSUBQ)
	greater = binary(build.VPCMPGTQ)
	equal   = binary(build.VPCMPEQQ)

	floatAdd     = binary(build.VADDPD)
	floatSub     = binary(build.VSUBPD)
	floatMul     = binary(build.VMULPD)
	floatDiv     = binary(build.VDIVPD)
	floatEqual   = comparison(0x00)
	floatAtLeast = comparison(0x1d)
	floatGreater = comparison(0x1e)
)

// andNot is Go's a &^ b.
func andNot(a, b vector) vector { return notFirst(b, a) }

func pick(condition, ifSet, otherwise vector) vector {
	result := build.YMM()
	build.VBLENDVPD(condition, ifSet, otherwise, result)
	return result
}

func larger(a, b vector) vector { return pick(greater(a, b), a, b) }

// positivePart is max(0, a).
func positivePart(a vector) vector { return and(greater(a, zero()), a) }

func floatSqrt(a vector) vector {
	result := build.YMM()
	build.VSQRTPD(a, result)
	return result
}

// converter turns whole numbers that are not negative into floats, for which AVX2 has no instruction.
type converter struct{ low, high, both vector }

func newConverter() converter { return converter{float(0x1p52), float(0x1p84), float(0x1p84 + 0x1p52)} }

// toFloat lays each half of a into the digits of a power of two. Only the last addition rounds.
func (c converter) toFloat(a vector) vector {
	const upperHalves = 0xaa
	high, low := build.YMM(), build.YMM()
	build.VPSRLQ(operand.U8(32), a, high)
	build.VPBLENDD(operand.U8(upperHalves), c.low, a, low)
	return floatAdd(floatSub(or(high, c.high), c.both), low)
}

// toWhole cuts floats from 0 up to 2^52 to whole numbers.
func (c converter) toWhole(a vector) vector {
	const towardZero = 0x0b
	cut := build.YMM()
	build.VROUNDPD(operand.U8(towardZero), a, cut)
	return sub(floatAdd(cut, c.low), c.low)
}

func broadcast(from operand.Mem) vector {
	v := build.YMM()
	build.VBROADCASTSD(from, v)
	return v
}

var constants = map[uint64]operand.Mem{}

func constant(bits uint64) vector {
	if _, found := constants[bits]; !found {
		constants[bits] = build.ConstData(fmt.Sprintf("bits%016x", bits), operand.U64(bits))
	}
	return broadcast(constants[bits])
}

func float(x float64) vector { return constant(math.Float64bits(x)) }

func zero() vector {
	v := build.YMM()
	build.VPXOR(v, v, v)
	return v
}
