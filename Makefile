GO ?= go
prefix ?= /usr/local
PREFIX ?= $(prefix)
export GO
TYA := build/bin/tya
STATICCHECK_VERSION := v0.8.2
STATICCHECK := build/tools/staticcheck-$(STATICCHECK_VERSION)/staticcheck
ACTIONLINT_VERSION := v1.7.12
ACTIONLINT := build/tools/actionlint-$(ACTIONLINT_VERSION)/actionlint
JS_TOOLS := build/js

# CC is for Tya. Go would probe it by writing to /dev/null, which tcc unlinks.
export CGO_ENABLED := 0

.PHONY: bootstrap guests tyaboot release install clean test test-all test-packaging bench mutants js-tools lint lint-go lint-c lint-tya lint-js lint-workflows

# For example: make bootstrap BOOTFLAGS=--compare-binaries
bootstrap: tyaboot
	@build/bin/tyaboot bootstrap $(BOOTFLAGS)

# For example: make guests GUESTS=tau
guests: tyaboot
	@build/bin/tyaboot guests $(BOOTFLAGS) $(GUESTS)

# Go takes longer to see that it has nothing to do than a cached bootstrap takes,
# hence the checksum. Without a home to write to, Go's caches go below build/. So
# do its temporary files, so that tyaboot appears by renaming.
TYABOOT_SOURCES = find go.mod go.sum bootstrap release toolchain -type f -exec cksum {} + | cksum
TYABOOT_BINARY = cksum build/bin/tyaboot 2>/dev/null
tyaboot:
	@set -e; sources=$$($(TYABOOT_SOURCES)); \
	[ "$$sources $$($(TYABOOT_BINARY))" != "$$(cat build/_go/built 2>/dev/null)" ] || exit 0; \
	set -- $(GO); command -v "$$1" >/dev/null || { echo "TYA-E1103: there is no $$1 on PATH; install Go, or set GO" >&2; exit 5; }; \
	mkdir -p build/_go; export GOTMPDIR="$$PWD/build/_go"; \
	if [ ! -w "$$HOME" ]; then \
		export GOCACHE="$${GOCACHE:-$$GOTMPDIR/cache}"; \
		[ -d "$$($(GO) env GOMODCACHE)" ] || export GOPATH="$$GOTMPDIR/path"; \
	fi; \
	$(GO) build -trimpath -buildvcs=false -modcacherw -o build/bin/tyaboot ./bootstrap/cmd/tyaboot; \
	echo "$$sources $$($(TYABOOT_BINARY))" >build/_go/built

# For example: make release RELEASEFLAGS='--target host --zig-from pip'
release: tyaboot
	@build/bin/tyaboot release $(RELEASEFLAGS)

# The shell gets both as variables, so that they may hold any character.
install: export TYABOOT_PREFIX = $(PREFIX)
install: export TYABOOT_DESTDIR = $(DESTDIR)
install: tyaboot
	@build/bin/tyaboot install --prefix "$$TYABOOT_PREFIX" --destdir "$$TYABOOT_DESTDIR"

clean:
	rm -rf build

# Go's test cache does not see the compiler change, hence -count=1.
test: guests
	$(GO) test -count=1 -timeout 30m ./...

test-all: guests
	TYA_TEST_ALL=1 $(GO) test -count=1 -timeout 90m ./...

test-packaging: guests
	TYA_TEST_ALL=1 TYA_TEST_PACKAGING=1 $(GO) test -count=1 -timeout 90m ./checks/packaging

# BENCH holds flags and suites, as in `make bench BENCH='-runs 5 programs'`.
bench: guests
	-$(MAKE) --no-print-directory js-tools
	$(GO) run ./checks/bench $(BENCH)

# MUTANTS holds flags, as in `make mutants MUTANTS='-count 40 -seed 7 -blame 10'`.
mutants:
	$(GO) run ./checks/mutants $(MUTANTS)

lint: lint-go lint-c lint-tya lint-js lint-workflows

lint-go: $(STATICCHECK)
	@unformatted=$$(gofmt -l $$(git ls-files -co --exclude-standard '*.go')) && test -z "$$unformatted" \
		|| { echo "run gofmt -w on:" $$unformatted; exit 1; }
	$(GO) vet ./...
	$(STATICCHECK) ./...

# Some warnings come only from the optimiser, so the files are really compiled.
lint-c:
	@mkdir -p build
	find runtime selfhost/src/tau -name '*.c' | xargs -P 2 -n 1 \
		$(CC) -std=gnu11 -O2 -Wall -Wextra -Werror -I runtime -c -o build/lint.o

# Only files of the library may import the compiler, so lib/ has to be the library.
lint-tya: bootstrap
	TYA_LIB_DIR=lib $(TYA) check --strict selfhost lib
	$(TYA) format --check selfhost lib
	$(TYA) lint --all selfhost lib

lint-js: js-tools
	cp checks/javascript/eslint.config.js $(JS_TOOLS)
	$(JS_TOOLS)/node_modules/.bin/eslint --max-warnings 0 -c $(JS_TOOLS)/eslint.config.js .
	$(JS_TOOLS)/node_modules/.bin/tsc -p checks/javascript

# ESLint, tsc, Bun and the database drivers, from npm. The tests find them there.
# The go.mod keeps Go's ./... out of the packages.
js-tools:
	@cmp -s checks/javascript/package.json $(JS_TOOLS)/installed || { \
		mkdir -p $(JS_TOOLS) && cp checks/javascript/package.json $(JS_TOOLS) && cd $(JS_TOOLS) && : >go.mod && \
		npm install --no-audit --no-fund --no-package-lock --loglevel=error && cp package.json installed; }

lint-workflows: $(ACTIONLINT)
	$(ACTIONLINT) .github/workflows/*.yml

$(ACTIONLINT):
	GOBIN="$(CURDIR)/$(@D)" $(GO) install github.com/rhysd/actionlint/cmd/actionlint@$(ACTIONLINT_VERSION)

$(STATICCHECK):
	GOBIN="$(CURDIR)/$(@D)" $(GO) install honnef.co/go/tools/cmd/staticcheck@$(STATICCHECK_VERSION)
