"""The options for reading a table, and its preview and loading on a background thread."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from daq.bench import Bench, load_bench, parse_bench
from daq.importing import Imported, import_log
from daq.importing.channels import read_for_bench
from daq.results import Results, load_results
from daq.results.table_points import bench_facts, read_table
from daq.tables import Preview, TableOptions, preview_table, save_mapping

TableKind = Literal["readings", "log"]
# Nobody takes this many points by hand and notes the time of each.
_LOG_ROWS = 60


@dataclass(frozen=True)
class TableResults(Results):
    """With the options that would read the table again."""

    options: TableOptions = field(default_factory=TableOptions)


@dataclass(frozen=True)
class Reading:
    """`kind` None is yet to be guessed."""

    path: Path
    kind: TableKind | None
    options: TableOptions
    bench_file: Path | None

    def preview(self) -> tuple[TableKind, Preview]:
        if self.kind is None:
            kind, log = replace(self, kind="log").preview()
            if "time" in log.mapping and len(log.lines) > _LOG_ROWS:
                return kind, log
        bench, kind = self._bench(), self.kind or "readings"
        return kind, preview_table(
            self.path,
            self.options,
            raw_units=bench.stated_units,
            bench=bench_facts(bench),
            kind=kind,
        )

    def results(self) -> TableResults:
        results = load_results(self.path, self._bench(), self.options)
        return TableResults(**vars(results), options=self.options)

    def import_to(
        self, run: Path, window: float | None, progress: Callable[[float], None]
    ) -> Imported:
        bench = self._bench()
        return import_log(
            self.path, run, bench, self.options, window=window, force=True, progress=progress
        )

    def save_mapping(self, file: Path) -> None:
        read = read_for_bench if self.kind == "log" else read_table
        save_mapping(read(self.path, self._bench(), self.options), file, force=True)

    def _bench(self) -> Bench:
        return load_bench(self.bench_file) if self.bench_file else parse_bench("")
