package codecs_test

import (
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"math/rand/v2"
	"slices"
)

func randomBounds(random *rand.Rand) image.Rectangle {
	most := pick(random, 3, 20, 20, 150)
	return image.Rect(0, 0, 1+random.IntN(most), 1+random.IntN(most))
}

// paint fills bytes with slopes and a chosen amount of noise, so that every
// filter and both short and long codes are used.
func paint(random *rand.Rand, data []byte, stride int) {
	across, down, roughness := random.IntN(3), random.IntN(4), pick(random, 1, 1, 4, 256)
	for i := range data {
		data[i] = byte(i%stride/4*across + i/stride*down + i%4*60 + random.IntN(roughness))
	}
}

func translucent(random *rand.Rand) image.Image {
	picture := image.NewNRGBA(randomBounds(random))
	paint(random, picture.Pix, picture.Stride)
	return picture
}

func opaque(random *rand.Rand) image.Image {
	picture := translucent(random).(*image.NRGBA)
	for i := 3; i < len(picture.Pix); i += 4 {
		picture.Pix[i] = 255
	}
	return picture
}

func gray(random *rand.Rand) image.Image {
	picture := image.NewGray(randomBounds(random))
	paint(random, picture.Pix, picture.Stride)
	return picture
}

func deep(random *rand.Rand) image.Image {
	picture := image.NewNRGBA64(randomBounds(random))
	paint(random, picture.Pix, picture.Stride)
	return picture
}

func indexed(random *rand.Rand) image.Image { return indexedWithin(random, randomBounds(random)) }

func indexedWithin(random *rand.Rand, bounds image.Rectangle) *image.Paletted {
	colors := make(color.Palette, pick(random, 2, 4, 11, 256))
	for i := range colors {
		data := noise(random, 3)
		colors[i] = color.NRGBA{data[0], data[1], data[2], 255}
	}
	if random.IntN(2) == 0 {
		colors[random.IntN(len(colors))] = color.NRGBA{}
	}
	picture := image.NewPaletted(bounds, colors)
	paint(random, picture.Pix, picture.Stride)
	for i, index := range picture.Pix {
		picture.Pix[i] = byte(int(index) % len(colors))
	}
	return picture
}

func animation(random *rand.Rand) *gif.GIF {
	canvas := randomBounds(random).Max
	film := &gif.GIF{Config: image.Config{Width: canvas.X, Height: canvas.Y}}
	for range 1 + random.IntN(4) {
		corner := image.Pt(random.IntN(canvas.X), random.IntN(canvas.Y))
		part := image.Rect(corner.X, corner.Y, corner.X+1+random.IntN(canvas.X-corner.X), corner.Y+1+random.IntN(canvas.Y-corner.Y))
		film.Image = append(film.Image, indexedWithin(random, pick(random, part, image.Rectangle{Max: canvas})))
		film.Delay = append(film.Delay, 1)
		film.Disposal = append(film.Disposal, byte(random.IntN(4)))
	}
	return film
}

// played gives the canvas as a viewer shows it after each frame.
func played(film *gif.GIF) []image.Image {
	var shown []image.Image
	canvas := image.NewNRGBA(image.Rect(0, 0, film.Config.Width, film.Config.Height))
	for i, frame := range film.Image {
		before := slices.Clone(canvas.Pix)
		draw.Draw(canvas, frame.Rect, frame, frame.Rect.Min, draw.Over)
		shown = append(shown, &image.NRGBA{Pix: slices.Clone(canvas.Pix), Stride: canvas.Stride, Rect: canvas.Rect})
		switch film.Disposal[i] {
		case gif.DisposalBackground:
			draw.Draw(canvas, frame.Rect, image.Transparent, image.Point{}, draw.Src)
		case gif.DisposalPrevious:
			canvas.Pix = before
		}
	}
	return shown
}
