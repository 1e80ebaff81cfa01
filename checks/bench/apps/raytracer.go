//go:build ignore

// Renders spheres on a chequered ground, with shadows and reflections.
package main

import (
	"fmt"
	"math"
	"os"
	"strconv"
)

type vector struct{ x, y, z float64 }

func (v vector) dot(o vector) float64    { return v.x*o.x + v.y*o.y + v.z*o.z }
func (v vector) minus(o vector) vector   { return vector{v.x - o.x, v.y - o.y, v.z - o.z} }
func (v vector) plus(o vector) vector    { return vector{v.x + o.x, v.y + o.y, v.z + o.z} }
func (v vector) scaled(f float64) vector { return vector{v.x * f, v.y * f, v.z * f} }
func (v vector) unit() vector            { return v.scaled(1 / math.Sqrt(v.dot(v))) }

type ray struct{ origin, direction vector }

type shape interface {
	colorAt(vector) vector
	distanceAlong(ray) (float64, bool)
	normalAt(vector) vector
	shine() float64
}

type sphere struct {
	center, color vector
	radius, gloss float64
}

func (s *sphere) colorAt(vector) vector    { return s.color }
func (s *sphere) normalAt(p vector) vector { return p.minus(s.center).unit() }
func (s *sphere) shine() float64           { return s.gloss }
func (s *sphere) distanceAlong(r ray) (float64, bool) {
	offset := s.center.minus(r.origin)
	middle := offset.dot(r.direction)
	square := s.radius*s.radius - offset.dot(offset) + middle*middle
	if square < 0 {
		return 0, false
	}
	return middle - math.Sqrt(square), true
}

type ground struct{}

func (ground) normalAt(vector) vector { return vector{0, 1, 0} }
func (ground) shine() float64         { return 0.25 }
func (ground) colorAt(p vector) vector {
	if int(math.Floor(p.x)+math.Floor(p.z))%2 == 0 {
		return vector{0.9, 0.9, 0.9}
	}
	return vector{0.2, 0.2, 0.3}
}
func (ground) distanceAlong(r ray) (float64, bool) {
	if r.direction.y > -0.001 {
		return 0, false
	}
	return -r.origin.y / r.direction.y, true
}

type scene struct {
	lights []vector
	shapes []shape
}

func (s *scene) nearest(r ray) (best shape, least float64) {
	for _, each := range s.shapes {
		if distance, ok := each.distanceAlong(r); ok && distance > 0.0001 && (best == nil || distance < least) {
			best, least = each, distance
		}
	}
	return
}

func (s *scene) brightness(point, normal vector) float64 {
	total := 0.1
	for _, light := range s.lights {
		toward := light.minus(point).unit()
		if facing := toward.dot(normal); facing > 0 {
			if blocker, _ := s.nearest(ray{point, toward}); blocker == nil {
				total += facing * 0.45
			}
		}
	}
	return total
}

func (s *scene) trace(r ray, depth int) vector {
	hit, distance := s.nearest(r)
	if hit == nil {
		return vector{0.4, 0.6, 0.9}.scaled(1 - r.direction.y)
	}
	point := r.origin.plus(r.direction.scaled(distance))
	normal := hit.normalAt(point)
	color := hit.colorAt(point).scaled(s.brightness(point, normal))
	if depth == 0 {
		return color
	}
	bounce := r.direction.minus(normal.scaled(2 * r.direction.dot(normal)))
	return color.plus(s.trace(ray{point, bounce}, depth-1).scaled(hit.shine()))
}

func main() {
	size, _ := strconv.Atoi(os.Args[1])
	s := &scene{[]vector{{-6.1, 8.3, -2.2}, {5.3, 6.1, 1.4}}, []shape{ground{}}}
	for _, row := range []float64{0, 1, 2} {
		for _, column := range []float64{0, 1, 2, 3} {
			center, color := vector{column*1.7 - 2.55, 0.7, row*1.9 + 4.1}, vector{0.2 + column*0.2, 0.3 + row*0.2, 0.5}
			s.shapes = append(s.shapes, &sphere{center, color, 0.7, 0.1 + row*0.2})
		}
	}
	eye, side, checksum := vector{0.1, 2.6, -0.5}, float64(size), 0
	for row := range size {
		for column := range size {
			aim := vector{(float64(column)+0.5)/side - 0.5, 0.2 - (float64(row)+0.5)/side, 0.9}
			color := s.trace(ray{eye, aim.unit()}, 3)
			checksum = (checksum*31 + int(math.Floor((color.x+color.y+color.z)*85.3))) % 1000003
		}
	}
	fmt.Println(checksum)
}
