package reference

import "slices"

// unmodelled says why nsreplay cannot replay a case yet.
type unmodelled struct {
	needs string
	// refusal is part of the error that nsreplay must give, so that a broken case cannot pass for a refused one.
	refusal string
}

// markUnmodelled reads the list of the cases that nsreplay must refuse.
func markUnmodelled(cases []*Case, path string) error {
	rows, err := readTSV(path, "case", "needs", "refusal")
	if err != nil {
		return err
	}
	for _, r := range rows {
		i := slices.IndexFunc(cases, func(c *Case) bool { return c.String() == r.cells["case"] })
		if i < 0 {
			return r.origin.Errorf("there is no case %q", r.cells["case"])
		}
		if r.cells["needs"] == "" || r.cells["refusal"] == "" {
			return r.origin.Errorf("say what the case needs, and give some words of the error that refuses it")
		}
		cases[i].unmodelled = &unmodelled{needs: r.cells["needs"], refusal: r.cells["refusal"]}
	}
	return nil
}
