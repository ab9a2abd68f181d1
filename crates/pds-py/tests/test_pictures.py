"""What a notebook shows."""

import io
from typing import Any

import numpy as np
import pds_sampling as pds
import pytest
from PIL import Image


@pytest.mark.parametrize(
    "make",
    [
        lambda: pds.Sampler((20,), 1).sample(),
        lambda: pds.Sampler((20, 10), 1).sample(),
        lambda: pds.Sampler(pds.Sphere(4), 1).sample(),
        lambda: pds.pack((9, 9, 9), (1, 3), count=20),
        lambda: pds.stipple(np.eye(20), count=100),
        lambda: pds.analyze([pds.sample((15, 15), 1, seed=n) for n in (1, 2)], (15, 15)),
    ],
)
def test_results_have_ink_and_paper(make: Any) -> None:
    grey = np.asarray(Image.open(io.BytesIO(make()._repr_png_())).convert("L"))
    assert 0.005 < np.mean(grey < 200) < 0.995


def test_a_title_stays_text() -> None:
    analysis = pds.analyze(pds.sample((9, 9), 1), (9, 9))
    assert "&lt;script&gt;" in analysis.to_svg("<script>")
    assert len(analysis.pair_correlation["g"]) == len(analysis["pair_correlation"]["distance"])
