package codecs_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"strings"

	"github.com/tya-lang/tya/checks/internal/generate"
)

var addressProperties = []property{
	{"address", 500, func(random *rand.Rand) question { return readsLikeGo(spelled(random, randomAddress(random))) }},
	{"network", 500, membership},
	{"fuzz-address", 2000, damagedAddress},
}

func randomAddress(random *rand.Rand) netip.Addr {
	data := noise(random, pick(random, 4, 16, 16))
	for i := 0; i < len(data); i += 2 {
		if random.IntN(2) == 0 {
			data[i], data[i+1] = 0, pick[byte](random, 0, 0, 0, 1, 31, 32)
		}
	}
	start := pick(random, "", "", "", "\x0a", "\x7f", "\xac", "\xc0\xa8", "\xfd", "\xfe", strings.Repeat("\x00", 10)+"\xff\xff")
	copy(data, start)
	address, _ := netip.AddrFromSlice(data)
	return address
}

func spelled(random *rand.Rand, address netip.Addr) string {
	long := address.StringExpanded()
	if address.Is6() && random.IntN(4) == 0 {
		return long[:30] + netip.AddrFrom4([4]byte(address.AsSlice()[12:])).String()
	}
	return pick(random, address.String(), long, strings.ToUpper(address.String()))
}

func readsLikeGo(text string) question {
	address, err := netip.ParseAddr(text)
	if err != nil || address.Zone() != "" {
		return ask(func(answer string) error {
			if !strings.HasPrefix(answer, `! net "net.ip.Address.parse: invalid IPv`) {
				return errors.New("want a refusal")
			}
			return nil
		}, "address", text)
	}
	// To us a mapped address is plain IPv6, and dotted only if it was written so.
	shown, plain := address.String(), !address.Is4In6()
	if data := address.As16(); !plain && !strings.Contains(text, ".") {
		shown = fmt.Sprintf("::ffff:%x:%x", int(data[12])<<8|int(data[13]), int(data[14])<<8|int(data[15]))
	}
	want := is("%s %t %t %t", shown, plain && address.IsLoopback(), plain && address.IsPrivate(), address.IsUnspecified())
	return ask(want, "address", text)
}

func damagedAddress(random *rand.Rand) question {
	damaged := generate.Damage(random, []byte(spelled(random, randomAddress(random))))
	return readsLikeGo(strings.ToValidUTF8(string(damaged), "."))
}

// The candidate differs from the block's address in one bit, or is any other.
func membership(random *rand.Rand) question {
	start := randomAddress(random)
	block := netip.PrefixFrom(start, random.IntN(start.BitLen()+1))
	data, bit := start.AsSlice(), random.IntN(start.BitLen())
	data[bit/8] ^= 0x80 >> (bit % 8)
	near, _ := netip.AddrFromSlice(data)
	candidate := pick(random, near, near, start, randomAddress(random))
	return ask(is("%t", block.Contains(candidate)), "contains", block.String(), candidate.String())
}
