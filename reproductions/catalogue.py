"""Everything that can be reproduced, by name."""

import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from bothworlds.support.results import Product
from bothworlds.support.tasks import MissingExtra, Settings
from proofs_checks import audit, runner
from reproductions import erratum, evidence, experiments, figure1, figure2, figure3, table1
from reproductions.five.experiment import Experiment
from reproductions.ours import airline, paced, shield
from reproductions.retail.log import Source
from reproductions.synthetic import experiment, readings


@dataclass
class Catalogue:
    settings: Settings
    rossmann: Path | None = None
    hm: Path | None = None
    airline: Path | None = None

    def __post_init__(self) -> None:
        self.skipped: list[str] = []
        for path in filter(None, (self.rossmann, self.hm, self.airline)):
            if not path.exists():
                raise ValueError(f"{path}: no such file or folder")

    @cached_property
    def results(self) -> list[runner.Result]:
        return runner.examine_all(runner.select(), self.settings)

    @cached_property
    def audit(self) -> audit.Audit:
        return audit.audit(self.settings)

    @cached_property
    def experiments(self) -> dict[str, Experiment]:
        return experiments.run(list(experiments.FIVE), self.settings)

    def _paced(self) -> list[Product]:
        outside = [airline.on_airlines(self.settings, self.airline)] if self.airline else []
        return [paced.produce(self.settings), *outside]

    def produce(self, targets: Sequence[str], *, required: bool) -> Iterator[Product]:
        """Unless the targets were asked for by name, one that lacks its extra is skipped."""
        settings = self.settings

        makers: dict[str, Callable[[], list[Product]]] = {
            "evidence": lambda: [evidence.of_verdicts(self.results, settings)],
            "experiments": lambda: [*experiments.products(self.experiments, settings)],
            "audit": lambda: [evidence.of_audit(self.audit, settings)],
            "table1": lambda: table1.produce(settings),
            "table2": lambda: experiment.produce(settings),
            "studies": lambda: experiment.studies(settings),
            "readings": lambda: readings.produce(settings),
            "figure1": lambda: figure1.produce(settings, self.rossmann),
            "figure2": lambda: figure2.produce(settings),
            "figure3": lambda: figure3.produce(settings, Source(self.hm) if self.hm else None),
            "ours": lambda: shield.produce(settings),
            "paced": lambda: self._paced(),
            "erratum": lambda: [erratum.produce(settings)],
        }
        for target in targets:
            print(f"Reproducing {target}", file=sys.stderr, flush=True)
            try:
                yield from makers[target]()
            except MissingExtra as error:
                if required:
                    raise
                self.skipped.append(str(error))
                print(f"Skipped: {error}", file=sys.stderr)
