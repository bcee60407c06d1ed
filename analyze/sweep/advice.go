package sweep

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

var setFlag = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`--set ([\w.-]+)=([\w.-]*\w)`) })

var otherFlags = strings.NewReplacer(
	"--set changes one", "[set] changes one",
	"--duration", "duration in the experiment's file",
	"each with --arg", "them as args in the experiment's file",
	"--arg has", "args has",
)

// inFileTerms rewords advice about replay's flags, which a sweep lacks, for an experiment's file.
func inFileTerms(message string) string {
	message = setFlag().ReplaceAllStringFunc(message, func(flag string) string {
		parts := setFlag().FindStringSubmatch(flag)
		return parts[1] + " = " + strconv.Quote(parts[2]) + " under [set]"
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
