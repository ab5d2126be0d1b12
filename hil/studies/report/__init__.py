"""A simulated run as one HTML page, for people who decide whether to build the plant."""

from hil.studies.report.page import render_report

__all__ = ["render_report"]
