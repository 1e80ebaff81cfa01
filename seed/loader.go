// This file turns the path of the entry into the list of all the program's files,
// in the order in which their top levels run, and gives each file a table of the
// names that it has from the others.
//
// There are two kinds of file. A type file holds only imports and types, one of
// which it is named after: class HTTPServer in http_server.tya. Any other file is
// a script. A directory of type files is a package. A file reaches another in two
// ways:
//
//   - by an import, which names a script, a type file or a whole package;
//   - by mentioning a type whose file lies in the same directory, a "sibling".
//
// loadProgram parses the entry and calls load, which follows both kinds of link
// depth first. A file joins the list after all that it links to, so by the time
// that it runs, they have.

package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A file is one source file, and becomes one unit: a C file of its own.
type file struct {
	*syntaxTree
	path     string // as shown in messages
	label    string // as shown in units, the same wherever the sources stand
	unitName string // of its C file
	cName    string // the stem of its C symbols

	public   *typeDecl // of a type file; nil for a script
	globals  []string  // what its top level assigns directly; the index is the slot in its C array
	names    symbols   // its own types and what it imports
	siblings symbols   // shared by the type files of a directory, and the entry; nil for other scripts

	// A file that is started but not finished is waiting for its imports, so
	// to meet it again is to have gone round a cycle.
	started, finished bool
}

// symbols are keyed by the way source spells them, such as "ast" and "ast.Call".
// One flat table thus serves for namespaces of any depth.
type symbols map[string]symbol

// A symbol is a type, a module's variable, or else a namespace.
type symbol struct {
	typ       *typeDecl
	module    *file  // the script that has the variable
	global    int    // the variable's slot there
	namespace string // its own key, to which ".Name" is added to look inside
}

// lookup prefers the file's own names to those that its directory shares.
func (f *file) lookup(name string) (symbol, bool) {
	if s, ok := f.names[name]; ok {
		return s, true
	}
	s, ok := f.siblings[name]
	return s, ok
}

type loader struct {
	entryDir, libDir string
	files            map[string]*file   // by absolute path
	directories      map[string]symbols // the table of siblings in each, likewise
	cNames           map[string]bool    // those taken, in lower case
	order            []*file            // the finished files
}

// loadProgram gives the files in the order in which they run, the entry last.
func loadProgram(entryPath, libDir string) []*file {
	l := &loader{
		entryDir: filepath.Dir(entryPath), libDir: libDir,
		files: map[string]*file{}, directories: map[string]symbols{}, cNames: map[string]bool{},
	}
	entry := l.parse(entryPath)
	entry.siblings = l.directory(l.entryDir)
	l.load(entry)
	linkParents(l.order)
	return l.order
}

func absolute(path string) string {
	result, err := filepath.Abs(path)
	if err != nil {
		place{path: path}.refuse(codeFile, "cannot find the working directory: %v", err)
	}
	return result
}

// readSource gives the text of a file, or refuses it with the reason.
func readSource(path string) string {
	whole := place{path: path}
	info, err := os.Stat(path)
	var data []byte
	switch {
	case err != nil:
	case !info.Mode().IsRegular():
		err = errors.New("it is not a regular file")
	case info.Size() > maxFileSize:
		whole.refuse(codeLimit, "the file is larger than %d MiB; split it", maxFileSize>>20)
	default:
		data, err = os.ReadFile(path)
	}
	if pathError := (*fs.PathError)(nil); errors.As(err, &pathError) {
		err = pathError.Err
	}
	if err != nil {
		whole.refuse(codeFile, "cannot read the file: %v; check the path", err)
	}
	return decode(path, data)
}

// directory gives the one table that all the type files of a directory share.
func (l *loader) directory(dir string) symbols {
	dir = absolute(dir)
	if l.directories[dir] == nil {
		l.directories[dir] = symbols{}
	}
	return l.directories[dir]
}

// parse reads a file, once, and notes what it declares. It follows no import.
func (l *loader) parse(path string) *file {
	if f := l.files[absolute(path)]; f != nil {
		return f
	}
	f := &file{syntaxTree: parseFile(path, readSource(path)), path: path, names: symbols{}}
	l.files[absolute(path)] = f
	l.nameUnit(f)
	for _, t := range f.types {
		t.file = f
		f.names[t.name] = symbol{typ: t}
		// Nothing but types, and this one matches the file name: a type file.
		if len(f.types) == len(f.statements) && fileNameOf(t.name) == filepath.Base(path) {
			f.public = t
			f.siblings = l.directory(filepath.Dir(path))
			f.siblings[t.name] = symbol{typ: t}
		}
	}
	// Globals are numbered now, as importers refer to them by slot.
	for _, statement := range f.statements {
		if a, ok := statement.(*assignment); ok {
			for _, target := range a.targets {
				if id, ok := target.(*identifier); ok && !slices.Contains(f.globals, id.name) {
					f.globals = append(f.globals, id.name)
				}
			}
		}
	}
	return f
}

