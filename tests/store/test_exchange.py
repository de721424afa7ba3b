import pytest

from rescreen.config.workspace import StoreOptions
from rescreen.errors import RescreenError
from rescreen.store.exchange import Exchange


def test_a_changed_or_unshared_tile_is_never_opened(tmp_path):
    exchange = Exchange(tmp_path, StoreOptions())
    key = exchange.put([1, 2])
    assert exchange.get(key) == [1, 2]
    with pytest.raises(RescreenError, match="same path"):
        Exchange(tmp_path / "another machine", StoreOptions()).get(key)
    (tmp_path / "scratch/tiles" / key).write_bytes(b"cut off")
    with pytest.raises(RescreenError, match="damaged"):
        exchange.get(key)
