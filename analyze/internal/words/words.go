// Package words builds lists of warnings.
package words

import "slices"

// AppendNew appends those of items that list lacks.
func AppendNew(list []string, items ...string) []string {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// Distinct joins lists without repeats. The result is never nil, so JSON shows it as a list.
func Distinct(lists ...[]string) []string { return AppendNew([]string{}, slices.Concat(lists...)...) }

// About says of each warning what it is about.
func About(subject string, warnings []string) []string {
	all := make([]string, len(warnings))
	for i, warning := range warnings {
		all[i] = subject + ": " + warning
	}
	return all
}