var (
	notInCName = regexp.MustCompile(`\W`)
	wordStarts = regexp.MustCompile(`([a-z0-9])([A-Z])`)
	acronymEnd = regexp.MustCompile(`([A-Z])([A-Z][a-z])`)
)

// fileNameOf maps HTTPServer to http_server.tya.
func fileNameOf(typeName string) string {
	name := wordStarts.ReplaceAllString(acronymEnd.ReplaceAllString(typeName, "${1}_$2"), "${1}_$2")
	return strings.ToLower(name) + ".tya"
}

// nameUnit names a file after its path alone: kit/host/files.tya gets the unit
// kit.host.files.c and the C stem kit__host__files. Numbering the files would be
// simpler, but then adding one would change the C of the others, and the cache of
// objects would miss.
func (l *loader) nameUnit(f *file) {
	relative := func(dir string) string {
		path, err := filepath.Rel(absolute(dir), absolute(f.path))
		if err != nil {
			return "../" + filepath.Base(f.path)
		}
		return filepath.ToSlash(path)
	}
	f.label = relative(l.entryDir)
	if inLib := relative(l.libDir); l.libDir != "" && !strings.HasPrefix(inLib, "../") {
		f.label = "lib/" + inLib
	}
	segments := strings.Split(strings.TrimSuffix(f.label, ".tya"), "/")
	for i, segment := range segments {
		segments[i] = notInCName.ReplaceAllString(segment, "_")
	}
	// Two paths may give one name, and some file systems ignore case.
	for l.cNames[strings.ToLower(strings.Join(segments, "__"))] {
		segments = append(segments, "again")
	}
	f.cName, f.unitName = strings.Join(segments, "__"), strings.Join(segments, ".")+".c"
	l.cNames[strings.ToLower(f.cName)] = true
}

// load puts files in the running order, behind all that any of them needs.
//
// The files of a package come as one group, since they may refer to each other.
// Each step is done for all of them before the next, because an import in one
// serves the others: only after all imports is it clear which names are missing.
func (l *loader) load(files ...*file) {
	files = slices.DeleteFunc(slices.Clone(files), func(f *file) bool { return f.started })
	for _, f := range files {
		f.started = true
	}
	for _, f := range files {
		for _, entry := range f.imports {
			l.importInto(f, entry)
		}
	}
	for _, f := range files {
		l.loadSiblings(f)
	}
	for _, f := range files {
		f.finished = true
		l.order = append(l.order, f)
	}
}

// loadSiblings finds a file for each capitalised name that f mentions and does
// not have yet: Token would be in token.tya. It takes only those, since the other
// files of the directory need not keep to the dialect.
func (l *loader) loadSiblings(f *file) {
	if f.siblings == nil {
		return
	}
	for _, name := range f.mentions {
		if _, known := f.lookup(name); known {
			continue
		}
		path := filepath.Join(filepath.Dir(f.path), fileNameOf(name))
		if !exists(path, false) {
			continue
		}
		// The constant MAIN would lead to main.tya. Parsing that might end in a
		// refusal, so look for the declaration in the text first.
		declaration := regexp.MustCompile(`(?m)^(\w+ )?(class|struct|record|interface) ` + regexp.QuoteMeta(name) + `\b`)
		if declaration.MatchString(readSource(path)) && l.parse(path).public != nil {
			l.load(l.parse(path))
		}
	}
}

// exists reports whether there is a directory, or else a file, at the path.
func exists(path string, directory bool) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir() == directory
}

// find gives the path that an import stands for. It searches beside the importer,
// in the src/ of its project (the nearest tya.toml above), and in the library.
func (l *loader) find(importer *file, entry importDecl) string {
	roots := []string{filepath.Dir(importer.path)}
	for dir := roots[0]; ; dir = filepath.Join(dir, "..") {
		if exists(filepath.Join(dir, "tya.toml"), false) {
			roots = append(roots, filepath.Join(dir, "src"))
			break
		}
		if full := absolute(dir); full == filepath.Dir(full) {
			break
		}
	}
	if l.libDir != "" {
		roots = append(roots, l.libDir)
	}
	wanted := strings.Join(entry.segments, "/") + ".tya"
	if entry.directory {
		wanted = strings.Join(entry.segments, "/") + "/"
	}
	for _, root := range roots {
		path := filepath.Join(root, wanted)
		// A program's own json.tya can import the library's.
		if exists(path, entry.directory) && absolute(path) != absolute(importer.path) {
			return path
		}
	}
	entry.refuse(codeImport, "cannot find %s in %s; check the import and -lib", wanted, strings.Join(slices.Compact(roots), ", "))
	return ""
}

