package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// A unit collects the C of one file. Its code reaches the runtime's tables as
// lines (sites), texts (interned strings) and selectors.
type unit struct {
	file         *file
	globalCount  int
	texts        numbering
	selectors    numbering
	declarations map[string]string // of what other units and the runtime's parts define, by C name
	parts        map[string]bool
	extents      []string
	serial       int
	code         strings.Builder
}

// A numbering counts distinct words in order of first use.
type numbering struct {
	words   []string
	numbers map[string]int
}

func (n *numbering) number(word string) int {
	if n.numbers == nil {
		n.numbers = map[string]int{}
	}
	if _, ok := n.numbers[word]; !ok {
		n.numbers[word] = len(n.words)
		n.words = append(n.words, word)
	}
	return n.numbers[word]
}

func (u *unit) text(s string) string { return fmt.Sprintf("texts[%d]", u.texts.number(s)) }

func (u *unit) selector(word string) string {
	return fmt.Sprintf("selectors[%d]", u.selectors.number(word))
}

func site(n node) string { return fmt.Sprintf("lines + %d", n.at().line) }

// cName gives a C name that is new in the unit, and recalls the Tya name.
func (u *unit) cName(prefix, name string) string {
	u.serial++
	return fmt.Sprintf("%s%d_%s", prefix, u.serial, notInCName.ReplaceAllString(name, "_"))
}

// class gives the address of a type's class.
func (u *unit) class(t *typeDecl) string {
	name := fmt.Sprintf("class_%s__%s", t.file.cName, t.name)
	u.declarations[name] = "extern rt_class " + name + ";"
	return "&" + name
}

func (u *unit) global(module *file, number int) string {
	name := "globals_" + module.cName
	u.declarations[name] = "extern rt_value " + name + "[];"
	return fmt.Sprintf("%s[%d]", name, number)
}

// cString quotes any bytes. Escaping `?` rules out trigraphs.
func cString(s string) string {
	quoted := []byte{'"'}
	for _, c := range []byte(s) {
		switch {
		case c == '"' || c == '\\' || c == '?':
			quoted = append(quoted, '\\', c)
		case c < ' ' || c > '~':
			quoted = fmt.Appendf(quoted, `\%03o`, c)
		default:
			quoted = append(quoted, c)
		}
	}
	return string(quoted) + `"`
}

// cTable defines an array that ends with a zeroed element.
func cTable(declarator string, rows []string, zero string) string {
	return fmt.Sprintf("static const %s[] = {\n  %s\n};\n", declarator, strings.Join(append(rows, zero), ",\n  "))
}

func emitUnit(f *file) string {
	u := &unit{file: f, globalCount: len(f.globals), declarations: map[string]string{}, parts: map[string]bool{}}
	top := newFunction(u, "(top)", place{f.path, 1}, nil)
	top.topLevel, top.returnless = true, true
	top.block(f.statements, discard)
	top.define("static void run(void)", "")

	var literals, types []string
	for _, text := range u.texts.words {
		literals = append(literals, fmt.Sprintf("{%s, %d}", cString(text), len(text)))
	}
	for _, t := range f.types {
		types = append(types, "&type_"+t.name)
	}
	var c strings.Builder
	fmt.Fprintf(&c, "// tya-unit parts=%s\n#include \"rt.h\"\n\n", strings.Join(slices.Sorted(maps.Keys(u.parts)), ","))
	for _, name := range slices.Sorted(maps.Keys(u.declarations)) {
		fmt.Fprintln(&c, u.declarations[name])
	}
	// C has no empty arrays, so each has a spare element.
	fmt.Fprintf(&c, "rt_value globals_%s[%d];\n", f.cName, u.globalCount+1)
	fmt.Fprintf(&c, "static char lines[%d];\n", f.lineCount+1)
	fmt.Fprintf(&c, "static rt_value texts[%d];\n", len(literals)+1)
	fmt.Fprintf(&c, "static rt_selector selectors[%d];\n\n", len(u.selectors.words)+1)
	c.WriteString(u.code.String())
	c.WriteString(cTable("rt_literal literals", literals, "{0}"))
	c.WriteString(cTable("rt_extent extents", u.extents, "{0}"))
	c.WriteString(cTable("rt_type *const types", types, "NULL"))
	fmt.Fprintf(&c, `const rt_unit unit_%[1]s = {
  .label = %[2]s, .lines = lines, .line_count = sizeof lines, .functions = extents,
  .globals = globals_%[1]s, .global_count = RT_COUNT(globals_%[1]s),
  .literals = literals, .strings = texts,
  .selector_names = %[3]s, .selectors = selectors,
  .types = types, .run = run,
};
`, f.cName, cString(f.label), cString(strings.Join(u.selectors.words, " ")))
	return c.String()
}

// emitMain gives the end of the entry's unit.
func emitMain(files []*file) string {
	var c strings.Builder
	var units []string
	for _, f := range files {
		fmt.Fprintf(&c, "\nextern const rt_unit unit_%s;", f.cName)
		units = append(units, "&unit_"+f.cName)
	}
	c.WriteString("\n" + cTable("rt_unit *const units", units, "NULL"))
	c.WriteString("\nint main(int argc, char **argv) { return rt_main(argc, argv, units, false); }\n")
	return c.String()
}
