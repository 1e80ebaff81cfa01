package main

import (
	"fmt"
	"slices"
)

// A scope is a block. Names are resolved as the code is emitted, which is the
// language's own rule: a name is visible from its first assignment on.
type scope struct {
	outer     *scope
	function  *function
	variables map[string]*variable
}

type variable struct {
	cName   string
	scope   *scope
	pending bool // a local function whose assignment is still to come
}

var builtinClasses = map[string]string{
	"Number": "rt_number_class", "String": "rt_string_class", "Array": "rt_array_class",
	"Dict": "rt_dict_class", "Boolean": "rt_boolean_class", "Nil": "rt_nil_class",
}

// enter opens a scope, until the function it gives is called.
func (f *function) enter() (leave func()) {
	f.scope = &scope{outer: f.scope, function: f, variables: map[string]*variable{}}
	return func() { f.scope = f.scope.outer }
}

// isFileScope tells the top level's own block, which lies within only its function's scope.
func (s *scope) isFileScope() bool { return s.function.topLevel && s.outer.outer == nil }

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
		v.cName = f.global(f.file, slices.Index(f.file.globals, name))
	case f.topLevel:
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

// declareFunctions makes the functions of a block visible in all of it.
func (f *function) declareFunctions(body []node) {
	for _, statement := range body {
		if name, value := namedFunction(statement); value != nil && f.own(name) == nil {
			f.declare(name).pending = !f.topLevel
		}
	}
}

// assignable gives the C variable that an assignment to the name stores into.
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

// read gives a variable as this function sees it, capturing it if need be.
func (f *function) read(v *variable, at place) string {
	if v.pending {
		at.outsideDialect("a local function that mentions itself or a later one")
	}
	if v.scope.function == f || v.scope.function.topLevel {
		return v.cName
	}
	if f.captures[v] == "" {
		outermost := f.scope
		for outermost.function == f {
			outermost = outermost.outer
		}
		local := f.cName("c", "captured")
		f.locals = append(f.locals, local)
		f.prologue = append(f.prologue, fmt.Sprintf("  %s = rt_captures(self)[%d];\n", local, len(f.captured)))
		f.captured = append(f.captured, outermost.function.read(v, at))
		f.captures[v] = local
	}
	return f.captures[v]
}

// receiver is the instance, or in static code the class.
func (f *function) receiver(at place, word string) string {
	if f.owner == nil {
		at.refuse(codeInvalid, "`%s` is only for code inside a class", word)
	}
	return f.read(f.find("self"), at)
}

// selfClass is `Self`.
func (f *function) selfClass(at place) string {
	self := f.receiver(at, "Self")
	if f.owner.static {
		return self
	}
	return fmt.Sprintf("rt_object(rt_object_class(%s))", self)
}

// hasMember looks in the enclosing type and its ancestors, from instance code
// only where the member needs an instance.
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

// imported resolves a name, or a chain such as a.b.T, among the file's types and imports.
func (f *function) imported(n node) (symbol, bool) {
	switch n := n.(type) {
	case *identifier:
		if f.find(n.name) == nil {
			return f.file.lookup(n.name)
		}
	case *member:
		if outer, _ := f.imported(n.receiver); outer.namespace != "" {
			s, ok := f.file.lookup(outer.namespace + "." + n.name)
			if !ok && !f.hasMember(outer.namespace, memberField) {
				n.refuse(codeUndefined, "undefined name %s.%s; check the spelling and the imports", outer.namespace, n.name)
			}
			return s, ok
		}
	}
	return symbol{}, false
}

// fixed gives the C for a variable, a type or a module's variable: all that can
// be read without running code. It gives "" for anything else.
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

// bareMember reads a name that is not fixed, and so must be a member written without its receiver.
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

func (f *function) undefined(n *identifier) {
	if _, isNamespace := f.imported(n); isNamespace {
		n.outsideDialect("the namespace " + n.name + " used as a value")
	}
	n.refuse(codeUndefined, "undefined name %s; assign or import it before this line", n.name)
}