// packageFiles parses all of a package, in the order of the file names.
func (l *loader) packageFiles(dir string, entry importDecl) (files []*file) {
	children, err := os.ReadDir(dir)
	if err != nil {
		entry.refuse(codeFile, "cannot read the package: %v", err)
	}
	for _, child := range children {
		if name := child.Name(); !child.IsDir() && strings.HasSuffix(name, ".tya") && name[0] != '.' {
			f := l.parse(filepath.Join(dir, name))
			if f.public == nil {
				entry.refuse(codeImport, "%s is no type file; a package holds only types, each in a file of its name", f.path)
			}
			files = append(files, f)
		}
	}
	return files
}

// importInto carries out one import of f: it finds the files, loads them, and
// binds their names.
func (l *loader) importInto(f *file, entry importDecl) {
	path := l.find(f, entry)
	var targets []*file
	if entry.directory {
		targets = l.packageFiles(path, entry)
	} else {
		targets = []*file{l.parse(path)}
	}
	for _, target := range targets {
		// The types of one package may need each other; any other cycle is an error.
		samePackage := target.public != nil && absolute(filepath.Dir(target.path)) == absolute(filepath.Dir(f.path))
		if target.started && !target.finished && !samePackage {
			entry.refuse(codeImport, "import cycle through %s; move what both need into a third file", target.path)
		}
	}
	l.load(targets...)
	for _, target := range targets {
		bindImport(f, entry, target)
	}
}

// bindImport gives f the names that one imported file makes. The forms of import
// differ only in the prefix that those names get:
//
//	import a/util        a script     util.x
//	import a/b/pen       a type file  a.b.Pen
//	import pen           a type file  pen.Pen
//	import a/b/*         a package    a.b.Pen
//	import ... as p      any          p.Pen
//	import ... as *      types only   Pen
func bindImport(f *file, entry importDecl, target *file) {
	prefix, last := entry.segments, len(entry.segments)-1
	switch {
	case entry.alias == "*" && target.public == nil:
		entry.refuse(codeImport, "a script cannot be imported `as *`; give it a name")
	case entry.alias == "*":
		prefix = nil
	case entry.alias != "":
		prefix = []string{entry.alias}
	case target.public == nil:
		prefix = prefix[last:]
	case !entry.directory && last > 0:
		prefix = prefix[:last]
	}
	bind := func(path []string, s symbol) {
		name := strings.Join(path, ".")
		if _, taken := f.names[name]; !taken {
			f.names[name] = s
		}
		// An import in one file of a package serves the others too.
		if _, taken := f.siblings[name]; !taken && f.public != nil {
			f.siblings[name] = s
		}
	}
	// Each step of the prefix is a namespace: "a", then "a.b".
	for i := range prefix {
		bind(prefix[:i+1], symbol{namespace: strings.Join(prefix[:i+1], ".")})
	}
	prefix = slices.Clip(prefix)
	// A script exports all its types, and a type file only its public one.
	for _, t := range target.types {
		if target.public == nil || target.public == t {
			bind(append(prefix, t.name), symbol{typ: t})
		}
	}
	for i, name := range target.globals {
		bind(append(prefix, name), symbol{module: target, global: i})
	}
}

// linkParents resolves each `extends`. It comes last, because a parent may be
// declared further down, or in a file that was loaded later.
func linkParents(files []*file) {
	for _, f := range files {
		for _, t := range f.types {
			if t.parentName == nil {
				continue
			}
			name := spelling(t.parentName)
			s, _ := f.lookup(name)
			if s.typ == nil || s.typ.keyword != "class" {
				t.refuse(codeUndefined, "undefined class %s; declare or import it", name)
			}
			t.parent = s.typ
			for ancestor := t.parent; ancestor != nil; ancestor = ancestor.parent {
				if ancestor == t {
					t.refuse(codeInvalid, "%s inherits from itself", t.name)
				}
			}
		}
	}
}

// spelling gives "a.b.c" for such a chain of names.
func spelling(n node) string {
	if m, ok := n.(*member); ok {
		return fmt.Sprintf("%s.%s", spelling(m.receiver), m.name)
	}
	return n.(*identifier).name
}
