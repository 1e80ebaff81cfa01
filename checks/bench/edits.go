package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// longScript has about 1,000 lines, in functions that all run.
func longScript(stamp string) string {
	var text, calls strings.Builder
	for n := range 82 {
		fmt.Fprintf(&text, `score%[1]d = rows, limit ->
  total = %[1]d
  names = []
  for row in rows
    if row["size"] > limit and names.len() < %[1]d
      total = total + row["size"] * 3 - limit
      names.push("{row["name"]} of %[2]s")
    else
      total = total - 1
  "{total} {names.join(", ")}"

`, n, stamp)
		fmt.Fprintf(&calls, "print(score%d(rows, 2))\n", n)
	}
	return text.String() + `rows = [{ name: "a", size: 3 }, { name: "b", size: 1 }]` + "\n" + calls.String()
}

const service = `import net/http/* as web

app = web.Server()
app.get("/", _request -> { status: 200, body: "%s" })
print("ready")
`

// edits times `tya run` with a cache of its own, so that it finds only what was
// installed and what it has built itself.
func edits(b *bench) error {
	least := map[string]sample{}
	for run := range b.runs {
		cache := filepath.Join(b.scratch, fmt.Sprint("edits", run))
		long := longScript(fmt.Sprint(run))
		for _, step := range [][3]string{
			{"warm-up", "one.tya", "print(0)\n"},
			{"line", "one.tya", "print(1)\n"},
			{"service", "service.tya", fmt.Sprintf(service, "hello")},
			{"long", "long.tya", long},
			{"remark", "long.tya", "# A remark.\n\n" + long},
			{"edit", "long.tya", strings.Replace(long, "total = 41\n", "total = 41\n  total = total * 2\n", 1)},
		} {
			script, err := b.write(step[1], step[2])
			if err != nil {
				return err
			}
			s, err := measure("env", "XDG_CACHE_HOME="+cache, b.tya, "run", script)
			if err != nil {
				return err
			}
			if run > 0 {
				s = s.least(least[step[0]])
			}
			least[step[0]] = s
		}
		os.RemoveAll(cache)
	}
	for _, row := range []struct {
		name, title string
		target      float64
	}{
		{"long", "first run of 1,000 lines", noTarget},
		{"remark", "after adding a comment", 5},
		{"edit", "after adding a line to a function", 5},
		{"service", "first run of an HTTP service", 15},
	} {
		ours, line := least[row.name], least["line"]
		b.row(row.title, ours.elapsed/line.elapsed, row.target, "%.3f / %.3f s; CPU %.3f / %.3f s", ours.elapsed, line.elapsed, ours.cpu, line.cpu)
	}
	return nil
}
