package ns2

// generation is how many packets are certain to be remembered.
const generation = 50_000

// recent holds a value for each packet that was seen lately, since a packet can vanish without a line.
type recent[V any] struct {
	young, old map[int64]V
	forget     func(V) // if set, is told of each value that ages out
}

func (r *recent[V]) get(uid int64) (value V, known bool) {
	if value, known = r.young[uid]; !known {
		value, known = r.old[uid]
	}
	return value, known
}

func (r *recent[V]) put(uid int64, value V) {
	delete(r.old, uid)
	if r.young == nil {
		r.young, r.old = map[int64]V{}, map[int64]V{}
	}
	if r.young[uid] = value; len(r.young) >= generation {
		r.age()
	}
}

func (r *recent[V]) remove(uid int64) {
	delete(r.young, uid)
	delete(r.old, uid)
}

func (r *recent[V]) age() {
	if r.forget != nil {
		for _, value := range r.old {
			r.forget(value)
		}
	}
	clear(r.old)
	r.young, r.old = r.old, r.young
}

func (r *recent[V]) forgetAll() {
	r.age()
	r.age()
	r.young, r.old = nil, nil
}
