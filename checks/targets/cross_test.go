package targets

import (
	"bufio"
	"debug/elf"
	"debug/macho"
	"debug/pe"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

const (
	untilServed   = "[[né.csv], {a: 1, b: 2}]\ntrue\n[1,000.5, 2,001.0, 3,001.5]\n[left operand, 19]\nserved\n"
	serviceOutput = untilServed + "true\n"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// runService has the program signal itself, and then interrupts it from outside.
func runService(t *testing.T, program tyatest.Program, words ...string) {
	expect(t, program.Run(t, nil, words...), serviceOutput, 0)
	command := program.Command(t, append(words, "wait")...)
	pipe, err := command.StdoutPipe()
	check(t, err)
	check(t, command.Start())
	output := bufio.NewReader(pipe)
	_, err = io.ReadFull(output, make([]byte, len(untilServed)))
	check(t, err)
	check(t, command.Process.Signal(os.Interrupt))
	if last, _ := output.ReadString('\n'); command.Wait() != nil || last != "true\n" {
		t.Errorf("after an interrupt it printed %q, and ended with %v", last, command.ProcessState)
	}
}

func TestLinuxUnderQEMU(t *testing.T) {
	tyatest.Slow(t)
	qemu := tyatest.Need(t, "qemu-aarch64")
	dir := build(t, tyatest.Normal, "service.tya", "--target", "linux/arm64")
	// QEMU keeps a record of each reserved page, so the heap is made to ask for fewer.
	runService(t, tyatest.Program{Path: qemu, Dir: dir}, "-R", "4G", "-L", "/usr/aarch64-linux-gnu", "./service")
}

func TestStaticLinux(t *testing.T) {
	tyatest.Slow(t)
	if runtime.GOOS != "linux" || runtime.GOARCH != "amd64" {
		t.Skip("needs Linux on x86-64")
	}
	dir := build(t, tyatest.Normal, "service.tya", "--target", "x86_64-linux-musl")
	file, err := elf.Open(filepath.Join(dir, "service"))
	check(t, err)
	defer file.Close()
	if slices.ContainsFunc(file.Progs, func(p *elf.Prog) bool { return p.Type == elf.PT_INTERP }) {
		t.Error("it needs a dynamic loader")
	}
	runService(t, tyatest.Program{Path: filepath.Join(dir, "service"), Dir: dir})
	dir = build(t, tyatest.Normal, "tls.tya", "--target", "x86_64-linux-musl")
	expect(t, tyatest.Program{Path: filepath.Join(dir, "tls")}.Run(t, nil),
		"http.tls: OpenSSL support is not enabled: a static program cannot load OpenSSL; build it for a target without -musl\n2\n", 0)
}

func TestWindowsUnderWine(t *testing.T) {
	tyatest.Slow(t)
	wine := tyatest.Need(t, "wine")
	dir := build(t, tyatest.Normal, "service.tya", "--target", "x86_64-windows")
	runService(t, tyatest.Program{Path: wine, Dir: dir, Env: tyatest.PrepareWine(t)}, "service.exe")
}

// Nothing here can run these.
func TestOtherTargetsLink(t *testing.T) {
	tyatest.Slow(t)
	for name, isRight := range map[string]func(path string) bool{
		"aarch64-macos":      isMachO(macho.CpuArm64),
		"x86_64-macos":       isMachO(macho.CpuAmd64),
		"aarch64-linux-musl": isELF(elf.EM_AARCH64),
		"x86_64-linux":       isELF(elf.EM_X86_64),
		"aarch64-windows": func(path string) bool {
			file, err := pe.Open(path)
			return err == nil && file.Machine == pe.IMAGE_FILE_MACHINE_ARM64 && file.Close() == nil
		},
	} {
		t.Run(name, func(t *testing.T) {
			if dir := build(t, tyatest.Normal, "parts.tya", "--target", name, "-o", "out.exe"); !isRight(filepath.Join(dir, "out.exe")) {
				t.Error("the output is not for that target")
			}
		})
	}
}

func isMachO(processor macho.Cpu) func(string) bool {
	return func(path string) bool {
		file, err := macho.Open(path)
		return err == nil && file.Cpu == processor && file.Close() == nil
	}
}

func isELF(processor elf.Machine) func(string) bool {
	return func(path string) bool {
		file, err := elf.Open(path)
		return err == nil && file.Machine == processor && file.Close() == nil
	}
}

func TestWasmtime(t *testing.T) {
	tyatest.Slow(t)
	python := tyatest.Need(t, "python3")
	if exec.Command(python, "-c", "import wasmtime").Run() != nil {
		t.Skip("needs Wasmtime: pip install wasmtime")
	}
	run := func(script string, arguments ...string) tyatest.Result {
		dir := build(t, tyatest.Normal, script, "--target", "wasm32-wasi-exnref", "-o", "a.wasm")
		return tyatest.Program{Path: python, Dir: dir}.Run(t, nil, append([]string{testdata("wasmtime_run.py"), "a.wasm"}, arguments...)...)
	}
	expect(t, run("tour.tya", "a", "é"), tourOutput+"[a, é]\n", 2)
	expect(t, run("system.tya"), systemOutput, 0)
}
