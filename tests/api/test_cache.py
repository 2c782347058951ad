import weakref

import pytest

from cradlegraph.api.services.core.cache import Kept


class Key:
    pass


def test_a_build_that_fails_leaves_nothing_in_memory():
    kept, key = Kept(2), Key()
    alive = weakref.ref(key)
    with pytest.raises(ZeroDivisionError):
        kept.get(key, "1", None, lambda: 1 / 0)
    del key
    assert alive() is None
