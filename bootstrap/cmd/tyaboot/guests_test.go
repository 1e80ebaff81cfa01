//go:build unix

package main

import (
	"testing"

	"github.com/tya-lang/tya/bootstrap"
)

const toyGuest = "selfhost/src/tau.tya"

func (c *checkout) addGuest() {
	c.write(toyGuest, "#include \"rt.h\"\n\nfn main\nint main(void) { return puts(\"first\") < 0; }\n")
	c.write("bootstrap/guests/tau/hello.tau", "")
	c.write("bootstrap/guests/tau/hello.out", "first\n")
}

func TestEditingAGuestRebuildsNoStage(t *testing.T) {
	c := newToy(t)
	c.ownCache()
	without := c.json(0, "bootstrap")
	c.addGuest()
	first := c.json(0, "guests")
	if first.SourceDigest != without.SourceDigest || first.ran() != "tau tau-c tau-smoke" || len(first.Guests) != 1 {
		t.Fatalf("digest %s after %s, ran %q, built %v", first.SourceDigest, without.SourceDigest, first.ran(), first.Guests)
	}
	if again := c.json(0, "guests", "tau"); again.ran() != "" {
		t.Errorf("with nothing changed it ran %q", again.ran())
	}
	if !c.json(0, "status").Current {
		t.Error("a guest made the compiler out of date")
	}
}

func TestABrokenGuestLeavesTheLastOne(t *testing.T) {
	c := newToy(t)
	c.addGuest()
	c.run(0, "guests")
	for text, code := range map[string]string{`"second"`: bootstrap.CodeGuest, `"@Z"`: bootstrap.CodeGuest, `oops`: bootstrap.CodeBadC} {
		c.addGuest()
		c.edit(toyGuest, `"first"`, text)
		if got := c.json(exitFailed, "guests").Error.Code; got != code {
			t.Errorf("%s gave %s, want %s", text, got, code)
		}
		if output, err := c.command(c.path("build/bin/tau")).Output(); string(output) != "first\n" {
			t.Errorf("after %s, the last guest printed %q (%v)", text, output, err)
		}
	}
	c.contains(c.run(exitUsage, "guests", "cobol"), "tau, tova")
	c.contains(c.run(exitUsage, "guests", "tova"), "tova.tya")
}
