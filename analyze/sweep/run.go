package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/generate"
)

// Shard is one of Count shares of a sweep's runs. The zero value is all of them.
type Shard struct {
	Index int // from 0; Count stands for 0 too, so that shards may also be counted from 1
	Count int
}

// Run is a case with one seed.
type Run struct {
	plan  *Plan
	index int // all cases have their first seed before any has its second, so the time left is well estimated
}

func (r Run) parts() (*Case, int64) {
	distinct := r.plan.distinct
	return distinct[r.index%len(distinct)], r.plan.FirstSeed + int64(r.index/len(distinct))
}

// Shard returns which of count shards has r. Each gets a mix of cases, whatever the count.
func (r Run) Shard(count int) int {
	return (r.index%len(r.plan.distinct)*r.plan.Seeds + r.index/len(r.plan.distinct)) % count
}

// Missing returns the plans' runs in a shard that store lacks, and that have not failed since it was opened.
func Missing(store *Store, shard Shard, plans ...*Plan) (runs []Run) {
	for _, p := range plans {
		_, all := p.Runs()
		for i := range all {
			run := Run{p, i}
			if shard.Count > 0 && run.Shard(shard.Count) != shard.Index%shard.Count {
				continue
			}
			c, seed := run.parts()
			if _, stored := store.places[c.key(seed)]; !stored {
				runs = append(runs, run)
			}
		}
	}
	if len(plans) > 1 { // they advance together, since their runs take very different times
		share := func(r Run) float64 { _, all := r.plan.Runs(); return float64(r.index) / float64(all) }
		slices.SortStableFunc(runs, func(a, b Run) int { return cmp.Compare(share(a), share(b)) })
	}
	return runs
}

// headroom is how many bytes of garbage each worker may leave, at least, between collections.
const headroom = 8 << 20

// Do does the runs, jobs at a time, and stores each as it ends. One that fails is stored as such, and the others go on.
// follow is called as each begins, and returns the function that is told what share of it is done.
func Do(ctx context.Context, store *Store, runs []Run, jobs int, follow func() func(share float64)) error {
	// Runs are so small that garbage would be collected after each, which stops all the workers. This untouched
	// block makes that rarer, and unlike a setting of the collector leaves large runs as they are.
	defer runtime.KeepAlive(make([]byte, min(jobs, len(runs))*headroom))
	workers, ctx := errgroup.WithContext(ctx)
	var next atomic.Int64
	for range min(jobs, len(runs)) {
		workers.Go(func() error {
			for i := next.Add(1) - 1; i < int64(len(runs)); i = next.Add(1) - 1 {
				c, seed := runs[i].parts()
				report := follow()
				record := c.replay(ctx, seed, report)
				if ctx.Err() != nil && record.Failure != "" {
					return ctx.Err()
				}
				if err := store.add(c.key(seed), record); err != nil {
					return fmt.Errorf("a run cannot be stored: %w. Those before it are kept, and the same command goes on from there", err)
				}
				report(1)
			}
			return nil
		})
	}
	return errors.Join(workers.Wait(), store.closeOwn())
}

func (c *Case) replay(ctx context.Context, seed int64, report func(share float64)) (record *Record) {
	record = &Record{Version: recordVersion, Protocol: c.protocol.Name, Seed: seed}
	defer func() {
		if cause := recover(); cause != nil {
			record.Failure = fmt.Sprint("a fault in nsreplay: ", cause)
		}
	}()
	collector := analyze.NewCollector()
	s, err := c.source.draw(seed)
	var plan *replay.Plan
	if err == nil {
		plan, err = replay.Prepare(withSettings(s, c.settings), c.protocol)
	}
	if err == nil {
		err = plan.Run(ctx, replay.Options{Seed: seed, Progress: func(t trace.Time) { report(float64(t) / float64(s.Duration)) }}, collector)
	}
	if err != nil {
		record.Failure = err.Error()
		return record
	}
	result := collector.Result()
	record.Metrics, record.Mechanisms, record.Warnings = result.Metrics, result.Mechanisms, result.Warnings
	for _, node := range result.Nodes {
		if death, died := node.Metrics[analyze.Death]; died {
			record.Deaths = append(record.Deaths, death)
		}
	}
	slices.Sort(record.Deaths)
	return record
}

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// ShellWords returns a command line on which each word stays as it is.
func ShellWords(words ...string) string {
	quoted := slices.Clone(words)
	for i, word := range words {
		if !plainWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// Command returns what repeats one run by itself.
func (c *Case) Command(seed int64) string {
	const drawn = "one-run"
	p := c.plan
	making := []string{"nsreplay", "generate", "--to", "toml", "--out", drawn, "--seed", fmt.Sprint(seed)}
	replaying := slices.Concat([]string{"nsreplay", "replay"}, p.Inputs, []string{"--protocol", c.protocol.Name, "--seed", fmt.Sprint(seed)})
	for _, key := range slices.Sorted(maps.Keys(c.settings)) {
		value := c.settings[key].Value
		switch flag, generates := strings.CutPrefix(key, generate.Section); {
		case generates:
			making = append(making, "--"+strings.ReplaceAll(flag, "_", "-")+"="+value)
		case key == durationKey:
			replaying = append(replaying, "--duration", value)
		default:
			replaying = append(replaying, "--set", key+"="+value)
		}
	}
	for _, arg := range p.Args {
		replaying = append(replaying, "--arg="+arg)
	}
	if len(p.Inputs) > 0 {
		return ShellWords(replaying...)
	}
	return ShellWords(making...) + " && " + ShellWords(append(replaying, drawn+"/scenario.toml")...)
}
