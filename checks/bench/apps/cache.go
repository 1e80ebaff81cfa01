//go:build ignore

// Serves pages from a large cache of profiles: a long-lived heap, and steady garbage.
package main

import (
	"fmt"
	"os"
	"strconv"
	"strings"
)

type dice struct{ state int }

func (d *dice) roll(sides int) int {
	d.state = (d.state*1103515245 + 12345) & 0x7fffffff
	return (d.state >> 8) % sides
}

type post struct {
	title string
	likes int
}

type profile struct {
	name  string
	posts []post
}

type entry struct {
	key          string
	value        *profile
	newer, older *entry
}

type cache struct {
	capacity, evictions, hits int
	entries                   map[string]*entry
	ring                      *entry // its `older` is the newest entry, and its `newer` the oldest
}

func (e *entry) unlink() { e.older.newer, e.newer.older = e.newer, e.older }

func (c *cache) fetch(key string, load func() *profile) *profile {
	e := c.entries[key]
	if e != nil {
		c.hits++
		e.unlink()
	} else {
		if len(c.entries) >= c.capacity {
			oldest := c.ring.newer
			oldest.unlink()
			delete(c.entries, oldest.key)
			c.evictions++
		}
		e = &entry{key: key, value: load()}
		c.entries[key] = e
	}
	e.older, e.newer = c.ring.older, c.ring
	c.ring.older.newer = e
	c.ring.older = e
	return e.value
}

func loadProfile(id int) *profile {
	posts := make([]post, 0, 3)
	for number := 1; number <= 3; number++ {
		posts = append(posts, post{"Post " + strconv.Itoa(number) + " of " + strconv.Itoa(id), id * number % 97})
	}
	return &profile{"Member " + strconv.Itoa(id), posts}
}

func pageFor(p *profile) string {
	var rows []string
	for _, each := range p.posts {
		if each.likes > 20 {
			rows = append(rows, "<li>"+each.title+": "+strconv.Itoa(each.likes)+"</li>")
		}
	}
	return "<h1>" + p.name + "</h1><ul>" + strings.Join(rows, "") + "</ul>"
}

func main() {
	requests, _ := strconv.Atoi(os.Args[1])
	d, c, checksum := &dice{1}, &cache{capacity: requests / 4, entries: map[string]*entry{}, ring: &entry{}}, 0
	c.ring.newer, c.ring.older = c.ring, c.ring
	for range requests {
		among := c.capacity * 4
		if d.roll(2) == 0 {
			among = c.capacity / 20
		}
		id := d.roll(among)
		p := c.fetch("member:"+strconv.Itoa(id), func() *profile { return loadProfile(id) })
		checksum = (checksum*31 + len(pageFor(p))) % 1000003
	}
	fmt.Println(checksum, c.hits, c.evictions)
}
