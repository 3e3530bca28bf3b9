"""Nested dicts of arrays and tables in one ``.npz`` file, with no pickle.

The member ``index`` is UTF-8 JSON: the nesting, every plain value and all text. Each array is a
member of its own, to which the index points. The zip format's checksums reveal damage.
"""

import json
import zipfile
import zlib
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse


class DamagedArchiveError(Exception):
    """The file is missing, cut short or altered."""


def field_values(instance: Any) -> dict[str, Any]:
    """Return a dataclass's fields for storing. Unlike ``asdict``, this copies no array."""
    return {field.name: getattr(instance, field.name) for field in fields(instance)}


def save_archive(path: Path, content: dict[str, Any]) -> None:
    """Write ``content``, whose values are JSON data, arrays, CSR arrays, DataFrames or dicts."""
    arrays: dict[str, Any] = {}

    def pack(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            arrays[str(len(arrays))] = value
            return {"$": "array", "member": str(len(arrays) - 1)}
        if isinstance(value, sparse.csr_array):
            parts = [value.data, value.indices, value.indptr]
            return {"$": "csr", "parts": parts, "shape": [int(n) for n in value.shape]}
        if isinstance(value, pd.DataFrame):
            return {"$": "table", "columns": dict(value.items())}
        if isinstance(value, pd.Series) and isinstance(value.dtype, pd.CategoricalDtype):
            categories, codes = value.cat.categories.tolist(), value.cat.codes.to_numpy()
            return {"$": "categorical", "categories": categories, "codes": codes}
        if isinstance(value, pd.Series):
            numeric = pd.api.types.is_numeric_dtype(value)
            return value.to_numpy() if numeric else {"$": "text", "values": value.tolist()}
        if isinstance(value, np.generic):
            return value.item()
        raise TypeError(f"cannot store a {type(value).__name__}")

    index = np.frombuffer(json.dumps(content, default=pack).encode(), np.uint8)
    with path.open("wb") as file:
        np.savez(file, allow_pickle=False, index=index, **arrays)


def load_archive(path: Path) -> dict[str, Any]:
    """Read what :func:`save_archive` wrote."""

    def unpack(node: dict[str, Any]) -> Any:
        match node.get("$"):
            case "array":
                return arrays[node["member"]]
            case "csr":
                return sparse.csr_array(tuple(node["parts"]), shape=tuple(node["shape"]))
            case "table":
                return pd.DataFrame(node["columns"], copy=False)
            case "categorical":
                return pd.Categorical.from_codes(
                    node["codes"], pd.Index(node["categories"], dtype=str)
                )
            case "text":
                return pd.Series(node["values"], dtype=str)
        return node

    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            return json.loads(arrays["index"].tobytes(), object_hook=unpack)
    except PermissionError:
        raise
    except (
        OSError,
        EOFError,
        ValueError,
        KeyError,
        TypeError,
        RuntimeError,
        SyntaxError,
        zipfile.BadZipFile,
        zlib.error,
    ) as error:
        raise DamagedArchiveError(str(error)) from error
