// This file answers one question for the emitter: which C expression does a Tya
// name stand for?
//
// Tya has no declarations. The first assignment to a name makes a variable in
// the block where it stands, and the name is visible from there on. The emitter
// walks the source in that same order, so it needs no separate pass: it records
// each variable as it meets it, and looks names up among those met so far.
//
// Where a variable lives depends on where it is assigned:
//
//	limit = 3          top level: globals_main[0], which any function may read
//	scale = factor ->  parameter or local: a C variable, such as v1_factor
//	  x -> x * factor  of an outer function: a copy in the closure (see read)
//
// A name that is no variable may be a type or an import (see imported), and
// failing that a member of the enclosing class (see bareMember).

package main

import (
	"fmt"
	"slices"
)

// A scope holds the variables of one block. The chain of outer scopes runs on
// through the enclosing functions to the top level, so each scope records whose
// it is: that tells a local from a variable that must be captured.
type scope struct {
	outer     *scope
	function  *function
	variables map[string]*variable
}

type variable struct {
	cName   string // the C lvalue that holds it
	scope   *scope
	pending bool // a local function whose assignment is still to come
}

// builtinClasses names the runtime's class object for each kind of value.
var builtinClasses = map[string]string{
	"Number": "rt_number_class", "String": "rt_string_class", "Array": "rt_array_class",
	"Dict": "rt_dict_class", "Boolean": "rt_boolean_class", "Nil": "rt_nil_class",
}

// enter opens a scope and gives the function that closes it, so that a block
// can begin with `defer f.enter()()`.
func (f *function) enter() (leave func()) {
	f.scope = &scope{outer: f.scope, function: f, variables: map[string]*variable{}}
	return func() { f.scope = f.scope.outer }
}

// isFileScope reports whether s holds what a file assigns without indentation.
// A file's code is emitted as a function, so the outermost scope is that
// function's (empty) parameter list, and the file's own block is the second.
func (s *scope) isFileScope() bool { return s.function.topLevel && s.outer.outer == nil }

// find gives the innermost variable of that name, in this function or around it.
func (f *function) find(name string) *variable {
	for s := f.scope; s != nil; s = s.outer {
		if v := s.variables[name]; v != nil {
			return v
		}
	}
	return nil
}

// declare makes a variable in the current scope.
func (f *function) declare(name string) *variable {
	v := &variable{scope: f.scope}
	switch {
	case f.scope.isFileScope():
		// Other files can read this one, so the loader has already chosen its slot.
		v.cName = f.global(f.file, slices.Index(f.file.globals, name))
	case f.topLevel:
		// Functions read the variables of a top-level `if` or loop without
		// capturing them, so those are globals too, in the slots that follow.
		v.cName = f.global(f.file, f.globalCount)
		f.globalCount++
	default:
		v.cName = f.cName("v", name)
		f.locals = append(f.locals, v.cName)
	}
	f.scope.variables[name] = v
	return v
}

// own gives the variable of this function that an assignment to the name updates, or nil.
func (f *function) own(name string) *variable {
	if v := f.find(name); v != nil && v.scope.function == f {
		return v
	}
	return nil
}

// namedFunction recognises `name = lambda`.
func namedFunction(statement node) (string, *lambda) {
	if a, ok := statement.(*assignment); ok && len(a.targets) == 1 && !a.onlyIfNil {
		target, named := a.targets[0].(*identifier)
		if value, ok := a.values[0].(*lambda); ok && named {
			return target.name, value
		}
	}
	return "", nil
}

// declareFunctions is the exception to "visible from its assignment on": the
// functions of a block are visible in all of it, so that they can call each other.
//
// At the top level that just works, as a global is read when the call runs. A
// local would be copied into the closure before it had a value, so it is marked
// pending, and read refuses it.
func (f *function) declareFunctions(body []node) {
	for _, statement := range body {
		if name, value := namedFunction(statement); value != nil && f.own(name) == nil {
			f.declare(name).pending = !f.topLevel
		}
	}
}

// assignable gives the C variable that an assignment to the name stores into.
// A function cannot assign what it only has a copy of, nor a variable of the file.
// Those of top-level blocks do not count: the function gets a local of that name.
func (f *function) assignable(n *identifier) string {
	if slices.Contains(reservedWords, n.name) {
		n.refuse(codeInvalid, "cannot assign to `%s`", n.name)
	}
	v := f.own(n.name)
	if v == nil {
		outer := f.find(n.name)
		if outer != nil && n.name != "_" && (!outer.scope.function.topLevel || outer.scope.isFileScope()) {
			n.refuse(codeInvalid, "a function cannot assign the outer name %s; use another name", n.name)
		}
		v = f.declare(n.name)
	}
	v.pending = false
	return v.cName
}

