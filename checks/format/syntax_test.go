package format

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// A writer makes source that parses but need not run, so it can put any
// construct in any place and at any length.
type writer struct {
	*rand.Rand
	strings.Builder
	comments int
}

func randomSource(random *rand.Rand) string {
	w := &writer{Rand: random}
	for range w.IntN(3) {
		w.line(0, "import "+w.pick("json", "zoo as ape", "shop/cart/*", "toml as *", "file"))
	}
	for range 1 + w.IntN(4) {
		if w.chance(3) {
			w.declaration()
		} else {
			w.statement(0, 3, false)
		}
	}
	return w.String()
}

func (w *writer) chance(oneIn int) bool { return w.IntN(oneIn) == 0 }

func (w *writer) pick(choices ...string) string { return choices[w.IntN(len(choices))] }

func (w *writer) name() string {
	return w.pick("a", "b", "size", "call", "timeout", "a_name_that_takes_up_much_of_the_line")
}

func (w *writer) list(most int, item func() string) string {
	items := make([]string, w.IntN(most+1))
	for i := range items {
		items[i] = item()
	}
	return strings.Join(items, w.pick(", ", ","))
}

// line writes one logical line, at times with comments.
func (w *writer) line(level int, text string) {
	margin := strings.Repeat("  ", level)
	if w.chance(10) {
		w.WriteString(margin + w.comment() + "\n")
	}
	if w.chance(10) && !strings.Contains(text, "\n") {
		text += " " + w.comment()
	}
	w.WriteString(margin + strings.ReplaceAll(text, "\n", "\n"+margin) + "\n")
}

func (w *writer) comment() string {
	w.comments++
	return fmt.Sprintf("# remark %d.", w.comments)
}

func (w *writer) literal() string {
	return w.pick(
		"0", "0x1F", "1_000", "2.50", "0.000000012345678901234567", "99999999999999999999", "nil", "true",
		`""`, `"日本語の長い文字列をここに書きます"`, `"a\n"`, `"a\nb"`, `" \n\n"`, `"\t\"\\"`, `"{{}}"`, `'{"k": 1}'`, `r"\d{2}"`,
		`"\"\"\"\n"`, `b"\x00\n"`, `"{a}\n"`, `"{a["k"]} # {b}"`, `"{a + "{b}\n"}"`, `"{a + '"'}"`, `"{{"k": 1}["k"]}"`, `"{{\"k\": {a}}}"`,
		`"""one "line" """`, "\"\"\"\n  two {a}\n\n   lines\\\\\n  \"\"\"", "sql\"\"\"\n  select \"x\"\n  \"\"\"",
		"r\"\"\"\n  {raw}\\\n  \"\"\"", "b\"\"\"\n  bytes\n  \"\"\"")
}

func (w *writer) key() string {
	return w.pick("k", "if", `"id"`, `"Content-Type"`, `'a"b'`, `"{x}"`, `"a: b"`, w.name())
}

func (w *writer) parameters() string {
	return w.pick("", "() ", "a ", "(a, b) ", "(a, size = 1) ", "(b = [1]) ")
}

// operand is an expression that is safe beside any operator.
func (w *writer) operand(depth int) string {
	if depth <= 0 {
		return w.pick(w.name(), w.literal(), "self."+w.name(), "Self.MAX", "Box."+w.name())
	}
	inner := func() string { return w.expression(depth - 1 - w.IntN(2)) }
	switch w.IntN(8) {
	case 0:
		return "[" + w.list(3, inner) + "]"
	case 1:
		return "{" + w.list(3, func() string { return w.key() + ": " + inner() }) + "}"
	case 2:
		return w.operand(depth-1) + "[" + inner() + "]"
	case 3, 4:
		return w.operand(depth-1) + w.pick("", "."+w.name()) + "(" + w.list(2, inner) + ")"
	case 5:
		return w.name() + "(" + w.list(2, func() string { return w.pick("key: ", "**") + inner() }) + ")"
	default:
		return "(" + inner() + ")"
	}
}

