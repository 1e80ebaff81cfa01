package main

import (
	"fmt"
	"strconv"
	"strings"
)

// maxDirect is RT_MAX_DIRECT: a function with more parameters takes a pointer to them.
const maxDirect = 8

// A function is one C function in the making. All its variables are declared at
// its top, so jumps may cross anything.
type function struct {
	*unit
	place
	name       string
	topLevel   bool       // so its variables are globals
	returnless bool       // the top level, or the values of members
	owner      *ownership // nil outside types
	scope      *scope

	locals     []string
	prologue   []string // loads the captures
	captured   []string // the enclosing function's variables, in the closure's order
	captures   map[*variable]string
	temps      int // in use
	mostTemps  int
	guards     []*guard // the try blocks around the current statement
	loopGuards []int    // for each loop around it, how many guards lie outside that loop
	tries      bool

	body  strings.Builder
	depth int
}

// ownership tells which member of which type the code belongs to.
type ownership struct {
	typ    *typeDecl
	method string // "" in the value of a field, constant or class variable
	static bool   // `self` holds the class
}

func newFunction(u *unit, name string, at place, outer *scope) *function {
	f := &function{unit: u, place: at, name: name, captures: map[*variable]string{}}
	f.scope = &scope{outer: outer, function: f, variables: map[string]*variable{}}
	return f
}

// emit writes one line of C, indented by the braces so far.
func (f *function) emit(format string, args ...any) {
	if strings.HasPrefix(format, "}") {
		f.depth--
	}
	fmt.Fprintf(&f.body, strings.Repeat("  ", f.depth+1)+format+"\n", args...)
	if strings.HasSuffix(format, "{") {
		f.depth++
	}
}

// temp gives a C variable that lasts to the end of the current statement.
func (f *function) temp() string {
	f.temps++
	f.mostTemps = max(f.mostTemps, f.temps)
	return "t" + strconv.Itoa(f.temps)
}

// hold evaluates a C expression now.
func (f *function) hold(value string) string {
	temp := f.temp()
	f.store(temp, value)
	return temp
}

// define adds the finished function to the unit. Functions inside it are
// finished earlier, so none needs a prototype.
func (f *function) define(header, result string) {
	variables := append([]string{"result"}, f.locals...)
	for i := range f.mostTemps {
		variables = append(variables, "t"+strconv.Itoa(i+1))
	}
	cType := "rt_value"
	if f.tries {
		cType = "volatile rt_value"
	}
	label := strings.NewReplacer("\n", " ", "\r", " ").Replace(f.file.label)
	fmt.Fprintf(&f.code, "// tya-function %s %s:%d\n%s {\n", f.name, label, f.line, header)
	fmt.Fprintf(&f.code, "  __attribute__((unused)) %s %s = 0;\n", cType, strings.Join(variables, " = 0, "))
	fmt.Fprintf(&f.code, "  RT_CHECK_STACK(%s);\n%s%s", site(f.place), strings.Join(f.prologue, ""), f.body.String())
	if result != "" {
		fmt.Fprintf(&f.code, "  return %s;\n", result)
	}
	f.code.WriteString("}\n\n")
}

// result is what the function returns, once the variable `result` is set.
func (f *function) result() string {
	if !strings.HasSuffix(f.name, "?") {
		return "result"
	}
	name := f.name[strings.LastIndex(f.name, ".")+1:]
	return fmt.Sprintf("rt_predicate_result(result, %s, %s)", cString(name), site(f.place))
}

// callable defines f with these parameters, and gives its rt_function. Unless
// they are `named`, as the fields of a struct are not, no code can mention them.
func (f *function) callable(name string, parameters []parameter, named bool, body func(values []string)) string {
	header := "__attribute__((unused)) rt_value self"
	if len(parameters) > maxDirect {
		header += ", const rt_value *arguments"
	}
	var names, values []string
	required := 0
	for i, p := range parameters {
		value := fmt.Sprintf("arguments[%d]", i)
		if len(parameters) <= maxDirect {
			value = fmt.Sprintf("argument%d", i)
			header += ", rt_value " + value
		}
		value = f.hold(value)
		if p.fallback == nil {
			required = i + 1
		} else {
			f.emit("if (%s == RT_MISSING) {", value)
			f.emit("%s = %s;", value, f.expr(p.fallback))
			f.emit("}")
		}
		if named {
			f.scope.variables[p.name] = &variable{cName: value, scope: f.scope}
		}
		names, values = append(names, p.name), append(values, value)
	}
	body(values)
	code := f.cName("f", f.name)
	f.define(fmt.Sprintf("static rt_value %s(%s)", code, header), f.result())
	return fmt.Sprintf("{%s, (rt_code)%s, %d, %d, %s}", cString(name), code, len(names), required, cString(strings.Join(names, " ")))
}

// fromLambda defines f as a function or method, and gives its rt_function.
func (f *function) fromLambda(name string, n *lambda) string {
	f.extents = append(f.extents, fmt.Sprintf("{%s, %d, %d}", cString(f.name), n.line, n.lastLine))
	return f.callable(name, n.parameters, true, func([]string) { f.block(n.body, "result") })
}

// closure gives the value of a lambda, which copies the variables it uses.
func (f *function) closure(name string, n *lambda) string {
	inner := newFunction(f.unit, name, n.place, f.scope)
	inner.owner = f.owner
	row := inner.fromLambda(name, n)
	description := f.cName("d", name)
	fmt.Fprintf(&f.code, "static const rt_function %s = %s;\n\n", description, row)
	return fmt.Sprintf("rt_closure_of(&%s, %d, %s)", description, len(inner.captured), cArray(inner.captured))
}

func cArray(values []string) string {
	if len(values) == 0 {
		return "NULL"
	}
	return "(rt_value[]){" + strings.Join(values, ", ") + "}"
}
