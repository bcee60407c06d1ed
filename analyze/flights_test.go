package analyze

import (
	"maps"
	"math/rand/v2"
	"testing"
)

func TestFlightsActAsAMap(t *testing.T) {
	var table flights
	want, random := map[int64]flight{}, rand.New(rand.NewPCG(1, 2))
	for step := range 20_000 {
		uid := random.Int64N(int64(step/4+1)) - 20 // many share a slot, and a trace may have any id
		expected, known := want[uid]
		switch action := random.IntN(1000); {
		case action == 0:
			table.removeIf(func(f *flight) bool { return f.size%3 == 0 })
			maps.DeleteFunc(want, func(_ int64, f flight) bool { return f.size%3 == 0 })
		case !known && table.find(uid) != nil:
			t.Fatalf("step %d: packet %d was found, but is not there", step, uid)
		case !known:
			want[uid] = flight{size: int32(step)}
			table.add(uid, want[uid])
		case action < 500:
			table.find(uid).routed++
			expected.routed++
			want[uid] = expected
		default:
			if got, found := table.take(uid); !found || got != expected {
				t.Fatalf("step %d: packet %d is %v, want %v", step, uid, got, expected)
			}
			delete(want, uid)
		}
	}
	if got := maps.Collect(table.all()); !maps.Equal(got, want) || table.count != len(want) {
		t.Errorf("%d packets are left, and %d are counted; want %d", len(got), table.count, len(want))
	}
}
