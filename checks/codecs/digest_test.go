package codecs_test

import (
	"crypto/hmac"
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"hash"
	"math/rand/v2"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

var digestProperties = []property{{"digests", 300, digests}, {"hmac", 100, keyedDigest}}

// Most lengths lie within a few blocks, where the padding has its edges.
func digests(random *rand.Rand) question {
	data := noise(random, random.IntN(pick(random, 260, 260, 260, 10000)))
	want := is("%x %x %x %x %x", md5.Sum(data), sha1.Sum(data), sha256.Sum256(data), sha512.Sum384(data), sha512.Sum512(data))
	return ask(want, "digests", data)
}

func keyedDigest(random *rand.Rand) question {
	algorithms := map[string]func() hash.Hash{"sha256": sha256.New, "sha384": sha512.New384, "sha512": sha512.New}
	name := pick(random, "sha256", "sha384", "sha512")
	key := noise(random, pick(random, 0, 63, 64, 65, 127, 128, 129, random.IntN(300)))
	message := noise(random, random.IntN(300))
	mac := hmac.New(algorithms[name], key)
	mac.Write(message)
	return ask(is("%x", mac.Sum(nil)), "hmac", name, key, message)
}

// This machine may always take the processor's instructions.
func TestPortableSHA256(t *testing.T) {
	tyatest.Slow(t)
	portable := tyatest.Variant{Name: "portable", CFlags: []string{"-DTYA_PORTABLE_SHA256"}}
	digestProperties[0].run(t, tyatest.Build(t, "testdata/codecs.tya", portable))
}
