import numpy as np
import pytest
from numpy.testing import assert_array_equal

from solvers.markov.chunks import in_pieces


@pytest.mark.parametrize(
    ("count", "width", "sizes"), [(0, 9, [0]), (66, 4e3, [66]), (7, 1e5, [3, 2, 2]), (2, 1e9, [1, 1])]
)
def test_pieces_are_even_and_keep_the_order(count, width, sizes):
    seen = []

    def doubled(points):
        seen.append(len(points))
        return 2 * points

    assert_array_equal(in_pieces(doubled, np.arange(count), int(width)), 2 * np.arange(count))
    assert seen == sizes
