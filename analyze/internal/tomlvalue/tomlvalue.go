// Package tomlvalue turns decoded TOML into the text that settings take.
package tomlvalue

import (
	"fmt"
	"strconv"
)

// Texts takes one value or a list. It fails on a table, a date, or a list within the list.
func Texts(value any) (all []string, plain bool) {
	list, isList := value.([]any)
	if !isList && value != nil {
		list = []any{value}
	}
	for _, item := range list {
		switch v := item.(type) {
		case string, int64, bool:
			all = append(all, fmt.Sprint(v))
		case float64:
			all = append(all, strconv.FormatFloat(v, 'g', -1, 64))
		default:
			return nil, false
		}
	}
	return all, true
}

// Flatten makes mac.data_rate one key, whether it was quoted or not.
func Flatten(table map[string]any) map[string]any {
	flat := map[string]any{}
	for key, value := range table {
		nested, isTable := value.(map[string]any)
		if !isTable {
			flat[key] = value
		}
		for rest, value := range Flatten(nested) {
			flat[key+"."+rest] = value
		}
	}
	return flat
}
