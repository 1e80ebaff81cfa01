package toolchain

import (
	"bytes"
	"maps"
	"runtime"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/tree"
)

const (
	manifestName   = "runtime.toml"
	manifestFormat = 1
	corePart       = "core"
)

// Level names the optimize flags of runtime.toml.
type Level string

// The levels that a bootstrap uses.
const (
	LevelRuntime  Level = "runtime"
	LevelStage1   Level = "stage1"
	LevelCompiler Level = "compiler"
	LevelBuild    Level = "build"
)

// Runtime is the runtime's sources, with what runtime.toml says about them.
type Runtime struct {
	files         tree.Tree
	headersDigest string
	manifest      struct {
		Format          int
		Cflags, Ldflags []string
		Optimize        map[Level][]string
		LastCflags      map[string][]string `toml:"last_cflags"`
		Parts           map[string]struct{ Sources, Needs, Ldflags []string }
		Targets         map[string]struct{ Cflags, Ldflags []string }
	}
}

// NewRuntime takes the files of a runtime directory.
func NewRuntime(files tree.Tree) (*Runtime, error) {
	r := &Runtime{files: files}
	text, found := files[manifestName]
	if !found {
		return nil, badManifest("is missing")
	}
	if _, err := toml.Decode(string(text), &r.manifest); err != nil {
		return nil, badManifest("cannot be read: %w", err)
	}
	if r.manifest.Format != manifestFormat {
		return nil, badManifest("has format %d, and this tyaboot reads format %d", r.manifest.Format, manifestFormat)
	}
	for _, name := range r.allParts() {
		if _, err := r.closure([]string{name}); err != nil {
			return nil, err
		}
		for _, source := range r.manifest.Parts[name].Sources {
			if _, found := files[source]; !found {
				return nil, badManifest("lists %s in the part %s, and there is no such file", source, name)
			}
		}
	}
	r.headersDigest = files.Filter(func(name string) bool { return strings.HasSuffix(name, ".h") }).Digest()
	return r, nil
}

func badManifest(format string, args ...any) error {
	return fault.New(CodeRuntime, "correct the file; docs/stages.md describes its keys", "runtime/"+manifestName+" "+format, args...)
}

// HostSystem is this machine's key in the targets of runtime.toml.
func HostSystem() string { return strings.Replace(runtime.GOOS, "darwin", "macos", 1) }

// Parts returns the parts that a program of these units links, in byte order.
func (r *Runtime) Parts(units tree.Tree) ([]string, error) {
	var called []string
	for _, text := range units {
		header, _, _ := bytes.Cut(text, []byte("\n"))
		for word := range strings.FieldsSeq(string(header)) {
			if list, found := strings.CutPrefix(word, "parts="); found && list != "" {
				called = append(called, strings.Split(list, ",")...)
			}
		}
	}
	return r.closure(called)
}

func (r *Runtime) closure(parts []string) ([]string, error) {
	required := map[string]bool{}
	for pending := append(parts, corePart); len(pending) > 0; pending = pending[1:] {
		name := pending[0]
		part, found := r.manifest.Parts[name]
		if !found {
			return nil, badManifest("has no part %q", name)
		}
		if !required[name] {
			required[name] = true
			pending = append(pending, part.Needs...)
		}
	}
	return slices.Sorted(maps.Keys(required)), nil
}

func (r *Runtime) allParts() []string { return slices.Sorted(maps.Keys(r.manifest.Parts)) }

// Sources returns the C files of the parts, relative to the runtime directory.
func (r *Runtime) Sources(parts []string) (sources []string) {
	for _, name := range parts {
		sources = append(sources, r.manifest.Parts[name].Sources...)
	}
	return sources
}

// CompileFlags returns the flags of an object, without the user's.
func (r *Runtime) CompileFlags(system string, level Level) []string {
	return slices.Concat(r.manifest.Cflags, r.manifest.Targets[system].Cflags, r.manifest.Optimize[level])
}

// LastFlags returns what one of the runtime's files needs after the user's flags.
func (r *Runtime) LastFlags(source string) []string { return r.manifest.LastCflags[source] }

// LinkFlags returns the flags that follow the objects, without the user's.
func (r *Runtime) LinkFlags(system string, level Level, parts []string) []string {
	flags := slices.Clone(r.manifest.Optimize[level])
	for _, name := range parts {
		flags = append(flags, r.manifest.Parts[name].Ldflags...)
	}
	return slices.Concat(flags, r.manifest.Ldflags, r.manifest.Targets[system].Ldflags)
}
