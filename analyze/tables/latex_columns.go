package tables

import (
	"slices"
	"strconv"
	"strings"
)

// latexColumn is one column of a table, with its measures.
type latexColumn struct {
	group, head string // the group's title stands above the heads of all its columns
	cells       []latexCell
	isText      bool
	hasTails    bool // its numbers are followed by a margin or the like

	// It has the width loose if no line is broken, and tight if its head is broken at every space.
	// At least, a column of words has its cells broken too.
	loose, tight, least Width
	width               Width // that it was given
}

// latexCell is text, or a number and its tail. Each has a pad, which is unseen text that lines it up with the others.
type latexCell struct{ text, pad, tail, tailPad string }

func (c latexCell) width() Width { return textWidth(c.text + c.pad + c.tail + c.tailPad) }

func (t Table) latexColumns() []latexColumn {
	columns := make([]latexColumn, len(t.Header))
	for i, head := range t.Header {
		c := &columns[i]
		c.head, c.isText = head, i < t.TextColumns
		for _, row := range t.Rows {
			var text string
			if i < len(row) {
				text = withMinusSigns(cellText(row[i]))
			}
			if text == Unknown {
				text = "–"
			}
			c.cells = append(c.cells, latexCell{text: text})
		}
		if !c.isText {
			c.alignNumbers()
		}
	}
	groupHeads(columns[min(t.TextColumns, len(columns)):])
	for i := range columns {
		columns[i].measure()
	}
	return columns
}

// rowNumbers returns a column by which the rows of a table's parts can be matched.
func rowNumbers(rows int) latexColumn {
	c := latexColumn{head: "No."}
	for row := range rows {
		c.cells = append(c.cells, latexCell{text: strconv.Itoa(row + 1)})
	}
	c.measure()
	return c
}

func (c *latexColumn) measure() {
	const (
		longestKeptWord = 64 // any longer one may be broken
		narrowestText   = 45
	)
	var body, bodyWord, head Width
	for _, cell := range c.cells {
		body, bodyWord = max(body, cell.width()), max(bodyWord, widestWord(cell.text))
	}
	for line := range strings.SplitSeq(c.head, "\n") {
		head = max(head, textWidth(cellText(line)))
	}
	headWord := min(longestKeptWord, widestWord(cellText(c.group+" "+c.head)))
	c.tight = max(body, headWord)
	c.loose, c.least = max(c.tight, head), c.tight
	if c.isText {
		c.least = min(c.tight, max(headWord, narrowestText, min(bodyWord, longestKeptWord)+hangingIndent))
	}
}

// alignNumbers lines up the decimal points, and the margins that follow them.
func (c *latexColumn) alignNumbers() {
	aligned := slices.Clone(c.cells)
	var longestFraction, longestTail string
	fractions := make([]string, len(aligned))
	for i, cell := range aligned {
		number, tail, hasTail := strings.Cut(cell.text, " ")
		isTail := strings.HasPrefix(tail, "±") || strings.HasPrefix(tail, "(")
		if strings.Trim(number, "0123456789.−–") != "" || hasTail && !isTail {
			return
		}
		aligned[i] = latexCell{text: number, tail: cell.text[len(number):]}
		if point := strings.Index(number, "."); point >= 0 {
			fractions[i] = number[point:]
		}
		longestFraction, longestTail = wider(longestFraction, fractions[i]), wider(longestTail, aligned[i].tail)
	}
	for i, cell := range aligned {
		if cell.text != "" {
			aligned[i].pad, aligned[i].tailPad = lacking(fractions[i], longestFraction), lacking(cell.tail, longestTail)
		}
	}
	c.cells, c.hasTails = aligned, longestTail != ""
}

func wider(a, b string) string {
	if textWidth(b) > textWidth(a) {
		return b
	}
	return a
}

// lacking returns the characters that text needs to be as wide as model. All digits are equally wide.
func lacking(text, model string) string {
	zeroed := func(r rune) rune {
		if '0' <= r && r <= '9' {
			return '0'
		}
		return r
	}
	rest := strings.Map(zeroed, model)
	for _, r := range strings.Map(zeroed, text) {
		rest = strings.Replace(rest, string(r), "", 1)
	}
	return rest
}

// groupHeads moves what the heads of neighbouring columns share into one title above them.
func groupHeads(columns []latexColumn) {
	titles, rests := make([]string, len(columns)), make([]string, len(columns))
	for i, c := range columns {
		titles[i], rests[i] = splitHead(c.head)
	}
	for i, title := range titles {
		isShared := i > 0 && titles[i-1] == title || i+1 < len(titles) && titles[i+1] == title
		if title != "" && isShared {
			columns[i].group, columns[i].head = title, rests[i]
		}
	}
}

// splitHead returns the title of the group to which a head could belong, and what is then left of it.
// "Delivery (%): AODV" is cut at its colon, and "Mean delay (ms)" is "Mean" under "Delay (ms)".
func splitHead(head string) (title, rest string) {
	if title, rest, found := strings.Cut(head, ": "); found {
		return title, rest
	}
	name, unit, hasUnit := strings.Cut(head, "\n(")
	if hasUnit {
		unit = " (" + unit
	}
	words := strings.Fields(name)
	for _, topic := range []string{"Delay", "Energy", "Control", "Broadcasts", "Fairness"} {
		others := slices.DeleteFunc(slices.Clone(words), func(word string) bool { return strings.EqualFold(word, topic) })
		isAbout := len(others) < len(words) || topic == "Energy" && unit == " (J)"
		if isAbout && len(others) > 0 && strings.Contains(head, "\n") { // only a metric's head has two lines
			return topic + unit, capitalized(strings.Join(others, " "))
		}
	}
	return "", head
}

func capitalized(text string) string {
	runes := []rune(text)
	return strings.ToUpper(string(runes[0])) + string(runes[1:])
}
