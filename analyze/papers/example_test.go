package papers_test

import (
	"fmt"
	"log"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/papers"
	"github.com/nsreplay/nsreplay/analyze/results"
	"github.com/nsreplay/nsreplay/trace/load"
)

func ExampleStudy_JudgeRuns() {
	paper, err := papers.Open("pl-aomdv-ccf", false)
	if err != nil {
		log.Fatal(err)
	}
	study, err := papers.NewStudy(paper, load.Options{})
	if err != nil {
		log.Fatal(err)
	}
	var runs []results.Run
	for protocol, ratios := range map[string][]float64{"aomdv": {0.70, 0.80, 0.90}, "pl-aomdv-ccf": {0.78, 0.87, 0.99}} {
		for seed, ratio := range ratios {
			runs = append(runs, results.Run{Protocol: protocol, Seed: results.SeedOf(int64(seed)), Metrics: analyze.Metrics{analyze.DeliveryRatio: ratio}})
		}
	}
	outcome, err := study.JudgeRuns(runs)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(outcome.Claims[0].Sentence())
	// Output: Claim 1, higher delivery ratio. It holds: the change from aomdv to pl-aomdv-ccf is +10.0%.
}
