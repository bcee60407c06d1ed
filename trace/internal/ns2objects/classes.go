package ns2objects

import (
	_ "embed"
	"slices"
	"strings"
	"sync"

	"github.com/nsreplay/nsreplay/trace/setting"
)

var (
	//go:embed stock-classes.txt
	classText string
	//go:embed stock-methods.txt
	methodText string

	stockClasses, stockMethods = namesIn(classText), namesIn(methodText)
)

func namesIn(text string) func() []string {
	return sync.OnceValue(func() []string {
		_, names, _ := strings.Cut(text, "\n")
		return slices.Sorted(strings.FieldsSeq(names))
	})
}

// IsStockClass reports whether unpatched ns-2.35 has the class.
func IsStockClass(class string) bool {
	_, found := slices.BinarySearch(stockClasses(), class)
	return found
}

func (b *Builder) notStock(class string) error {
	return b.Errorf("stock ns-2 has no class %.60s: it needs a patched ns-2, or is misspelt (the nearest is %s)", class, nearestClass(class))
}

func nearestClass(class string) string { return setting.Nearest(class, stockClasses()) }

// IsStockMethod reports whether ns-2's simulator, nodes, agents or applications have the method.
func IsStockMethod(method string) bool {
	_, found := slices.BinarySearch(stockMethods(), method)
	return found
}

// IsOrder reports whether a word is a method of any object that a script can make.
func IsOrder(method string) bool {
	return IsStockMethod(method) || isOneOf(method, pingMethods+" "+pbcMethods+" setdest")
}

// Lineage returns class and the classes above it, as its name gives them.
func Lineage(class string) []string {
	var classes []string
	for ; class != ""; class = parentOf(class) {
		classes = append(classes, class)
	}
	return classes
}

func parentOf(class string) string { return class[:max(0, strings.LastIndexByte(class, '/'))] }