// read gives a variable as this function sees it.
//
// A closure captures by value: when the function literal is evaluated, the outer
// variables that it mentions are copied into it. So the first mention of one adds
//
//   - to f.captured, the C with which the enclosing function fetches the value;
//   - to f.prologue, a line that loads the copy into a local of f.
//
// The enclosing function may not own the variable either. It then captures it in
// turn, through the recursive call, and so on out to the owner.
func (f *function) read(v *variable, at place) string {
	if v.pending {
		at.outsideDialect("a local function that mentions itself or a later one")
	}
	if v.scope.function == f || v.scope.function.topLevel {
		return v.cName
	}
	if f.captures[v] == "" {
		enclosing := f.scope
		for enclosing.function == f {
			enclosing = enclosing.outer
		}
		local := f.cName("c", "captured")
		f.locals = append(f.locals, local)
		f.prologue = append(f.prologue, fmt.Sprintf("  %s = rt_captures(self)[%d];\n", local, len(f.captured)))
		f.captured = append(f.captured, enclosing.function.read(v, at))
		f.captures[v] = local
	}
	return f.captures[v]
}

// receiver is the instance, or in static code the class. A method keeps it in a
// variable named self, so a closure inside captures it like any other.
func (f *function) receiver(at place, word string) string {
	if f.owner == nil {
		at.refuse(codeInvalid, "`%s` is only for code inside a class", word)
	}
	return f.read(f.find("self"), at)
}

// selfClass is `Self`: the receiver's class, which may be a subclass of the one
// that the code stands in.
func (f *function) selfClass(at place) string {
	self := f.receiver(at, "Self")
	if f.owner.static {
		return self
	}
	return fmt.Sprintf("rt_object(rt_object_class(%s))", self)
}

// hasMember reports whether the enclosing type declares or inherits a member.
// Static code has no instance, and so sees neither fields nor instance methods.
func (f *function) hasMember(name string, kind memberKind) bool {
	if f.owner == nil || f.owner.static && (kind == memberField || kind == memberMethod) {
		return false
	}
	for t := f.owner.typ; t != nil; t = t.parent {
		if slices.ContainsFunc(t.members, func(m *memberDecl) bool { return m.name == name && m.kind == kind }) {
			return true
		}
	}
	return false
}

// imported resolves a name, or a chain such as a.b.T, among the file's types and
// imports. The parser sees only member accesses there, so this works outwards:
// a is a namespace, so is "a.b", and "a.b.T" is a type. A variable hides an import.
func (f *function) imported(n node) (symbol, bool) {
	switch n := n.(type) {
	case *identifier:
		if f.find(n.name) == nil {
			return f.file.lookup(n.name)
		}
	case *member:
		if outer, _ := f.imported(n.receiver); outer.namespace != "" {
			s, ok := f.file.lookup(outer.namespace + "." + n.name)
			// A field may share a namespace's name, as in `path.len()` beside `import path`.
			if !ok && !f.hasMember(outer.namespace, memberField) {
				n.refuse(codeUndefined, "undefined name %s.%s; check the spelling and the imports", outer.namespace, n.name)
			}
			return s, ok
		}
	}
	return symbol{}, false
}

// fixed is the emitter's first try at a name or a dotted chain. It gives the C
// for a variable, a type or a module's variable: all whose place is known before
// the program runs. It gives "" for anything else, such as a field.
func (f *function) fixed(n node) string {
	if id, ok := n.(*identifier); ok {
		switch v := f.find(id.name); {
		case id.name == "self" && f.owner != nil && f.owner.static:
			id.refuse(codeInvalid, "static code has no `self`; write `Self`")
		case id.name == "self":
			return f.receiver(id.place, "self")
		case id.name == "Self":
			return f.selfClass(id.place)
		case v != nil:
			return f.read(v, id.place)
		case builtinClasses[id.name] != "":
			return "rt_object(&" + builtinClasses[id.name] + ")"
		}
	}
	switch s, _ := f.imported(n); {
	case s.typ != nil:
		return "rt_object(" + f.class(s.typ) + ")"
	case s.module != nil:
		return f.global(s.module, s.global)
	}
	return ""
}

// bareMember reads a name that is not fixed, and so must be a member written
// without its receiver: LIMIT is Self.LIMIT, and count is self.count.
func (f *function) bareMember(n *identifier) string {
	switch {
	case f.hasMember(n.name, memberConstant):
		return f.get(f.selfClass(n.place), n.name, n)
	case f.hasMember(n.name, memberField) || f.hasMember(n.name, memberMethod):
		return f.get(f.receiver(n.place, n.name), n.name, n)
	}
	f.undefined(n)
	return ""
}

// undefined refuses a name that every look-up has failed on.
func (f *function) undefined(n *identifier) {
	if _, isNamespace := f.imported(n); isNamespace {
		n.outsideDialect("the namespace " + n.name + " used as a value")
	}
	n.refuse(codeUndefined, "undefined name %s; assign or import it before this line", n.name)
}
