package kernel

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"testing"
	"unsafe"

	"github.com/nsreplay/nsreplay/trace"
)

// Lists run from empty to more than two words of a Set.
const mostBlocks = 2*wordBits/Lanes + 3

// draws gives values from a few, so that many comparisons meet equal numbers.
type draws struct{ *rand.Rand }

func oneOf[T any](d draws, values ...T) T { return values[d.IntN(len(values))] }

func (d draws) time(epoch trace.Time) trace.Time { return epoch + trace.Time(d.IntN(12)) }
func (d draws) span() trace.Time                 { return trace.Time(d.IntN(6)) }
func (d draws) power() trace.Watts               { return oneOf[trace.Watts](d, 1e-11, 2e-11, 4e-11, 8e-11, 0.3) }

// epoch is early, or too late for a float to hold every nanosecond.
func (d draws) epoch() trace.Time {
	return oneOf(d, 0, 3*trace.Second, trace.MaxDuration-trace.Time(d.IntN(1000)))
}

// blocks returns so many of all blocks, in any order.
func (d draws) blocks(count int) (blocks []Block) {
	for _, block := range d.Perm(mostBlocks)[:count] {
		blocks = append(blocks, Block(block))
	}
	return blocks
}

func (d draws) source() *Source {
	return &Source{
		Now: d.epoch() + 12, X: 300, Y: oneOf(d, 0, 400*d.Float64()), Power: 0.28,
		Path:     oneOf(d, Path{6.8e-4, 5.06, 90 * 90}, Path{FreeSpace: 6.8e-4, Crossover: math.Inf(1)}, Path{FreeSpace: 6.8e-4}),
		Rounding: oneOf(d, Rounding{Whole: 1}, Rounding{Fraction: 0.5}),
		Weakest:  oneOf[trace.Watts](d, 1.559e-11, 0.28, 1e-30), HalfSide: oneOf(d, -1, 0, 300, math.Inf(1)),
	}
}

func (d draws) courses(now trace.Time) []Courses {
	courses := make([]Courses, mostBlocks)
	for i := range courses {
		for c, lane := &courses[i], 0; lane < Lanes; lane++ {
			c.X[lane], c.Y[lane] = oneOf(d, 0, 300, 390, 600, 1000*d.Float64(), math.NaN()), oneOf(d, 0, 1000*d.Float64())
			c.Node[lane] = d.Int64N(20)
			c.Since[lane] = oneOf(d, now, 0, trace.Time(d.Int64N(int64(now))))
			if d.IntN(2) == 0 {
				c.StepX[lane], c.StepY[lane] = 100*d.NormFloat64()/float64(now), 100*d.NormFloat64()/float64(now)
			}
		}
	}
	return courses
}

func (d draws) frame() *Frame {
	start := d.time(d.epoch())
	return &Frame{
		Start: start, Airtime: 1 + d.span(), Horizon: start + 1 + 2*d.span(), Duration: d.span(), CaptureNAV: d.span(),
		ForAll: d.IntN(3) == 0, DIFS: 1 + d.span(), EIFS: d.span(), CaptureRatio: oneOf(d, 0, 2, 10.0),
	}
}

func (d draws) receivers(now trace.Time) []Receivers {
	receivers, recently := make([]Receivers, mostBlocks), max(0, now-6)
	for i := range mostBlocks * Lanes {
		receivers[i/Lanes].Carrier(i % Lanes).Set(&Carrier{
			LockedUntil: oneOf(d, 0, d.time(recently)), LockedPower: d.power(), Aftermath: d.span(),
			IdleFrom: d.time(recently), IdleTotal: d.span(), Slots: oneOf[int64](d, NoBackoff, 0, 7), Part: oneOf[Part](d, 0, 0, 0, 1, 2),
			Decodes: d.power(), Senses: oneOf(d, 1e-11, 2e-11, trace.Watts(math.Inf(1))),
		})
		left := trace.Joules(1e9 * d.Float64())
		if d.IntN(40) == 0 {
			left = oneOf(d, 0, Cost(3, 1), trace.Joules(math.Inf(1)))
		}
		receivers[i/Lanes].Meter(i % Lanes).Set(&Meter{
			Left: left, PaidUntil: oneOf(d, 0, d.time(recently)), Active: d.span(),
			IdleSpent: trace.Joules(d.Float64()), ReceiveSpent: trace.Joules(1e-9 * d.Float64()),
			IdlePower: oneOf[trace.Watts](d, 0, 0.035), ReceivePower: oneOf[trace.Watts](d, 0.395, 1),
		})
	}
	return receivers
}

func (d draws) spread(blocks int) *Spread {
	s := &Spread{Blocks: d.blocks(blocks), Signals: make([]Signals, blocks)}
	for entry := range uint(blocks * Lanes) {
		s.setSignal(entry, NoSignal, 0)
		if d.IntN(5) > 0 {
			s.setSignal(entry, d.power(), d.span())
		}
	}
	return s
}

