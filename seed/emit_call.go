package main

import (
	"fmt"
	"regexp"
	"strings"
)

// builtins gives the arity of each global function. The second argument of
// `error` is optional.
var builtins = map[string]int{
	"print": 1, "println": 1, "inspect": 1, "error": 2, "exit": 1, "args": 0, "env": 1,
	"panic": 1, "assert": 1, "assert_equal": 2,
}

// classBuiltins give way to a method of the same name.
var classBuiltins = map[string]int{
	"chr": 1, "ord": 1, "equal": 2,
	"bytes": 1, "bytes_of": 1, "bytes_text": 1, "bytes_array": 1, "bytes_concat": 2, "bytes_slice": 3,
}

var primitivePattern = regexp.MustCompile(`^_rt_(([a-z0-9]+)_\w+)$`)

// maxShortCall is the most arguments that rt_callN and rt_sendN take.
const maxShortCall = 3

func (f *function) call(n *call) string {
	if callee := f.fixed(n.callee); callee != "" {
		return f.callValue(callee, n)
	}
	switch callee := n.callee.(type) {
	case *identifier:
		return f.callBare(callee, n)
	case *member:
		return f.send(f.operand(callee.receiver), callee.name, n)
	}
	return f.callValue(f.operand(n.callee), n)
}

// callBare calls a name that is neither a variable nor a type.
func (f *function) callBare(callee *identifier, n *call) string {
	name := callee.name
	if arity, ok := builtins[name]; ok {
		return f.callBuiltin(name, arity, n)
	}
	switch {
	case name == "super":
		return f.callSuper(n)
	case f.hasMember(name, memberMethod):
		return f.send(f.receiver(n.place, name), name, n)
	case f.hasMember(name, memberStaticMethod):
		return f.send(f.selfClass(n.place), name, n)
	case f.hasMember(name, memberField) || f.hasMember(name, memberConstant):
		return f.callValue(f.operand(callee), n)
	case primitivePattern.MatchString(name):
		return f.callPrimitive(name, n)
	}
	arity, ok := classBuiltins[name]
	if !ok {
		f.undefined(callee)
	}
	return f.callBuiltin(name, arity, n)
}

// arguments evaluates those of a call, and gives the keywords as a dictionary or nil.
func (f *function) arguments(n *call) (positional []string, keywords string) {
	positional = f.operands(n.arguments)
	if n.keywords == nil {
		return positional, "RT_NIL"
	}
	return positional, f.operand(n.keywords)
}

func (f *function) callValue(callee string, n *call) string {
	values, keywords := f.arguments(n)
	if n.keywords == nil && len(values) <= maxShortCall {
		return fmt.Sprintf("rt_call%d(%s)", len(values), strings.Join(append([]string{callee, site(n)}, values...), ", "))
	}
	return fmt.Sprintf("rt_call(%s, %s, %d, %s, %s)", callee, site(n), len(values), cArray(values), keywords)
}

func (f *function) send(receiver, name string, n *call) string {
	values, keywords := f.arguments(n)
	target := fmt.Sprintf("%s, %s, %s", receiver, f.selector(fmt.Sprintf("%s/%d", name, len(values))), site(n))
	if n.keywords == nil && len(values) <= maxShortCall {
		return fmt.Sprintf("rt_send%d(%s)", len(values), strings.Join(append([]string{target}, values...), ", "))
	}
	return fmt.Sprintf("rt_send(%s, %s, %s)", target, cArray(values), keywords)
}

func (f *function) callSuper(n *call) string {
	if f.owner == nil || f.owner.method == "" {
		n.refuse(codeInvalid, "`super` is only for code inside a method")
	}
	values, keywords := f.arguments(n)
	return fmt.Sprintf("rt_super(%s, %s, %s, %s, %d, %s, %s)", f.class(f.owner.typ), f.receiver(n.place, "super"),
		f.text(f.owner.method), site(n), len(values), cArray(values), keywords)
}

func (f *function) positionalOnly(name string, n *call) []string {
	if n.keywords != nil {
		n.refuse(codeInvalid, "%s takes no keywords; pass the arguments by position", name)
	}
	return f.operands(n.arguments)
}

func (f *function) callBuiltin(name string, arity int, n *call) string {
	helper, values := "rt_builtin_"+name, f.positionalOnly(name, n)
	if name == "error" {
		if helper = "rt_make_error"; len(values) == 1 {
			values = append(values, "RT_MISSING")
		}
	}
	if len(values) != arity {
		n.refuse(codeInvalid, "%s takes %d argument(s), not %d", name, arity, len(n.arguments))
	}
	return fmt.Sprintf("%s(%s)", helper, strings.Join(append(values, site(n)), ", "))
}

// callPrimitive takes the name on trust; the linker finds one that does not exist.
func (f *function) callPrimitive(name string, n *call) string {
	match, values := primitivePattern.FindStringSubmatch(name), f.positionalOnly(name, n)
	helper, part := "rtp_"+match[1], match[2]
	if part != "core" {
		f.parts[part] = true
	}
	parameters := "void"
	if len(values) > 0 {
		parameters = "rt_value" + strings.Repeat(", rt_value", len(values)-1)
	}
	declaration := fmt.Sprintf("rt_value %s(%s);", helper, parameters)
	if earlier := f.declarations[helper]; earlier != "" && earlier != declaration {
		n.refuse(codeInvalid, "%s is called with different numbers of arguments; see its arity in runtime.toml", name)
	}
	f.declarations[helper] = declaration
	f.emit("rt_here = %s;", site(n))
	return fmt.Sprintf("%s(%s)", helper, strings.Join(values, ", "))
}
