"""The matrices that Askan and Yucemen (2010) print. Shares run none, light, moderate, heavy, collapse."""

from collections.abc import Mapping

from quakerank.risk.matrices import Matrix, MatrixColumn


def _matrix(first_degree: int, *columns: tuple[float, ...], count: float = 0) -> Matrix:
    return {first_degree + step: MatrixColumn(shares, count) for step, shares in enumerate(columns)}


# Table 2, after Gurpinar et al. (1978). Table 4 repeats the compliant columns.
SUBJECTIVE_COMPLIANT = _matrix(
    5,
    (1.00, 0.00, 0.00, 0.00, 0.00),
    (0.95, 0.05, 0.00, 0.00, 0.00),
    (0.70, 0.20, 0.10, 0.00, 0.00),
    (0.50, 0.20, 0.20, 0.10, 0.00),
    (0.30, 0.30, 0.20, 0.20, 0.00),
)
SUBJECTIVE = _matrix(
    5,
    (0.95, 0.05, 0.00, 0.00, 0.00),
    (0.70, 0.15, 0.10, 0.05, 0.00),
    (0.50, 0.20, 0.15, 0.10, 0.05),
    (0.20, 0.20, 0.40, 0.10, 0.10),
    (0.05, 0.20, 0.40, 0.20, 0.15),
)
# Table 3b. Zone 1 has no column for VII, so it takes zone 2's, as the paper does for Table 4.
EMPIRICAL_ZONE_2 = _matrix(7, (0.45, 0.39, 0.125, 0.035, 0.00), (0.04, 0.43, 0.26, 0.135, 0.135))
EMPIRICAL = _matrix(
    6,
    (0.54, 0.34, 0.11, 0.01, 0.00),
    EMPIRICAL_ZONE_2[7].shares,
    (0.30, 0.45, 0.13, 0.07, 0.05),
    (0.08, 0.29, 0.27, 0.18, 0.18),
)
# Table 4.
BEST_ESTIMATE = _matrix(
    5,
    (0.95, 0.05, 0.00, 0.00, 0.00),
    (0.58, 0.29, 0.11, 0.02, 0.00),
    (0.46, 0.34, 0.14, 0.05, 0.01),
    (0.28, 0.39, 0.20, 0.07, 0.06),
    (0.07, 0.27, 0.30, 0.19, 0.17),
)
# Table 3a. The counts of 1999 are of flats. Dinar's 39 buildings are not split by class, so each class takes half.
DINAR_COMPLIANT = _matrix(8, (0.23, 0.31, 0.38, 0.04, 0.04), count=39 / 2)
DINAR = _matrix(8, (0.24, 0.24, 0.41, 0.05, 0.06), count=39 / 2)
ADAPAZARI = _matrix(9, (0.04, 0.34, 0.27, 0.175, 0.175), count=79_458)
DUZCE = _matrix(9, (0.17, 0.16, 0.28, 0.19, 0.20), count=31_800 + 119)

# By the name that `--model` takes: the matrix for any building, and that for compliant ones where there is one.
PUBLISHED: Mapping[str, tuple[Matrix, Matrix]] = {
    "dpm": (BEST_ESTIMATE, SUBJECTIVE_COMPLIANT),
    "dpm:subjective": (SUBJECTIVE, SUBJECTIVE_COMPLIANT),
    "dpm:empirical": (EMPIRICAL, {}),
    "dpm:zone2": (EMPIRICAL_ZONE_2, {}),
    "dpm:dinar": (DINAR, DINAR_COMPLIANT),
    "dpm:adapazari": (ADAPAZARI, {}),
    "dpm:duzce": (DUZCE, {}),
}
