package tables

import (
	"slices"
	"strings"
)

// Width is a length on a page, in points, of which 72 make an inch.
type Width float64

// The widths that a LaTeX table takes if it is given none. They are IEEE's.
const (
	oneColumn  Width = 3.5 * 72
	twoColumns Width = 7.16 * 72
)

// The space between two columns.
const (
	roomyGap Width = 12
	tightGap Width = 8
)

// hangingIndent sets off the further lines of a cell from the next row.
const hangingIndent Width = 6

// tabular is the columns that stand side by side, each with its width.
type tabular struct {
	columns []latexColumn
	gap     Width
}

func total(columns []latexColumn, gap Width, widthOf func(latexColumn) Width) Width {
	sum := -gap
	for _, c := range columns {
		sum += widthOf(c) + gap
	}
	return sum
}

func loose(c latexColumn) Width { return c.loose }
func tight(c latexColumn) Width { return c.tight }

// readable is the width below which a column's words would be broken into too many lines.
func readable(c latexColumn) Width {
	const widestNeeded, mostLines = 100, 2
	return max(c.least, min(widestNeeded, c.tight/mostLines))
}

// naturalWidth returns one column of a page if the table fits there with no cell broken, and otherwise two.
func naturalWidth(columns []latexColumn) Width {
	if total(columns, tightGap, tight) <= oneColumn {
		return oneColumn
	}
	return twoColumns
}

// fit sets the columns in one tabular if they fit the width. Otherwise it deals them out to several,
// each of which starts with the columns that say which row is which.
func fit(columns []latexColumn, width Width) []tabular {
	if len(columns) < 2 || total(columns, tightGap, readable) <= width {
		return []tabular{fitted(columns, width)}
	}
	count := keyCount(columns)
	keys, rest := columns[:count], columns[count:]
	leavesNoRoom := func(c latexColumn) bool { return total(keys, tightGap, readable)+tightGap+c.least > width }
	if count == 0 || len(rest) == 0 || slices.ContainsFunc(rest, leavesNoRoom) {
		keys, rest = []latexColumn{rowNumbers(len(columns[0].cells))}, columns
	}
	parts := deal(keys, rest, width, len(rest))
	for most := (len(rest) + len(parts) - 1) / len(parts); most < len(rest); most++ {
		if even := deal(keys, rest, width, most); len(even) == len(parts) {
			return even
		}
	}
	return parts
}

// deal gives each tabular the keys, and as many of the other columns as fit, up to most.
func deal(keys, rest []latexColumn, width Width, most int) (parts []tabular) {
	for len(rest) > 0 {
		count := 1
		for count < min(most, len(rest)) && total(slices.Concat(keys, rest[:count+1]), tightGap, readable) <= width {
			count++
		}
		if count > 1 && count < len(rest) && strings.HasSuffix(rest[count].head, " interval") { // which belongs with its mean
			count--
		}
		parts, rest = append(parts, fitted(slices.Concat(keys, rest[:count]), width)), rest[count:]
	}
	return parts
}

// keyCount returns how many of the first columns of words it takes to tell the rows apart.
func keyCount(columns []latexColumn) (count int) {
	names := make([]string, len(columns[0].cells))
	for count < len(columns) && columns[count].isText {
		for row, cell := range columns[count].cells {
			names[row] += "\n" + cell.text
		}
		count++
		if len(slices.Compact(slices.Sorted(slices.Values(names)))) == len(names) {
			break
		}
	}
	return count
}

// fitted gives up as little as it must: first the room between columns, then unbroken heads, then unbroken cells.
func fitted(columns []latexColumn, width Width) tabular {
	t := tabular{slices.Clone(columns), tightGap}
	// between gives each column the same share of the way from one of its widths to another.
	between := func(low, high func(latexColumn) Width) {
		from, to := total(columns, t.gap, low), total(columns, t.gap, high)
		share := max(0, min(1, (width-from)/max(to-from, 1e-9)))
		for i, c := range columns {
			t.columns[i].width = high(c) - (1-share)*(high(c)-low(c))
		}
	}
	switch {
	case total(columns, tightGap, loose) <= width:
		t.gap = min(roomyGap, (width-total(columns, 0, loose))/Width(max(1, len(columns)-1)))
		between(loose, loose)
	case total(columns, tightGap, tight) <= width:
		between(tight, loose)
	default:
		// Only the widest columns of words are broken, and all to one width.
		limit := width
		capped := func(c latexColumn) Width { return max(c.least, min(c.tight, limit)) }
		for limit > 0 && total(columns, tightGap, capped) > width {
			limit--
		}
		between(capped, capped)
	}
	return t
}
