"""Small grids in a folder of their own, and what their stores hold."""

import json

import h5py

ZIPF = '[[trace]]\ngenerate = "zipf"\nobjects = 500\naccesses = 5_000\n'
KEYS = "".join(f"{i * i % 211}\n" for i in range(2_000))


def contents(store):
    """Every dataset and attribute of a store, comparable with ==."""
    found = {}

    def visit(name, item):
        found.update({f"{name}@{key}": repr(value) for key, value in item.attrs.items()})
        if isinstance(item, h5py.Dataset):
            found[name] = repr(item[:].tolist())

    with h5py.File(store) as file:
        visit("", file)
        file.visititems(visit)
    return found


class Study:
    """A folder with grid.toml and its store."""

    def __init__(self, sweep, folder):
        self.sweep = sweep
        self.folder = folder
        self.grid = folder / "grid.toml"
        self.store = folder / "results.h5"

    def run(self, text=None, *flags, **options):
        if text is not None:
            self.grid.write_text(text)
        return self.sweep("--grid", self.grid, *flags, **options)

    def forecast(self, text=None, *flags):
        return json.loads(self.run(text, "--dry-run", "--json", *flags).stdout)

    def rows(self, *flags):
        return json.loads(self.sweep("show", self.store, "--json", *flags).stdout)

    def column(self, name, *flags):
        return [row[name] for row in self.rows(*flags)]
