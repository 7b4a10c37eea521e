"""Sage's plotting, where it is installed."""

from __future__ import annotations

from types import ModuleType
from typing import Any

from sage_finlabel.errors import FinLabelError
from sage_finlabel.runtime.startup import start_sage
from sage_finlabel.runtime.threads import require_main


def plotting() -> ModuleType:
    require_main("drawing")
    start_sage()
    try:
        import sage.plot.all
    except ImportError:
        raise FinLabelError("pictures need Sage's plotting: pip install passagemath-plot") from None
    return sage.plot.all


def with_options(picture: Any, options: dict[str, Any]) -> Any:
    """Keep the options of ``show`` and ``save`` with a picture."""
    for name in options.keys() - picture.SHOW_OPTIONS.keys():
        raise TypeError(f"unknown keyword {name!r}; a picture takes the limits, and the options of Sage's show")
    picture._set_extra_kwds(picture._extra_kwds | options)
    return picture
