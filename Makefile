KIWIC := target/release/kiwic

.PHONY: release demo test test-real lint bench

release:
	cargo build --release --locked

# Builds the example town, verifies it and draws it.
demo:
	cargo build --locked
	target/debug/kiwic build examples/town/town.toml -o out/town
	target/debug/kiwic verify out/town
	target/debug/kiwic render out/town -o out/town.png

# Needs nothing but Rust and a C compiler.
test:
	cargo test --workspace --locked

# Needs the real data and the outside tools that docs/development.md lists, and fails without them.
test-real:
	cargo test --release --locked --test real -- --ignored

lint:
	cargo fmt --all --check
	cargo clippy --workspace --all-targets --locked -- -D warnings
	RUSTDOCFLAGS='-D warnings' cargo doc --workspace --no-deps --locked

# BENCH names the parts to run; all by default.
bench: release
	python3 scripts/bench.py $(KIWIC) $(BENCH)
