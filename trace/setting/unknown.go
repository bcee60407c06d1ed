package setting

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Unknown returns an error for each given key that nobody read, with the nearest key that was.
func (r *Reader) Unknown() error { return r.unknown(false) }

// UnknownInOwnSections is like Unknown, but passes over a key such as
// "aomdv.split" when no "aomdv" key at all was read.
func (r *Reader) UnknownInOwnSections() error { return r.unknown(true) }

// Keys returns the keys that were read or passed, sorted.
func (r *Reader) Keys() []string {
	keys := slices.Clone(r.passed)
	for _, entry := range r.entries {
		keys = append(keys, entry.Key)
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}

func (r *Reader) unknown(ownSectionsOnly bool) error {
	keys := slices.Clone(r.passed)
	sections := map[string]bool{}
	for _, entry := range r.entries {
		keys = append(keys, entry.Key)
		sections[section(entry.Key)] = true
	}
	var errs []error
	for _, key := range slices.Sorted(maps.Keys(r.given)) {
		if !slices.Contains(keys, key) && (!ownSectionsOnly || sections[section(key)]) {
			errs = append(errs, r.given[key].Origin.Errorf("unknown setting %q; the nearest is %s", key, Nearest(key, keys)))
		}
	}
	return errors.Join(errs...)
}

func section(key string) string {
	name, _, _ := strings.Cut(key, ".")
	return name
}

// Nearest returns the candidate that name most likely stands for. A name
// without a section is also compared with the part after each candidate's dot.
func Nearest(name string, candidates []string) string {
	name = strings.ToLower(name[:min(len(name), 100)])
	best, least := "", 0
	for _, candidate := range candidates {
		distance := levenshtein.ComputeDistance(name, strings.ToLower(candidate))
		if _, tail, dotted := strings.Cut(candidate, "."); dotted && !strings.Contains(name, ".") {
			distance = min(distance, levenshtein.ComputeDistance(name, tail))
		}
		if best == "" || distance < least {
			best, least = candidate, distance
		}
	}
	return best
}
