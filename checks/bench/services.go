package main

import (
	"fmt"
	"path/filepath"
	"runtime"
)

const twoCoreTarget = 0.588 // 1.7 times as fast

func services(b *bench) error {
	for _, step := range []func() error{b.parallelMap, b.forkAgainstCopy, b.streams} {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) parallelMap() error {
	if runtime.NumCPU() < 2 {
		fmt.Println("the parallel map needs two processors")
		return nil
	}
	program, err := b.build(source("checks/bench/services/parallel.tya"))
	if err != nil {
		return err
	}
	samples, err := b.best([]string{program, "0"}, []string{program, "2"})
	if err != nil {
		return err
	}
	if samples[0].output != samples[1].output {
		return fmt.Errorf("map printed %q, and the parallel map %q", samples[0].output, samples[1].output)
	}
	b.ratio("elapsed time of two workers over plain map", samples[1].elapsed, samples[0].elapsed, twoCoreTarget, "s")
	b.ratio("CPU time of two workers over plain map", samples[1].cpu, samples[0].cpu, noTarget, "s")
	return nil
}

func (b *bench) forkAgainstCopy() error {
	program, err := b.build(source("checks/bench/services/heap.tya"))
	if err != nil {
		return err
	}
	s, err := measure(program)
	if err != nil {
		return err
	}
	var forked, copied float64
	if _, err := fmt.Sscan(s.output, &forked, &copied); err != nil {
		return fmt.Errorf("heap printed %q: %w", s.output, err)
	}
	b.ratio("giving a worker the heap: fork over copy", forked, copied, noTarget, "s")
	return nil
}

func (b *bench) streams() error {
	program, err := b.build(source("checks/bench/services/stream.tya"))
	if err != nil {
		return err
	}
	for _, format := range []string{"csv", "jsonl"} {
		var peaks []float64
		for _, rows := range []string{"100000", "1000000"} {
			path := filepath.Join(b.scratch, "rows."+format)
			written, err := measure(program, "write", path, rows)
			if err != nil {
				return err
			}
			read, err := b.best([]string{program, "read", path})
			if err != nil {
				return err
			}
			if read[0].output != rows+"\n" {
				return fmt.Errorf("of %s rows of %s, %q were read", rows, format, read[0].output)
			}
			peaks = append(peaks, max(written.peak, read[0].peak))
		}
		b.ratio("memory to stream ten times the "+format, peaks[1], peaks[0], flatTarget, "MiB")
	}
	return nil
}
