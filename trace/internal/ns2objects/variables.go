package ns2objects

import (
	_ "embed"
	"strings"
	"sync"
)

// The two tables sort the variables and methods of ns-2's wireless classes into groups. docs/scripts.md describes
// them, and the tests of package replay hold them against real ns-2.
var (
	//go:embed variables.tsv
	variableTable string
	//go:embed methods.tsv
	idleMethodTable string
)

// valueKind says how ns-2 reads a variable.
type valueKind string

const (
	realValue    valueKind = "real"
	wholeValue   valueKind = "whole"
	rateValue    valueKind = "rate"
	timeValue    valueKind = "time"
	truthValue   valueKind = "truth"
	textValue    valueKind = "text"
	counterValue valueKind = "counter" // it follows what happens in the run, which a script here never sees
)

// effect is what setting a variable does.
type effect string

const (
	modelled effect = "modelled"
	nothing  effect = "nothing" // in ns-2 either
	gap      effect = "gap"
)

// Ways in which a change during the run is modelled, other than by the name of a [trace.TimedChange].
const (
	changedInCode = "code"
	changesPLCP   = "plcp"
	changesErrors = "errors"
)

// variable is one of a class's.
type variable struct {
	stock             string
	kind              valueKind
	onClass, onObject effect
	change            string // what a value set during the run becomes; empty if that is a gap
	setting           string // ours, if it becomes one as it is
}

// classVariables holds the variables by class and name. A class also has those of the classes in its name.
var classVariables = sync.OnceValue(func() map[string]map[string]variable {
	classes := map[string]map[string]variable{}
	for _, row := range append(rowsOf(variableTable), rowsOf(olsrTable)...) {
		class := row[0]
		if classes[class] == nil {
			classes[class] = map[string]variable{}
		}
		for name := range strings.FieldsSeq(row[1]) {
			classes[class][name] = variable{
				stock: row[2], kind: valueKind(row[3]),
				onClass: effect(row[4]), onObject: effect(row[5]), change: row[6], setting: row[7],
			}
		}
	}
	return classes
})

var idleMethods = sync.OnceValue(func() map[[2]string]bool {
	methods := map[[2]string]bool{}
	for _, row := range rowsOf(idleMethodTable) {
		methods[[2]string{row[0], row[1]}] = true
	}
	return methods
})

// IsIdleMethod reports whether a method changes nothing in a run of ns-2 but what is traced or drawn.
func IsIdleMethod(class, method string) bool {
	for ; class != ""; class = parentOf(class) {
		if idleMethods()[[2]string{class, method}] {
			return true
		}
	}
	return false
}

// rowsOf splits a table into cells, and leaves out its header. A dash is an empty cell.
func rowsOf(table string) (rows [][]string) {
	for line := range strings.Lines(table) {
		row := strings.Split(strings.TrimSpace(line), "\t")
		for i, cell := range row {
			if cell == "-" {
				row[i] = ""
			}
		}
		rows = append(rows, row)
	}
	return rows[1:]
}

// stockSetting returns the value that ns-2 has for one of our settings, unless a script gives another.
func stockSetting(key string) float64 {
	for class, variables := range classVariables() {
		for _, spec := range variables {
			if spec.setting == key && class != extMAC && class != extPHY { // which have defaults of their own
				number, _ := readAsNS2(spec.stock, spec.kind)
				return number
			}
		}
	}
	return map[string]float64{
		"energy.tx_power": 0.66, "energy.rx_power": 0.395, "mac.plcp_time": 192e-6, "mac.plcp_size": 24,
		"tcp.first_threshold": 20,
	}[key]
}
