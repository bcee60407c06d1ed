package tables

import (
	"fmt"
	"strings"
	"unicode"
)

var latexWords = map[rune]string{
	'\\': `\textbackslash{}`, '~': `\textasciitilde{}`, '^': `\textasciicircum{}`, '<': `\textless{}`, '>': `\textgreater{}`,
	'|': `\textbar{}`, '[': `{[}`, ']': `{]}`, '*': `{*}`, '`': `\textasciigrave{}`, '"': `''`,
	'±': `$\pm$`, 'µ': `$\mu$`, '×': `$\times$`, '−': `$-$`, '–': `--`, mayBreak: `\allowbreak{}`,
}

// mayBreak marks a place within a word where a line may end. It is Unicode's zero-width space.
const mayBreak = '\u200b'

// plainAccents are the letters beyond ASCII that LaTeX sets with no package.
const plainAccents = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿČčĞğŁłŒœŘřŞşŠšŽž"

func latexLacks(r rune) bool {
	return r > unicode.MaxASCII && latexWords[r] == "" && !strings.ContainsRune(plainAccents, r)
}

// latexText keeps text from being read as commands. A letter that LaTeX may lack is given by its number.
func latexText(text string) string {
	var escaped strings.Builder
	var before rune
	for _, r := range text {
		switch {
		case r == '-' && before == '-': // against the ligature
			escaped.WriteString("{}-")
		case latexWords[r] != "":
			escaped.WriteString(latexWords[r])
		case strings.ContainsRune("&%$#_{}", r):
			escaped.WriteString(`\` + string(r))
		case latexLacks(r):
			fmt.Fprintf(&escaped, "(%U)", r)
		default:
			escaped.WriteRune(r)
		}
		before = r
	}
	return escaped.String()
}

// withMinusSigns turns the hyphen before each negative number into a minus sign.
func withMinusSigns(text string) string {
	runes := []rune(text)
	for i := range max(0, len(runes)-1) {
		if runes[i] == '-' && unicode.IsDigit(runes[i+1]) && (i == 0 || strings.ContainsRune(" ([", runes[i-1])) {
			runes[i] = '−'
		}
	}
	return string(runes)
}

// textWidth errs on the wide side. It goes by Computer Modern at 8 points, which is wider than the journals' Times.
func textWidth(text string) (width Width) {
	const em, afterSentence = 8.5, 0.12
	for _, r := range text {
		share := 0.56
		switch {
		case r == mayBreak:
			share = 0
		case latexLacks(r):
			share = 5.5
		case strings.ContainsRune("il'[]|.,:;!", r):
			share = 0.28
		case strings.ContainsRune(" fj-", r):
			share = 0.335
		case strings.ContainsRune("rstI()", r):
			share = 0.395
		case strings.ContainsRune("cez", r):
			share = 0.445
		case strings.ContainsRune("0123456789ago/", r):
			share = 0.5
		case strings.ContainsRune("MWÆŒ", r):
			share = 1.03
		case strings.ContainsRune("m%#æœ", r):
			share = 0.835
		case strings.ContainsRune("BCEFLPRTZ", r):
			share = 0.74
		case unicode.IsUpper(r) || strings.ContainsRune("w+=<>&@±×−µ", r):
			share = 0.785
		}
		width += Width(share * em)
	}
	for _, stop := range []string{". ", ", ", ": ", "; ", "! ", "? "} { // TeX widens the space after these
		width += Width(strings.Count(text, stop)) * afterSentence * em
	}
	return width
}

// pieces cuts text at the places where a line may end: after a space or hyphen. A piece wider than width is cut
// after its punctuation, or else anywhere.
func pieces(text string, width Width) (all []string) {
	for _, word := range splitAfter(text, " -") {
		if pieceWidth(word) <= width {
			all = append(all, word)
			continue
		}
		for _, part := range splitAfter(word, "/._,=") {
			if pieceWidth(part) <= width {
				all = append(all, part)
			} else {
				all = append(all, strings.Split(part, "")...)
			}
		}
	}
	return all
}

func pieceWidth(piece string) Width { return textWidth(strings.TrimSpace(piece)) }

func splitAfter(text, marks string) (parts []string) {
	for text != "" {
		end := strings.IndexAny(text, marks) + 1
		if end == 0 {
			end = len(text)
		}
		parts, text = append(parts, text[:end]), text[end:]
	}
	return parts
}

// widestWord returns the least width in which text needs no word broken.
func widestWord(text string) (width Width) {
	for _, word := range splitAfter(text, " -") {
		width = max(width, pieceWidth(word))
	}
	return width
}

// breakable marks where TeX may break the words of text that are wider than width.
func breakable(text string, width Width) string {
	var marked strings.Builder
	all := pieces(text, width)
	for i, piece := range all {
		marked.WriteString(piece)
		if i+1 < len(all) && !strings.HasSuffix(piece, " ") && !strings.HasSuffix(piece, "-") {
			marked.WriteRune(mayBreak)
		}
	}
	return marked.String()
}

// wrapped breaks a head into lines of at most width. It keeps the line ends that the head has.
func wrapped(head string, width Width) (lines []string) {
	for given := range strings.SplitSeq(head, "\n") {
		line := ""
		for _, piece := range pieces(cellText(given), width) {
			if line != "" && pieceWidth(line+piece) > width {
				lines, line = append(lines, strings.TrimSpace(line)), ""
			}
			line += piece
		}
		if line != "" {
			lines = append(lines, strings.TrimSpace(line))
		}
	}
	return lines
}
