import pytest

from quakerank.inventory.taxonomy import Taxonomy, parse_taxonomy


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("CR/LFINF+CDL/H:5", ("concrete", 5, "CDL")),
        ("CR/LFINF/CDL/H:5", ("concrete", 5, "CDL")),
        ("CR+CIP/LFINF+DUL+DCW:0.012/CDH/H:4-7/Y:1985/IRI(SOS;SHC)/RES", ("concrete", 5.5, "CDH")),
        ("CR/LFINF(CBH)+CDM+LFC:15.0/HBET:7-/SOS", ("concrete", 7, "CDM")),
        ("cr/lfm+cdl+dul/h3", ("concrete", 3, "CDL")),
        ("MUR+CBH/LWAL+CDN/HBET:1,3", ("other", 2, "CDN")),
        ("SRC/LFM", ("other", None, None)),
        ("CU/LWAL", ("other", None, None)),
        ("CRATE", ("unknown", None, None)),
        ("C99/LFM", ("unknown", None, None)),
    ],
)
def test_every_version_is_read(text, expected):
    assert parse_taxonomy(text) == Taxonomy(*expected)
