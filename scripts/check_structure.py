"""Check that imports run one way and that every dependency is used.

docs/architecture.md describes the wings. A file may import from the module that holds it; any
other import that leads back to where it started is a ring.
"""

import re
import sys
import tomllib
from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

Module = tuple[str, ...]

ROOT = Path(__file__).resolve().parent.parent

# Lowest first. A wing may import only from those before it.
WINGS = {
    ".": ["base", "navigate", "look", "compile", "fixtures", "cli"],
    "crates/ingest": ["model", "work", "grid", "profile", "settings", "network", "read", "run"],
    "crates/emit": [
        "codec",
        "disc",
        "error",
        "frames",
        "geometry",
        "settings",
        "records",
        "index",
        "image",
        "verify",
        "media",
        "write",
    ],
    "crates/parcels": [],
    "crates/regions": [],
}

USE = re.compile(r"^\s*(?:pub(?:\([^)]*\))? )?use ([^;]+);", re.MULTILINE)
PATH = re.compile(r"\b(?:crate|super)(?:::\w+)+")
TESTS = re.compile(r"#\[cfg\(test\)\]\nmod \w+ \{.*", re.DOTALL)
COMMENT = re.compile(r"^\s*//.*", re.MULTILINE)


def leaves(tree: str) -> Iterator[tuple[str, Module]]:
    """Each name that a `use` brings in, with its path."""
    stack: list[Module] = [()]
    path: Module = ()
    name = ""
    for token in re.findall(r"as \w+|\w+|[{},*]", tree + ","):
        if token == "{":
            stack.append(path)
        elif token in ",}":
            if name:
                yield name, path
            if token == "}":
                stack.pop()
            path, name = stack[-1], ""
        elif token.startswith("as "):
            name = token[3:]
        elif token == "self" and path:
            name = path[-1]
        else:
            path, name = (*path, token), token


class Package:
    """The modules of one package, without their tests."""

    def __init__(self, folder: Path) -> None:
        self.code: dict[Module, str] = {}
        for file in sorted((folder / "src").rglob("*.rs")):
            parts = file.relative_to(folder / "src").with_suffix("").parts
            if not {"tests", "testing", "main"} & set(parts):
                module = parts[:-1] if parts[-1] in ("mod", "lib") else parts
                self.code[module] = COMMENT.sub("", TESTS.sub("", file.read_text()))
        self.names = {
            module: dict(leaf for tree in USE.findall(code) for leaf in leaves(tree))
            for module, code in self.code.items()
        }

    def home(self, module: Module, path: Module) -> Module | None:
        """The module that defines what `path` names, past any re-export; None outside."""
        if path[0] not in ("crate", "super", "self") and (*module, path[0]) not in self.code:
            return None
        for name in path:
            if name in ("crate", "super", "self"):
                module = {"crate": (), "super": module[:-1], "self": module}[name]
            elif (*module, name) in self.code:
                module = (*module, name)
            elif name in self.names[module]:
                return self.home(module, self.names[module][name])
            else:
                break
        return module

    def imports(self) -> Iterator[tuple[Module, Module]]:
        for module, code in self.code.items():
            inline = [tuple(path.split("::")) for path in PATH.findall(USE.sub("", code))]
            for path in [*self.names[module].values(), *inline]:
                if home := self.home(module, path):
                    yield module, home


def import_faults(folder: str, wings: list[str]) -> Iterator[str]:
    package = Package(ROOT / folder)
    if wings:
        for stray in sorted({module[0] for module in package.code if module} - set(wings)):
            yield f"{folder}: {stray} is in no wing"
    siblings: dict[Module, set[Module]] = defaultdict(set)
    for source, target in sorted(set(package.imports())):
        pairs = enumerate(zip(source, target, strict=False), 1)
        depth = next((n for n, (a, b) in pairs if a != b), 0)
        if depth == 1 and source[0] in wings and target[0] in wings:
            if wings.index(source[0]) < wings.index(target[0]):
                yield f"{folder}: {'::'.join(source)} imports {'::'.join(target)}, a wing above"
        elif depth:
            siblings[source[:depth]].add(target[:depth])
    while True:
        try:
            TopologicalSorter(siblings).prepare()
            return
        except CycleError as error:
            ring: list[Module] = error.args[1][::-1]
            yield f"{folder}: a ring of imports: {' > '.join('::'.join(link) for link in ring)}"
            siblings[ring[0]].remove(ring[1])


def dependency_faults() -> Iterator[str]:
    """What rustc's `unused_crate_dependencies` does not see."""
    unclaimed = set(tomllib.loads((ROOT / "Cargo.toml").read_text())["workspace"]["dependencies"])
    for folder in WINGS:
        manifest = tomllib.loads((ROOT / folder / "Cargo.toml").read_text())
        for_tests = manifest.get("dev-dependencies", {})
        unclaimed -= {*manifest["dependencies"], *for_tests}
        parts = (ROOT / folder / part for part in ("src", "tests", "examples"))
        code = "".join(file.read_text() for part in parts for file in part.rglob("*.rs"))
        for name in for_tests:
            if f"{name.replace('-', '_')}::" not in code:
                yield f"{folder}/Cargo.toml: no test uses {name}"
    for name in sorted(unclaimed):
        yield f"Cargo.toml: no package uses {name}"


def main() -> None:
    faults = [fault for folder, wings in WINGS.items() for fault in import_faults(folder, wings)]
    faults += dependency_faults()
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
