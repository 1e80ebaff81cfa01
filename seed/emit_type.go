package main

import (
	"fmt"
	"strings"
)

// typeDecl describes a type to the runtime, which lays it out and links it to its parent.
func (f *function) typeDecl(t *typeDecl) {
	var fields []string
	for _, m := range t.membersOf(memberField) {
		if m.private {
			fields = append(fields, "-"+m.name)
		} else {
			fields = append(fields, m.name)
		}
	}
	sort := "RT_" + strings.ToUpper(t.keyword)
	if t.abstract {
		sort = "RT_ABSTRACT_CLASS"
	}
	description := []string{
		".name = " + cString(t.name),
		".sort = " + sort,
		".class = " + f.class(t),
		".fields = " + cString(strings.Join(fields, " ")),
	}
	if t.parent != nil {
		description = append(description, ".parent = "+f.class(t.parent))
	}
	if t.keyword == "class" {
		description = append(description,
			".set_fields = "+f.setter(t, false, t.membersOf(memberField)),
			".set_statics = "+f.setter(t, true, append(t.membersOf(memberConstant), t.membersOf(memberClassVariable)...)),
			".methods = "+f.methodTable(t, f.methods(t, memberMethod)),
			".static_methods = "+f.methodTable(t, f.methods(t, memberStaticMethod)))
	} else {
		description = append(description, ".methods = "+f.methodTable(t, []string{f.dataConstructor(t)}))
	}
	fmt.Fprintf(&f.code, "rt_class %s;\n", strings.TrimPrefix(f.class(t), "&"))
	fmt.Fprintf(&f.code, "static const rt_type type_%s = {\n  %s,\n};\n\n", t.name, strings.Join(description, ",\n  "))
	f.emit("rt_run_statics(%s);", f.class(t))
}

func (t *typeDecl) membersOf(kind memberKind) (members []*memberDecl) {
	for _, m := range t.members {
		if m.kind == kind {
			members = append(members, m)
		}
	}
	return members
}

// memberFunction starts a function whose C parameter `self` is an instance or the class.
func (f *function) memberFunction(name string, at place, owner ownership) *function {
	inner := newFunction(f.unit, owner.typ.name+"."+name, at, f.scope)
	inner.owner = &owner
	inner.scope.variables["self"] = &variable{cName: "self", scope: inner.scope}
	return inner
}

func (f *function) methods(t *typeDecl, kind memberKind) (rows []string) {
	for _, m := range t.membersOf(kind) {
		if body, concrete := m.value.(*lambda); concrete {
			method := f.memberFunction(m.name, m.place, ownership{t, m.name, kind == memberStaticMethod})
			rows = append(rows, method.fromLambda(m.name, body))
		}
	}
	return rows
}

func (f *function) methodTable(t *typeDecl, rows []string) string {
	name := f.cName("methods", t.name)
	f.code.WriteString(cTable("rt_function "+name, rows, "{0}"))
	return name
}

// setter defines the function that stores the first values of fields, or of
// constants and class variables.
func (f *function) setter(t *typeDecl, static bool, members []*memberDecl) string {
	if len(members) == 0 {
		return "NULL"
	}
	setter := f.memberFunction("(members)", members[0].place, ownership{typ: t, static: static})
	setter.returnless = true
	for _, m := range members {
		if value := setter.expr(m.value); static {
			setter.emit("rt_define_static(self, %s, %s);", f.text(m.name), value)
		} else {
			setter.emit("rt_set(self, %s, %s, %s);", f.selector(m.name+"="), value, site(m))
		}
		setter.temps = 0
	}
	name := f.cName("set", t.name)
	setter.define("static void "+name+"(rt_value self)", "")
	return name
}

// dataConstructor defines the `initialize` of a struct or record, whose parameters are its fields.
func (f *function) dataConstructor(t *typeDecl) string {
	var parameters []parameter
	for _, m := range t.members {
		parameters = append(parameters, parameter{m.name, m.value})
	}
	constructor := f.memberFunction("initialize", t.place, ownership{typ: t})
	return constructor.callable("initialize", parameters, false, func(values []string) {
		for i, value := range values {
			constructor.emit("rt_slots(self)[%d] = %s;", i, value)
		}
	})
}
