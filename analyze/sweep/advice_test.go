package sweep

import "testing"

func TestAdviceOnFlagsIsRewordedForAFile(t *testing.T) {
	for message, want := range map[string]string{
		"try --set a.b=1.":             `try a.b = "1" under [set].`,
		"try --set a.b=1 --set c=true": `try a.b = "1" and c = "true" under [set]`,
	} {
		if got := inFileTerms(message); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
