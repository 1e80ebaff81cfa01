package toolchain

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/tya-lang/tya/toolchain/child"
	"github.com/tya-lang/tya/toolchain/tree"
)

// ShippedDir is where an installation has its ShippedObjects, below share/tya.
const ShippedDir = "objects/shipped-1"

const (
	abiProbe = "abi.c"
	abiMark  = `"tya-abi `
)

// ShippedObjects returns the runtime's objects under names that tell only what
// they can be linked with, so that a tya finds them whatever its C compiler.
// There are none when the user's flags make a special runtime.
func (b *Builder) ShippedObjects() (tree.Tree, error) {
	c := b.config
	if _, found := c.Runtime.files[abiProbe]; !found || slices.ContainsFunc(c.Flags, specializes) {
		return nil, nil
	}
	abi, err := b.abi()
	if err != nil {
		return nil, err
	}
	// Objects for link-time optimisation serve one version of one compiler.
	plan := b.runtimePlanWith(c.Runtime.allParts(), without(c.Flags, isLinkTimeFlag))
	objects, err := b.compileAll(plan, nil)
	shipped := tree.Tree{}
	for i, plain := range b.runtimePlanWith(c.Runtime.allParts(), nil) {
		key := tree.Key("tya-shipped-1", abi, strings.Join(plain.flags, " "), c.Runtime.headersDigest, string(plain.text))
		shipped[key+".o"] = objects[plan[i].key+".o"]
	}
	return shipped, err
}

func (b *Builder) abi() (string, error) {
	probe := b.compilation(runtimeDir+abiProbe, b.config.Runtime.files[abiProbe], nil)
	key := tree.Key(append([]string{"tyaboot-abi-1", probe.key}, b.config.Flags...)...)
	abi, err := b.config.Cache.Through(key, func() ([]byte, error) {
		if _, err := b.workspace(); err != nil {
			return nil, err
		}
		words := slices.Concat(b.config.Compiler.Words, b.config.Flags, []string{"-E"})
		text, err := b.invoke(slices.Concat(words, []string{probe.path, "-o", "abi.i"}), "abi.i")
		if cause, failed := errors.AsType[*child.Error](err); failed {
			return nil, &BuildError{probe.path, cause, words, []string{probe.path}, nil}
		}
		_, text, _ = bytes.Cut(text, []byte(abiMark))
		text, _, _ = bytes.Cut(text, []byte(`"`))
		return text, err
	})
	return string(abi), err
}
