package toolchain

import (
	"bytes"
	"debug/elf"
	"debug/macho"
	"debug/pe"
)

// Machine is what an executable runs on, in Go's words. A part that is not known is empty.
type Machine struct{ OS, Arch string }

// MachineOf reads the header of an executable.
func MachineOf(program []byte) Machine {
	if file, err := elf.NewFile(bytes.NewReader(program)); err == nil {
		arch := map[elf.Machine]string{elf.EM_X86_64: "amd64", elf.EM_AARCH64: "arm64", elf.EM_RISCV: "riscv64", elf.EM_PPC64: "ppc64le"}
		if file.OSABI == elf.ELFOSABI_FREEBSD {
			return Machine{"freebsd", arch[file.Machine]}
		}
		return Machine{"linux", arch[file.Machine]}
	}
	if file, err := macho.NewFile(bytes.NewReader(program)); err == nil {
		return Machine{"darwin", map[macho.Cpu]string{macho.CpuAmd64: "amd64", macho.CpuArm64: "arm64"}[file.Cpu]}
	}
	if file, err := pe.NewFile(bytes.NewReader(program)); err == nil {
		return Machine{"windows", map[uint16]string{pe.IMAGE_FILE_MACHINE_AMD64: "amd64", pe.IMAGE_FILE_MACHINE_ARM64: "arm64"}[file.Machine]}
	}
	return Machine{}
}

func (m Machine) String() string { return m.OS + "/" + m.Arch }
