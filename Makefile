TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))

.DEFAULT_GOAL := help
.NOTPARALLEL:
.PHONY: help run build test bench soak lint queries dist try-installs

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-12s %s\n", $$1, $$2 }' Makefile

run: build ## Build, then serve the demo
	"$(TARGET)/release/iswc" serve --demo --sftp-listen 127.0.0.1:2222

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
	"$(TARGET)/debug/trials" soak --program "$(TARGET)/debug/iswc" --faults 7

bench: build ## Measure speed and memory at a million works; options go in ARGS
	cargo run --release --locked -p trials -- bench --program "$(TARGET)/release/iswc" $(ARGS)

soak: build ## Crash things 50 times under load, and verify that nothing is lost
	cargo run --release --locked -p trials -- soak --program "$(TARGET)/release/iswc" $(ARGS)

lint: ## Check formatting, Clippy and the browser tests' types
	scripts/setup test
	cargo fmt --all --check
	cargo clippy --workspace --all-targets --locked -- -D warnings
	cd end2end && npm run typecheck

queries: ## Regenerate sqlx's offline data after changing SQL
	scripts/with-postgres scripts/prepare-queries

dist: build ## Build the Debian package
	scripts/dist

try-installs: build ## Try cargo install and the package, outside the checkout
	scripts/try-installs
