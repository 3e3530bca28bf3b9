"""The file of a saved model: an ``.npz`` archive of arrays with a JSON header, without pickle."""

import json
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from citenet.errors import CitenetError
from citenet.storage.folder import replacing

FORMAT = 1
_KIND = "citenet.InfluenceReceptivity"
ARRAYS = {"influence": 2, "receptivity": 2, "topics": 2, "objective": 1}  # with their dimensions


def write_model(path: Path, header: dict[str, Any], arrays: dict[str, Any]) -> None:
    """Write the file in one step, so that a failure leaves an earlier one whole."""
    text = json.dumps({"kind": _KIND, "format": FORMAT, **header}, default=_plain)
    with replacing(path) as temporary, temporary.open("wb") as file:
        np.savez_compressed(file, header=np.frombuffer(text.encode(), np.uint8), **arrays)


def read_model(path: Path) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    """Return the header (``parameters``, ``nodes``, ``converged``) and the checked arrays."""
    with path.open("rb") as file:
        try:
            with np.lib.npyio.NpzFile(file, allow_pickle=False) as archive:
                header = json.loads(archive["header"].tobytes())
                if header["kind"] != _KIND:
                    raise damaged(path)
                if header["format"] > FORMAT:
                    raise CitenetError(
                        f"{path} was saved by a newer citenet (format {header['format']}; this "
                        f"one reads up to {FORMAT}). Upgrade citenet to load it."
                    )
                arrays = {name: archive[name] for name in ARRAYS}
            if header["nodes"] is not None:
                header["nodes"] = [_hashable(node) for node in header["nodes"]]
            if not _consistent(header, arrays):
                raise damaged(path)
        except CitenetError:
            raise
        except _UNREADABLE as error:
            raise damaged(path) from error
    return header, arrays


_UNREADABLE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError),  # the container
    *(KeyError, TypeError, ValueError),  # its content
)


def damaged(path: Path) -> CitenetError:
    return CitenetError(
        f"{path} is damaged, or is not a saved InfluenceReceptivity model. "
        "Restore it from a copy, or fit and save the model again."
    )


def _consistent(header: dict[str, Any], arrays: dict[str, np.ndarray]) -> bool:
    if not all(a.ndim == ARRAYS[name] and a.size for name, a in arrays.items()):
        return False
    p, n_topics = arrays["influence"].shape
    return (
        all(array.dtype == float and np.isfinite(array).all() for array in arrays.values())
        and arrays["receptivity"].shape == (p, n_topics)
        and arrays["topics"].shape[1] == n_topics
        and (header["nodes"] is None or len(set(header["nodes"])) == p)
        and isinstance(header["parameters"], dict)
        and isinstance(header["converged"], bool)
    )


def _plain(value: object) -> object:
    if isinstance(value, np.integer | np.floating | np.bool_):
        return value.item()
    raise CitenetError(
        f"{value!r} cannot be saved. Name the nodes with strings, numbers or tuples of them."
    )


def _hashable(node: Any) -> Any:
    """Undo JSON's turning of tuples into lists."""
    return tuple(map(_hashable, node)) if isinstance(node, list) else node