// memoryOf tells apart what == does not, such as the two zeros, and takes in the lanes between a struct's fields.
func memoryOf[T any](values []T) []byte {
	var value T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(value)))
}

// compareVersions runs a kernel on equal random inputs of every length, with AVX2 and without.
func compareVersions(t *testing.T, run func(d draws, blocks int) (memory []byte, returned string)) {
	if !hasAVX2 {
		t.Skip("there is only the Go version here")
	}
	defer func() { hasAVX2 = true }()
	for blocks := range mostBlocks + 1 {
		for seed := range uint64(40) {
			var memory [2][]byte
			var returned [2]string
			for i := range 2 {
				hasAVX2 = i == 1
				memory[i], returned[i] = run(draws{rand.New(rand.NewPCG(seed, uint64(blocks)))}, blocks)
			}
			if returned[0] != returned[1] {
				t.Fatalf("%d blocks, seed %d: Go returned %s, and AVX2 %s", blocks, seed, returned[0], returned[1])
			}
			if !bytes.Equal(memory[0], memory[1]) {
				t.Fatalf("%d blocks, seed %d: the versions wrote different values", blocks, seed)
			}
		}
	}
}

func TestMeasureGivesTheSameBitsWithAVX2(t *testing.T) {
	compareVersions(t, func(d draws, blocks int) ([]byte, string) {
		source, m := d.source(), &Measurement{}
		Measure(source, d.courses(source.Now), d.blocks(blocks), m)
		return memoryOf(m.Signals), fmt.Sprintf("%x %x", m.Reached, m.Outlying)
	})
}

func TestSenseGivesTheSameBitsWithAVX2(t *testing.T) {
	compareVersions(t, func(d draws, blocks int) ([]byte, string) {
		f := d.frame()
		receivers := d.receivers(f.Start)
		involved := Set{math.MaxUint64, math.MaxUint64, math.MaxUint64} // left over from another frame
		Sense(f, receivers, d.spread(blocks), &involved)
		return memoryOf(receivers), fmt.Sprintf("%x", involved)
	})
}

func TestBillGivesTheSameBitsWithAVX2(t *testing.T) {
	compareVersions(t, func(d draws, blocks int) ([]byte, string) {
		f := d.frame()
		receivers := d.receivers(f.Start)
		allPaid := Bill(f, receivers, d.spread(blocks))
		return memoryOf(receivers), fmt.Sprint(allPaid)
	})
}

// When avo runs out of registers it takes those of AVX-512, and nothing else would notice on a processor that has them.
func TestAssemblyUsesOnlyTheRegistersOfAVX2(t *testing.T) {
	assembly, err := os.ReadFile("kernels_amd64.s")
	if err != nil {
		t.Fatal(err)
	}
	if found := regexp.MustCompile(`\b([XY](1[6-9]|[23]\d)|[ZK]\d+)\b|AVX512`).Find(assembly); found != nil {
		t.Errorf("the assembly uses %s", found)
	}
}

func TestLanesDoNotOverlap(t *testing.T) {
	var block Receivers
	for lane := range Lanes {
		n := trace.Time(lane + 1)
		w, j := trace.Watts(n), trace.Joules(n)
		block.Carrier(lane).Set(&Carrier{
			LockedUntil: n, LockedPower: w, Aftermath: n, IdleFrom: n, IdleTotal: n, Slots: int64(n), Part: Part(n), Decodes: w, Senses: w,
		})
		block.Meter(lane).Set(&Meter{Left: j, PaidUntil: n, Active: n, IdleSpent: j, ReceiveSpent: j, IdlePower: w, ReceivePower: w})
	}
	words := unsafe.Slice((*uint64)(unsafe.Pointer(&block)), unsafe.Sizeof(block)/laneSize)
	for i, word := range words {
		if want := i%Lanes + 1; word != uint64(want) && word != math.Float64bits(float64(want)) {
			t.Errorf("word %d of the block is %x, which lane %d did not write", i, word, i%Lanes)
		}
	}
}

func TestAppendedSignalsAreFoundAtTheirPlaces(t *testing.T) {
	var m Measurement
	var places, found []Place
	for place := Place(2); place < 400; place += 3 + place%4 {
		places = append(places, place)
		m.Append(place, trace.Watts(place), 5)
	}
	for entry := range m.Reached.All() {
		found = append(found, m.Place(entry))
		if power, delay := m.Signal(entry); power != trace.Watts(m.Place(entry)) || delay != 5 {
			t.Errorf("place %d has %v after %v", m.Place(entry), power, delay)
		}
	}
	if power, _ := m.Signal(0); !slices.Equal(found, places) || power != NoSignal {
		t.Errorf("found %v, want %v; place 0 has %v", found, places, power)
	}
}
