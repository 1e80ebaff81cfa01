package main

import (
	"fmt"
	"runtime"
)

const idiomTarget = 15 // for ten times the size

// idioms are ordinary ways of writing that a naive runtime makes quadratic.
func idioms(b *bench) error {
	for _, c := range []struct {
		program, label string
		size           int
	}{
		{"two_positions", "two positions in text that is not ASCII", 500_000},
		{"text_front", "cutting off the front of a text", 200_000},
		{"text_prepend", "adding to the front of a text", 1_000_000},
		{"array_front", "cutting off the front of an array", 500_000},
		{"deep_set", "deep values in a Set", 20_000},
		{"oldest_key", "evicting a dictionary's oldest key", 20_000},
		{"long_scope", "tasks in one scope", 100_000},
	} {
		samples, err := b.tenfold("idioms/"+c.program, c.size)
		if err != nil {
			return err
		}
		b.ratio(c.label, samples[1].cpu, samples[0].cpu, idiomTarget, "s")
		if c.program == "long_scope" {
			b.ratio(c.label+": memory", samples[1].peak, samples[0].peak, flatTarget, "MiB")
		}
	}
	if err := b.compileLongSources(); err != nil {
		return err
	}
	bomb, err := b.idiom("gzip_bomb")
	if err != nil || bomb.output != "too_large\n" {
		return fmt.Errorf("gzip_bomb printed %q (%v)", bomb.output, err)
	}
	b.row("refusing 2 GiB of gzip, MiB", bomb.peak, 128, "%.3f s", bomb.cpu)
	if runtime.GOOS != "linux" {
		return nil
	}
	peak, err := b.idiom("peak")
	var before, after float64
	if err == nil {
		_, err = fmt.Sscan(peak.output, &before, &after)
	}
	if err == nil {
		b.ratio("memory after a peak over that at it", after, before, 0.5, "pages")
	}
	return err
}

func (b *bench) idiom(program string) (sample, error) {
	executable, err := b.build(source("checks/bench/idioms/" + program + ".tya"))
	if err != nil {
		return sample{}, err
	}
	samples, err := b.best([]string{executable})
	if err != nil {
		return sample{}, err
	}
	return samples[0], nil
}
