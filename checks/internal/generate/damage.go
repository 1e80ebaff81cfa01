package generate

import (
	"math/rand/v2"
	"slices"
)

// Damage changes, drops, repeats or cuts off some bytes of a copy of the data.
// Half of the changes fall near its start, where formats keep their headers.
func Damage(random *rand.Rand, data []byte) []byte {
	g := &generator{random: random}
	data = slices.Clone(data)
	for range pick(g, 1, 1, 2, 3, 8) {
		if len(data) == 0 {
			break
		}
		at := random.IntN(pick(g, len(data), min(len(data), 200)))
		end := min(len(data), at+1+random.IntN(16))
		switch random.IntN(12) {
		case 0:
			data = data[:at]
		case 1:
			data = slices.Delete(data, at, end)
		case 2:
			data = slices.Insert(data, random.IntN(len(data)), slices.Clone(data[at:end])...)
		case 3, 4, 5:
			data[at] = pick[byte](g, 0, 1, 0x7f, 0x80, 0xff, '\n', ' ', '0', '9', ':', ';', '"')
		case 6, 7, 8:
			data[at] ^= 1 << random.IntN(8)
		default:
			data[at] = byte(random.Uint32())
		}
	}
	return data
}
