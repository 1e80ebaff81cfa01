package toolchain

import "embed"

// Recipe is the source of how programs are compiled and packed, on which the bytes of a release depend.
//
//go:embed builder.go compiler.go flags.go invoke.go runtime.go shipped.go archive/write.go tree/tree.go
var Recipe embed.FS
