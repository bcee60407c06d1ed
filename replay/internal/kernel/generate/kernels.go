package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"

	"github.com/nsreplay/nsreplay/replay/internal/kernel"
)

// Loads from memory bound these loops, so each field is loaded once, and spare registers hold what all blocks share.

func measure() {
	source, blocks := begin[kernel.Source, kernel.Courses]("measureAVX2", "source", "courses", ", reached, outlying *uint64)")
	reached, outlying, convert := blocks.newSet("reached"), blocks.newSet("outlying"), newConverter()
	now, fromX, fromY, allButSign := source.shared("Now"), source.shared("X"), source.shared("Y"), constant(math.MaxInt64)
	blocks.each(func(course, signal record) {
		elapsed := convert.toFloat(sub(now, course.lanes("Since")))
		x := floatAdd(course.lanes("X"), floatMul(course.lanes("StepX"), elapsed))
		y := floatAdd(course.lanes("Y"), floatMul(course.lanes("StepY"), elapsed))
		dx, dy := floatSub(fromX, x), floatSub(fromY, y)
		distanceSquared := floatAdd(floatMul(dx, dx), floatMul(dy, dy))
		power := floatMul(source.shared("Power"), gain(source.field("Path"), distanceSquared))
		delay := delay(source.field("Rounding"), distanceSquared, convert)

		isReached := andNot(floatAtLeast(power, source.shared("Weakest")), equal(course.lanes("Node"), source.shared("Node")))
		halfSide := source.shared("HalfSide")
		isOutside := or(floatGreater(and(dx, allButSign), halfSide), floatGreater(and(dy, allButSign), halfSide))
		signal.store("Power", pick(isReached, power, float(float64(kernel.NoSignal))))
		signal.store("Delay", and(isReached, delay))
		reached.put(isReached)
		outlying.put(and(isReached, isOutside))
	})
	leave()
}

func gain(path record, distanceSquared vector) vector {
	isFar := floatGreater(distanceSquared, path.shared("Crossover"))
	factor := pick(isFar, path.shared("Ground"), path.shared("FreeSpace"))
	divisor := pick(isFar, floatMul(distanceSquared, distanceSquared), distanceSquared)
	return pick(floatEqual(distanceSquared, zero()), float(1), floatDiv(factor, divisor))
}

func delay(rounding record, distanceSquared vector, convert converter) vector {
	nanoseconds := floatMul(floatMul(floatSqrt(distanceSquared), float(1e9/kernel.LightSpeed)), float(kernel.JustBelow))
	return add(convert.toWhole(floatAdd(nanoseconds, rounding.shared("Fraction"))), rounding.shared("Whole"))
}

func sense() {
	f, blocks := begin[kernel.Frame, kernel.Receivers]("senseAVX2", "f", "receivers", ", involved *uint64)")
	involved, forAll := blocks.newSet("involved"), build.YMM()
	build.VPBROADCASTB(f.field("ForAll").at, forAll)
	forAll = greater(forAll, zero())
	start := f.shared("Start")
	blocks.each(func(stations, signal record) {
		c, power := stations.field("carriers"), signal.lanes("Power")
		at := add(start, signal.lanes("Delay"))
		lockedUntil, oldIdleFrom, oldAftermath := c.lanes("LockedUntil"), c.lanes("IdleFrom"), c.lanes("Aftermath")

		locked := greater(lockedUntil, at)
		idleFrom := larger(oldIdleFrom, add(lockedUntil, oldAftermath))
		idle := positivePart(sub(at, idleFrom))
		// NoBackoff is the only negative number of slots.
		hasNoSlotsToCredit := or(or(greater(f.shared("DIFS"), idle), greater(zero(), c.lanes("Slots"))), locked)
		decoded := floatAtLeast(power, c.lanes("Decodes"))
		needNotAct := andNot(and(equal(c.lanes("Part"), zero()), hasNoSlotsToCredit), and(decoded, forAll))
		due := greater(f.shared("Horizon"), at)
		sensed := floatAtLeast(power, c.lanes("Senses"))
		late := andNot(floatAtLeast(power, zero()), due)
		involved.put(or(late, andNot(sensed, needNotAct)))

		bystander := and(and(sensed, due), needNotAct)
		free := andNot(bystander, locked)
		overlaps := and(bystander, locked)
		c.store("IdleTotal", add(c.lanes("IdleTotal"), and(free, idle)))
		idleFrom = pick(free, add(idleFrom, idle), oldIdleFrom)
		decoded = and(free, decoded)

		lockedPower := c.lanes("LockedPower")
		survives := and(overlaps, floatAtLeast(lockedPower, floatMul(power, f.shared("CaptureRatio"))))
		collides := andNot(overlaps, survives)
		c.store("IdleFrom", larger(idleFrom, and(survives, add(at, f.shared("CaptureNAV")))))
		c.store("Aftermath", pick(or(free, collides), pick(decoded, f.shared("Duration"), f.shared("EIFS")), oldAftermath))
		end := add(at, f.shared("Airtime"))
		locksOn := or(free, and(collides, greater(end, lockedUntil)))
		c.store("LockedUntil", pick(locksOn, end, lockedUntil))
		c.store("LockedPower", pick(locksOn, power, lockedPower))
	})
	leave()
}

func bill() {
	f, blocks := begin[kernel.Frame, kernel.Receivers]("billAVX2", "f", "receivers", ") (allPaid bool)")
	anyShort, convert, seconds := zero(), newConverter(), float(1e-9)
	start := f.shared("Start")
	cost := func(span, power vector) vector { return floatMul(floatMul(convert.toFloat(span), seconds), power) }
	blocks.each(func(stations, signal record) {
		m := stations.field("meters")
		at := add(start, signal.lanes("Delay"))
		sensed := floatAtLeast(signal.lanes("Power"), stations.field("carriers").lanes("Senses"))
		owes := and(sensed, greater(f.shared("Horizon"), at))

		paidUntil := m.lanes("PaidUntil")
		idle := and(owes, positivePart(sub(at, paidUntil)))
		from := add(paidUntil, idle)
		active := and(owes, positivePart(sub(add(at, f.shared("Airtime")), from)))
		idleCost, receiveCost := cost(idle, m.lanes("IdlePower")), cost(active, m.lanes("ReceivePower"))
		oldLeft := m.lanes("Left")
		left := floatSub(floatSub(oldLeft, idleCost), receiveCost)
		isShort := and(owes, floatAtLeast(zero(), left))
		build.VPOR(isShort, anyShort, anyShort)

		m.store("Left", pick(isShort, oldLeft, left))
		m.store("PaidUntil", pick(isShort, paidUntil, add(from, active)))
		m.store("Active", add(m.lanes("Active"), andNot(active, isShort)))
		m.store("IdleSpent", floatAdd(m.lanes("IdleSpent"), andNot(idleCost, isShort)))
		m.store("ReceiveSpent", floatAdd(m.lanes("ReceiveSpent"), andNot(receiveCost, isShort)))
	})
	allPaid := build.GP8()
	build.VPTEST(anyShort, anyShort)
	build.SETEQ(allPaid)
	build.Store(allPaid, build.Return("allPaid"))
	leave()
}

// leave ends a kernel. Go's own floating-point code is slow on some processors until the vectors are cleared.
func leave() {
	build.VZEROUPPER()
	build.RET()
}
