module github.com/tya-lang/tya

go 1.26
