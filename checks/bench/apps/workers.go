//go:build ignore

// Producers send jobs to a pool of workers, which ask one task for rates and report to a collector.
package main

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strconv"
	"sync"
)

type job struct {
	account, currency string
	amounts           []int
}

type question struct {
	currency string
	reply    chan int
}

type receipt struct {
	account string
	total   int
}

func produce(jobs chan<- job, first, count int) {
	currencies := []string{"eur", "usd", "jpy", "gbp"}
	for number := first; number < first+count; number++ {
		jobs <- job{"account-" + strconv.Itoa(number%500), currencies[number%4], []int{number % 100, number % 37, number % 11}}
	}
}

func answerRates(questions <-chan question) (answered int) {
	rates := map[string]int{"eur": 100, "usd": 92, "jpy": 1, "gbp": 117}
	for q := range questions {
		q.reply <- rates[q.currency]
		answered++
	}
	return
}

func work(jobs <-chan job, questions chan<- question, receipts chan<- receipt) {
	reply := make(chan int, 1)
	for j := range jobs {
		rate, total := 100, 0
		if j.currency != "eur" {
			questions <- question{j.currency, reply}
			rate = <-reply
		}
		for _, amount := range j.amounts {
			total += amount * rate
		}
		receipts <- receipt{j.account, total}
	}
}

func main() {
	count, _ := strconv.Atoi(os.Args[1])
	jobs, questions, receipts := make(chan job, 16), make(chan question, 1), make(chan receipt, 16)
	balances, answered, checksum := map[string]int{}, 0, 0
	var producers, workers, services sync.WaitGroup
	services.Go(func() { answered = answerRates(questions) })
	services.Go(func() {
		for r := range receipts {
			balances[r.account] = (balances[r.account] + r.total) % 1000003
		}
	})
	for range 32 {
		workers.Go(func() { work(jobs, questions, receipts) })
	}
	for part := range 4 {
		producers.Go(func() { produce(jobs, part*count, count) })
	}
	producers.Wait()
	close(jobs)
	workers.Wait()
	close(questions)
	close(receipts)
	services.Wait()
	for _, key := range slices.Sorted(maps.Keys(balances)) {
		checksum = (checksum*31 + balances[key]) % 1000003
	}
	fmt.Println(checksum, answered)
}
