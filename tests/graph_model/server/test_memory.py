import psutil
import pytest

from cradlegraph.graph_model.server.java import MB, Memory, share_of, usable_bytes


@pytest.mark.parametrize(
    ("gigabytes", "expected"),
    [(1, Memory(512, 64)), (8, Memory(2048, 512)), (256, Memory(3072, 1024))],
)
def test_memory_follows_the_machine_within_bounds(gigabytes, expected):
    assert share_of(gigabytes * 1024 * MB) == expected


@pytest.mark.parametrize(
    ("groups", "limits"),
    [
        ("0::/", {"memory.max": 1000}),
        ("0::/a/b", {"a/b/memory.max": "max", "a/memory.max": 1000, "memory.max": 2000}),
        ("5:cpu:/\n4:memory:/a", {"memory/a/memory.limit_in_bytes": 1000}),
        ("4:memory:/unmounted", {"memory/memory.limit_in_bytes": 1000}),
    ],
)
def test_the_tightest_control_group_counts(tmp_path, groups, limits):
    files = {f"sys/fs/cgroup/{name}": limit for name, limit in limits.items()}
    for name, text in {"proc/self/cgroup": groups, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert usable_bytes(tmp_path) == 1000


def test_without_control_groups_the_machine_counts(tmp_path):
    assert usable_bytes(tmp_path) == psutil.virtual_memory().total
