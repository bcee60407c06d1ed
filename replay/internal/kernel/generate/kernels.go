package main

import (
	"github.com/mmcloughlin/avo/build"

	"github.com/nsreplay/nsreplay/replay/internal/kernel"
)

func measure() {
	source, blocks := begin[kernel.Source, kernel.Courses]("measureAVX2", "source", "courses", "reached, outlying uint64")
	reached, outlying := newSet(), newSet()
	blocks.each(func(course, signal record) {
		elapsed := toFloat(sub(source.shared("Now"), course.lanes("Since")))
		x := floatAdd(course.lanes("X"), floatMul(course.lanes("StepX"), elapsed))
		y := floatAdd(course.lanes("Y"), floatMul(course.lanes("StepY"), elapsed))
		dx, dy := floatSub(source.shared("X"), x), floatSub(source.shared("Y"), y)
		distanceSquared := floatAdd(floatMul(dx, dx), floatMul(dy, dy))
		power := floatMul(source.shared("Power"), gain(source.field("Path"), distanceSquared))
		delay := delay(source.field("Rounding"), distanceSquared)

		isReached := floatAtLeast(power, source.shared("Weakest"))
		halfSide := source.shared("HalfSide")
		isOutside := or(floatGreater(floatAbs(dx), halfSide), floatGreater(floatAbs(dy), halfSide))
		signal.store("Power", pick(isReached, power, float(float64(kernel.NoSignal))))
		signal.store("Delay", and(isReached, delay))
		reached.push(isReached)
		outlying.push(and(isReached, isOutside))
	})
	build.Store(reached.word, build.Return("reached"))
	build.Store(outlying.word, build.Return("outlying"))
	leave()
}

func gain(path record, distanceSquared vector) vector {
	isFar := floatGreater(distanceSquared, path.shared("Crossover"))
	factor := pick(isFar, path.shared("Ground"), path.shared("FreeSpace"))
	divisor := pick(isFar, floatMul(distanceSquared, distanceSquared), distanceSquared)
	return pick(floatEqual(distanceSquared, zero()), float(1), floatDiv(factor, divisor))
}

func delay(rounding record, distanceSquared vector) vector {
	nanoseconds := floatMul(floatMul(floatSqrt(distanceSquared), float(1e9/kernel.LightSpeed)), float(kernel.JustBelow))
	return add(toWhole(floatAdd(nanoseconds, rounding.shared("Fraction"))), rounding.shared("Whole"))
}

func sense() {
	f, blocks := begin[kernel.Frame, kernel.Receivers]("senseAVX2", "f", "receivers", "involved uint64")
	involved, forAll := newSet(), build.YMM()
	build.VPBROADCASTB(f.field("ForAll").at, forAll)
	forAll = greater(forAll, zero())
	blocks.each(func(stations, signal record) {
		c, power := stations.field("carriers"), signal.lanes("Power")
		at := add(f.shared("Start"), signal.lanes("Delay"))

		isNothing := floatEqual(power, float(float64(kernel.NoSignal)))
		late := andNot(whole(-1), or(isNothing, greater(f.shared("Horizon"), at)))
		sensed := floatAtLeast(power, c.lanes("Senses"))
		decoded := floatAtLeast(power, c.lanes("Decodes"))
		locked := greater(c.lanes("LockedUntil"), at)
		idleFrom := larger(c.lanes("IdleFrom"), add(c.lanes("LockedUntil"), c.lanes("Aftermath")))
		idle := positivePart(sub(at, idleFrom))
		hasNoSlotsToCredit := or(or(greater(f.shared("DIFS"), idle), equal(c.lanes("Slots"), whole(kernel.NoBackoff))), locked)
		needNotAct := andNot(and(equal(c.lanes("Part"), zero()), hasNoSlotsToCredit), and(decoded, forAll))
		isInvolved := or(late, andNot(sensed, needNotAct))
		involved.push(isInvolved)

		end := add(at, f.shared("Airtime"))
		bystander := andNot(sensed, isInvolved)
		free := andNot(bystander, locked)
		isStronger := floatAtLeast(c.lanes("LockedPower"), floatMul(power, f.shared("CaptureRatio")))
		survives := and(and(bystander, locked), isStronger)
		collides := andNot(and(bystander, locked), survives)
		locksOn := or(free, and(collides, greater(end, c.lanes("LockedUntil"))))

		c.store("IdleTotal", add(c.lanes("IdleTotal"), and(free, idle)))
		afterCapture := larger(c.lanes("IdleFrom"), add(at, f.shared("CaptureNAV")))
		c.store("IdleFrom", pick(free, add(idleFrom, idle), pick(survives, afterCapture, c.lanes("IdleFrom"))))
		aftermath := pick(and(free, decoded), f.shared("Duration"), f.shared("EIFS"))
		c.store("Aftermath", pick(or(free, collides), aftermath, c.lanes("Aftermath")))
		c.store("LockedUntil", pick(locksOn, end, c.lanes("LockedUntil")))
		c.store("LockedPower", pick(locksOn, power, c.lanes("LockedPower")))
	})
	build.Store(involved.word, build.Return("involved"))
	leave()
}

func bill() {
	f, blocks := begin[kernel.Frame, kernel.Receivers]("billAVX2", "f", "receivers", "allPaid bool")
	anyShort := zero()
	blocks.each(func(stations, signal record) {
		m := stations.field("meters")
		at := add(f.shared("Start"), signal.lanes("Delay"))
		sensed := floatAtLeast(signal.lanes("Power"), stations.field("carriers").lanes("Senses"))
		owes := and(sensed, greater(f.shared("Horizon"), at))

		idle := and(owes, positivePart(sub(at, m.lanes("PaidUntil"))))
		from := add(m.lanes("PaidUntil"), idle)
		active := and(owes, positivePart(sub(add(at, f.shared("Airtime")), from)))
		idleCost, receiveCost := cost(idle, m.lanes("IdlePower")), cost(active, m.lanes("ReceivePower"))
		left := floatSub(floatSub(m.lanes("Left"), idleCost), receiveCost)
		isShort := and(owes, floatAtLeast(zero(), left))
		build.VPOR(isShort, anyShort, anyShort)

		update := func(name string, value vector) { m.store(name, pick(isShort, m.lanes(name), value)) }
		update("Left", left)
		update("PaidUntil", add(from, active))
		update("Active", add(m.lanes("Active"), active))
		update("IdleSpent", floatAdd(m.lanes("IdleSpent"), idleCost))
		update("ReceiveSpent", floatAdd(m.lanes("ReceiveSpent"), receiveCost))
	})
	allPaid := build.GP8()
	build.VPTEST(anyShort, anyShort)
	build.SETEQ(allPaid)
	build.Store(allPaid, build.Return("allPaid"))
	leave()
}

func cost(span, power vector) vector { return floatMul(floatMul(toFloat(span), float(1e-9)), power) }

// leave ends a kernel. Go's own floating-point code is slow on some processors until the vectors are cleared.
func leave() {
	build.VZEROUPPER()
	build.RET()
}
