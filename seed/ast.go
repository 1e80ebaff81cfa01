package main

// A node is a statement or an expression. Any expression may stand as a statement.
type node interface{ at() place }

func (p place) at() place { return p }

// Expressions.
type (
	// A literal is nil, a boolean or a number.
	literal struct {
		place
		value any // nil, bool, int64 or float64
	}
	stringLit struct {
		place
		text  string
		bytes bool
	}
	interpolation struct {
		place
		parts []node
	}
	arrayLit struct {
		place
		items []node
	}
	dictLit struct {
		place
		keys   []string
		values []node
	}
	// An identifier may also be `self`, `Self` or `super`.
	identifier struct {
		place
		name string
	}
	unary struct {
		place
		operator string
		operand  node
	}
	binary struct {
		place
		operator    string
		left, right node
		endsInBlock bool // so the right side may assign variables
	}
	member struct {
		place
		receiver node
		name     string
	}
	index struct {
		place
		receiver, key node
	}
	call struct {
		place
		callee    node
		arguments []node
		keywords  *dictLit // nil when there are none
	}
	lambda struct {
		place
		parameters []parameter
		body       []node
		lastLine   int
	}
	ifExpr struct {
		place
		branches  []branch
		otherwise []node
	}
	whileLoop struct {
		place
		condition node
		body      []node
	}
	forLoop struct {
		place
		item, position string // position is "" when absent
		iterable       node
		body           []node
	}
	// The tests of a match are patterns: literals, arrays, dictionaries and `_`.
	matchExpr struct {
		place
		subject node
		cases   []branch
	}
)

type parameter struct {
	name     string
	fallback node // nil when required
}

type branch struct {
	test node
	body []node
}

// Statements.
type (
	assignment struct {
		place
		targets, values []node
		onlyIfNil       bool // ??=
	}
	// A jump is `return`, `raise`, `break` or `continue`.
	jump struct {
		place
		keyword string
		value   node // may be nil
	}
	tryStmt struct {
		place
		body, catch, finally []node
		caught               string
	}
	// A typeDecl is a class, struct or record.
	typeDecl struct {
		place
		keyword, name string
		abstract      bool
		parentName    node // may be nil
		members       []*memberDecl

		file   *file
		parent *typeDecl // set once all files are loaded
	}
)

type memberKind int

const (
	memberField memberKind = iota
	memberConstant
	memberClassVariable
	memberMethod
	memberStaticMethod
)

type memberDecl struct {
	place
	kind    memberKind
	name    string
	private bool
	value   node // nil for an abstract method or a required field
}

type importDecl struct {
	place
	segments  []string
	directory bool
	alias     string // a name, "*" or ""
}

// A syntaxTree is one parsed file.
type syntaxTree struct {
	imports    []importDecl
	types      []*typeDecl
	statements []node   // the types among them
	mentions   []string // the capitalised names it uses, which may be sibling types
	lineCount  int
}
