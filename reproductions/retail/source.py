"""Where a sales log is, and how to read it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bothworlds_kit.reading import Dialect
from reproductions.retail.log import HM_FEATURES, Columns, Log, locate, read_log, with_features


@dataclass(frozen=True)
class Source:
    data: Path
    name: str | None = None
    columns: Columns = Columns()
    features: Path | None = None
    feature_columns: tuple[str, ...] = HM_FEATURES
    dialect: Dialect = Dialect()

    def read(self) -> tuple[Log, Path]:
        path, articles = locate(self.data)
        log = read_log(path, self.columns, self.dialect)
        if features := self.features or (articles if self.columns == Columns() else None):
            log = with_features(
                log, features, self.columns.product, self.feature_columns, self.dialect
            )
        return log, path

    def flags(self) -> dict[str, object]:
        """As a command would give them, but without this machine's folders."""
        columns = {
            f"{key}-column": value for key, value in changed_flags(self.columns, Columns()).items()
        }
        features = {"features": self.features.name} if self.features else {}
        listed = (
            {"feature-columns": ",".join(self.feature_columns)}
            if self.feature_columns != HM_FEATURES
            else {}
        )
        return {
            "data": self.data.name,
            **columns,
            **features,
            **listed,
            **changed_flags(self.dialect, Dialect()),
        }


def changed_flags(ours: Any, usual: Any) -> dict[str, object]:
    return {
        key.replace("_", "-"): value
        for key, value in vars(ours).items()
        if value != getattr(usual, key)
    }
