KIWIC := target/release/kiwic

.PHONY: release dist demo test test-real lint compat bench

release:
	cargo build --release --locked

# Builds the wheel into target/dist, with a maturin of its own.
dist:
	python3 -m venv target/maturin
	target/maturin/bin/pip install --quiet --disable-pip-version-check 'maturin>=1.8,<2'
	rm -rf target/dist
	target/maturin/bin/maturin build --release --out target/dist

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
	python3 scripts/check_structure.py
	cargo clippy --workspace --all-targets --locked -- -D warnings
	RUSTDOCFLAGS='-D warnings' cargo doc --workspace --no-deps --locked

# Holds the public API of the five packages to that of each released commit.
compat:
	scripts/check-compat

# BENCH names the parts to run; all by default.
bench: release
	python3 scripts/bench.py $(KIWIC) $(BENCH)
