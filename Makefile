TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
LEPTOSFMT := target/tools/bin/leptosfmt --quiet app/src

.DEFAULT_GOAL := help
.NOTPARALLEL:
.PHONY: help run dev build test bench soak lint format queries dist try-installs

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-12s %s\n", $$1, $$2 }' Makefile

run: build ## Build, then serve the demo
	@ISWC_LOG="$${ISWC_LOG:-warn,sqlx=error,russh=off,russh_sftp=off}" \
		"$(TARGET)/release/iswc" serve --demo --sftp-listen 127.0.0.1:2222

dev: ## Serve the demo from a debug build, and restart it when a file changes
	scripts/setup run
	scripts/dev "$(TARGET)/debug/iswc"

build: ## Install what is missing and build target/release/iswc
	scripts/setup run
	scripts/build-frontend
	cargo build --release --locked -p server

test: ## Run every test, against real PostgreSQL and Chromium
	scripts/setup test
	scripts/build-frontend
	cargo build --workspace --all-targets --locked
	scripts/with-postgres cargo test --workspace --locked --no-fail-fast
	cd end2end && ISWC_PROGRAM="$(TARGET)/debug/iswc" npm test
	"$(TARGET)/debug/trials" soak --program "$(TARGET)/debug/iswc" --faults 8

bench: build ## Measure speed, memory and disk at a million works; options go in ARGS
	cargo run --release --locked -p trials -- bench --program "$(TARGET)/release/iswc" $(ARGS)

soak: build ## Crash things 50 times under load, and verify that nothing is lost
	cargo run --release --locked -p trials -- soak --program "$(TARGET)/release/iswc" $(ARGS)

lint: ## Check formatting, Clippy and the browser tests' types
	scripts/setup test
	cargo fmt --all --check
	$(LEPTOSFMT) --check
	cargo clippy --workspace --all-targets --locked -- -D warnings
	cd end2end && npm run typecheck

format: ## Format the Rust code and its views
	scripts/setup test
	$(LEPTOSFMT)
	cargo fmt --all

queries: ## Regenerate sqlx's offline data after changing SQL
	scripts/with-postgres scripts/prepare-queries

dist: build ## Build the Debian package
	scripts/dist

try-installs: build ## Try cargo install and the package, outside the checkout
	scripts/try-installs
