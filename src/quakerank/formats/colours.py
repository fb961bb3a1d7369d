"""The colours of workbooks, figures and pages. They differ in lightness too, for colour blindness and grey print."""

RISK_COLOURS = {
    "high": "#b2182b",
    "moderate": "#eda23b",
    "low": "#4a90c2",
    "no_verdict": "#9aa3ad",
    "unranked": "#9aa3ad",
}
# Background and text of a cell.
RISK_TINTS = {"high": ("#f8d7da", "#8c1020"), "moderate": ("#fdecc8", "#744700"), "low": ("#dcebf7", "#1b4f78")}
DAMAGE_COLOURS = {
    "none": "#4a90c2",
    "light": "#a9cfe5",
    "moderate": "#f2b13f",
    "severe": "#d1492e",
    "collapse": "#4d0a1c",
}
# For series with no order: Okabe and Ito's palette.
SERIES_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c8c8c")
INK = "#1c2733"
MUTED = "#5b6775"
RULE = "#dde2e8"
