package toolchain

import (
	"slices"
	"strings"
)

// SplitCommand splits a command, such as the value of CC, into words. Quotes keep
// spaces within a word. So does `\` before a space or a quote; any other stays,
// as it may be part of a path on Windows.
func SplitCommand(line string) (words []string) {
	var word []byte
	var quote byte
	for at := 0; at < len(line); at++ {
		switch c := line[at]; {
		case c == '\\' && quote == 0 && at+1 < len(line) && strings.IndexByte(` "'`, line[at+1]) >= 0:
			at++
			word = append(word, line[at])
		case quote != 0 && c == quote:
			quote = 0
		case quote == 0 && (c == '"' || c == '\''):
			quote = c
		case quote == 0 && strings.IndexByte(" \t\r\n", c) >= 0:
			words, word = append(words, string(word)), nil
		default:
			word = append(word, c)
		}
	}
	return slices.DeleteFunc(append(words, string(word)), func(word string) bool { return word == "" })
}

// joinCommand is the reverse of SplitCommand.
func joinCommand(words []string) string {
	escape := strings.NewReplacer(" ", `\ `, `"`, `\"`, "'", `\'`)
	var escaped []string
	for _, word := range words {
		escaped = append(escaped, escape.Replace(word))
	}
	return strings.Join(escaped, " ")
}

func startsWithAny(prefixes ...string) func(flag string) bool {
	return func(flag string) bool {
		return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(flag, prefix) })
	}
}

var (
	isLinkTimeFlag = startsWithAny("-flto", "-ffat-lto")

	// Fortifying needs the optimiser, and warns without it.
	slowsStage1 = startsWithAny("-O", "-g", "-flto", "-ffat-lto", "-D_FORTIFY_SOURCE", "-Wp,-D_FORTIFY_SOURCE")

	// With these, the runtime is not one that every program would want.
	specializes = startsWithAny("-O0", "-Og", "-DTYA_", "-fsanitize=", "-fprofile", "--coverage", "-pg", "-march=native", "-mcpu=native")
)

func without(flags []string, unwanted func(string) bool) []string {
	return slices.DeleteFunc(slices.Clone(flags), unwanted)
}
