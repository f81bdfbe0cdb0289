"""What every compiled loop can rely on."""

import numpy as np
import pytest
from numba.core import config
from numba.core.caching import CacheImpl

from standre.arrays import FloatArray, IntArray
from standre.compiled import compiled


def total_at(positions: IntArray, amounts: FloatArray, factor: float) -> float:
    total = 0.0
    for position in positions:
        total += factor * amounts[position]
    return total


def test_a_loop_takes_columns_read_only_arrays_and_other_types_of_number():
    table = np.arange(6, dtype=np.float32).reshape(3, 2)
    positions = np.array([0, 2], dtype=np.int32)
    positions.flags.writeable = False
    assert compiled(total_at)(positions, table[:, 1], 10) == 10 * (1 + 5)


def test_a_loop_never_reads_beyond_an_array():
    with pytest.raises(IndexError):
        compiled(total_at)(np.array([3]), np.ones(3), 1.0)


def test_a_loop_runs_where_no_folder_can_keep_its_machine_code(monkeypatch):
    monkeypatch.setattr(CacheImpl, "_locator_classes", [])
    assert compiled(total_at)(np.array([1]), np.array([2.0, 3.0]), 2.0) == 6


def test_a_damaged_file_of_machine_code_is_written_anew(monkeypatch, tmp_path):
    monkeypatch.setattr(config, "CACHE_DIR", str(tmp_path))
    arguments = np.array([1]), np.array([2.0, 3.0]), 2.0
    compiled(total_at)(*arguments)
    (code,) = tmp_path.rglob("*.nbc")
    code.write_bytes(code.read_bytes()[:200])
    assert [compiled(total_at)(*arguments) for _ in range(2)] == [6, 6]
    assert code.stat().st_size > 200