func (w *writer) expression(depth int) string {
	switch choice := w.IntN(8); {
	case depth <= 0 || choice > 4:
		return w.operand(depth)
	case choice == 0:
		return "(" + w.parameters() + "-> " + w.expression(depth-1) + ")"
	case choice == 1:
		return "(" + w.pick("not ", "-", "~", "await ", "spawn ") + w.operand(depth-1) + ")"
	default:
		operator := w.pick("??", "or", "and", "==", "<", ">", "|", "^", "&", "+", "-", "*", "%", "<<")
		return w.expression(depth-1) + " " + operator + " " + w.operand(depth-1)
	}
}

func (w *writer) value() string { return w.expression(w.IntN(4)) }

func (w *writer) block(level, depth int, inFunction bool) {
	for range 1 + w.IntN(2) {
		w.statement(level+1, depth-1, inFunction)
	}
}

func (w *writer) clause(level, depth int, inFunction bool, header string) {
	w.line(level, header)
	w.block(level, depth, inFunction)
}

func (w *writer) statement(level, depth int, inFunction bool) {
	prefix := w.pick("", "", "a = ", "self.size = ", "b[0] ??= ")
	if inFunction && w.chance(3) {
		prefix = "return "
	}
	switch choice := w.IntN(12); {
	case choice == 0:
		w.line(level, w.pick("raise ", "a, b = size, ")+w.value())
	case choice == 1:
		w.line(level, "a = "+w.pick("", "r", "b", "sql")+"<<<END\n  \"here\"\n\n   \\\\ doc\n  END")
	case depth <= 0 || choice < 7:
		w.line(level, prefix+w.value())
	case choice == 7:
		w.collection(level, depth)
	case choice == 8:
		w.function(level, depth, prefix)
	default:
		w.control(level, depth, inFunction, prefix)
	}
}

func (w *writer) function(level, depth int, prefix string) {
	w.line(level, prefix+w.pick("", "a ", "(a, b) ")+"->")
	if w.chance(4) {
		w.entries(level+1, depth-1)
	} else {
		w.block(level, depth, true)
	}
}

func (w *writer) collection(level, depth int) {
	switch w.IntN(3) {
	case 0:
		w.line(level, "a =")
		w.entries(level+1, depth)
	case 1:
		w.line(level, "a =")
		w.line(level+1, w.value())
		w.line(level+1, w.value())
	default:
		w.line(level, "a = b.size")
		w.line(level+1, "key: "+w.value())
	}
}

func (w *writer) entries(level, depth int) {
	for range 1 + w.IntN(2) {
		switch choice := w.IntN(6); {
		case depth > 0 && choice == 0:
			w.line(level, w.key()+":")
			w.entries(level+1, depth-1)
		case depth > 0 && choice == 1:
			w.function(level, depth, w.key()+": ")
		default:
			w.line(level, w.key()+": "+w.value())
		}
	}
}

func (w *writer) control(level, depth int, inFunction bool, prefix string) {
	clause := func(header string) { w.clause(level, depth, inFunction, header) }
	switch w.IntN(7) {
	case 0:
		clause(prefix + w.pick("while ", "for a in ", "for a, b in ") + w.value())
	case 1:
		w.line(level, prefix+"match "+w.value())
		w.clause(level+1, depth, inFunction, "case "+w.pick("_", "[1, _]", `{"k": nil}`, `'a\n'`))
	case 2:
		clause("try")
		clause(w.pick("catch a", "finally"))
	case 3:
		w.line(level, "select")
		w.clause(level+1, depth, inFunction, w.pick("a = receive ", "send b, ", "timeout ")+w.value())
	default:
		clause(prefix + "if " + w.value())
		if w.chance(3) {
			clause("elseif " + w.value())
		}
		if w.chance(2) {
			clause("else")
		}
	}
}

func (w *writer) declaration() {
	header := w.pick("class Box", "final class Box < Base implements A, B", "interface Box")
	w.line(0, header)
	for range 1 + w.IntN(4) {
		modifiers := ""
		if header != "interface Box" {
			modifiers = w.pick("", "", "private ", "static ")
		}
		if w.chance(2) {
			w.function(1, 3, modifiers+w.name()+": ")
		} else {
			w.line(1, modifiers+w.pick("MAX", w.name())+": "+w.value())
		}
	}
}
