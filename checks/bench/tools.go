package main

import "path/filepath"

func tools(b *bench) error {
	sources := source("selfhost")
	labels := []string{"check", "format --check", "lint"}
	samples, err := b.best(
		[]string{b.tya, "check", sources},
		[]string{b.tya, "format", "--check", sources},
		[]string{b.tya, "lint", sources},
		[]string{b.tya, "emit-c", source("selfhost/src/main.tya"), "-o", filepath.Join(b.scratch, "tya.c")},
	)
	if err != nil {
		return err
	}
	for i, label := range labels {
		b.ratio(label, samples[i].cpu, samples[len(labels)].cpu, 1, "s")
	}
	return nil
}
