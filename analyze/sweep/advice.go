package sweep

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// setFlags matches one --set flag, or several in a row.
var setFlags = sync.OnceValue(func() *regexp.Regexp {
	const flag = `--set [\w.-]+=[\w.-]*\w`
	return regexp.MustCompile(flag + `( ` + flag + `)*`)
})

var otherFlags = strings.NewReplacer(
	"--set changes one", "[set] changes one",
	"--duration", "duration in the experiment's file",
	"each with --arg", "them as args in the experiment's file",
	"--arg has", "args has",
)

// inFileTerms rewords advice about replay's flags, which a sweep lacks, for an experiment's file.
func inFileTerms(message string) string {
	message = setFlags().ReplaceAllStringFunc(message, func(flags string) string {
		var lines []string
		for assignment := range strings.FieldsSeq(flags) {
			if key, value, found := strings.Cut(assignment, "="); found {
				lines = append(lines, key+" = "+strconv.Quote(value))
			}
		}
		return strings.Join(lines, " and ") + " under [set]"
	})
	return otherFlags.Replace(message)
}

// rewordAdvice applies inFileTerms to all that NewPlan tells the user.
func rewordAdvice(plan *Plan, err error) (*Plan, error) {
	if err != nil {
		if reworded := inFileTerms(err.Error()); reworded != err.Error() {
			return nil, errors.New(reworded)
		}
		return nil, err
	}
	for i, warning := range plan.Warnings {
		plan.Warnings[i] = inFileTerms(warning)
	}
	return plan, nil
}
