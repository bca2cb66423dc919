"""What the page shows for a link, for a script or a notebook.

Its imports wait until it is used, so that importing the package stays quick.
"""

import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from rice_dashboard.arguments import one_of, shown

if TYPE_CHECKING:
    from rice_dashboard.tabs.shared.content import TabContent


def _as_in_a_link(value: object) -> str:
    """Write a value, or a list of them, as a link does."""
    return ",".join(str(item) for item in np.ravel(np.array(value, object)))


class View:
    """The plots and the numbers that the page shows for a link.

    It simulates once, when it is first used. In a notebook it shows itself as a picture.

    Parameters
    ----------
    link : str, optional
        The page's address, or just its query. The default is the page as it opens.
    **keys
        Keys of a link, which override those in `link`. A list stands for values with commas.

    Raises
    ------
    ValueError
        If a part of the link cannot be used, or it names the Your data tab.

    Examples
    --------
    >>> import rice_dashboard as rd
    >>> rd.View("figure=12", beta=0.5, u=[0, 1])
    View('figure=12&beta=0.5&u=0,1')
    """

    def __init__(self, link: str = "", **keys: Any) -> None:
        from rice_dashboard.scenario.links import from_link
        from rice_dashboard.tabs.registry import tab_of

        if not isinstance(link, str):
            raise ValueError(
                f"link must be text, but it is {shown(link)}. "
                "Try View('figure=12') or View(beta=0.5)."
            )
        self._scenario = from_link(link, {key: _as_in_a_link(value) for key, value in keys.items()})
        if tab_of(self._scenario).uses_record:
            raise ValueError(
                f"A link holds no record, but view is {self._scenario.view!r}. "
                "Use read_record, or choose another view."
            )

    @property
    def link(self) -> str:
        """The query that opens this view in the page, after /app?."""
        from rice_dashboard.scenario.links import to_plain_query

        return to_plain_query(self._scenario)

    @cached_property
    def _content(self) -> "TabContent":
        from rice_dashboard.tabs.registry import content_of, slow_work

        exact = content_of(self._scenario)
        if not exact.charts:
            offers = f"The page offers: {'; '.join(exact.suggestions)}."
            raise ValueError(" ".join([*exact.remarks, offers]))
        return content_of(self._scenario, slow_work(self._scenario).finish())

    def plot(self) -> Any:
        """Return the plots as HoloViews objects. To show them, first call `hv.extension("bokeh")`.

        Returns
        -------
        holoviews.Layout
            An `Overlay` for each plot.

        Examples
        --------
        >>> import rice_dashboard as rd
        >>> len(rd.View(view="theory", topic="moments").plot())
        3
        """
        from rice_dashboard.charts.holoviews_layout import layout

        return layout(self._content.charts, self._content.beside)

    def table(self) -> Any:
        """Return every curve as numbers, in SI units.

        Returns
        -------
        pandas.DataFrame
            A row for each point of each curve. The columns `plot` and `series` name the curve.

        Examples
        --------
        >>> import rice_dashboard as rd
        >>> table = rd.View(view="theory", topic="moments").table()
        >>> table.query("plot == 'position'").series.unique().tolist()
        ['mean of X', 'deviation of X']
        """
        import pandas as pd

        from rice_dashboard.charts.table import COLUMNS, points

        rows = []
        for chart in self._content.charts:
            rows += [(chart.name, *point) for point in points(chart)]
        return pd.DataFrame(rows, columns=COLUMNS)

    def save(self, path: str | os.PathLike[str], *, sliders: Sequence[str] | None = None) -> None:
        """Write the plots, the table, or a page with sliders to a file.

        Parameters
        ----------
        path : str or path
            Its suffix chooses what is written: the plots for .svg, .png or .pdf, the table for
            .csv, and for .html a page of the exact curves that needs no server and no network. A
            file of that name is replaced.
        sliders : list of str, optional
            For a page, the one or two link keys that get a slider, such as "beta" or "u". The
            default is the model's first parameter and the level.

        Raises
        ------
        ValueError
            If a page would have over 10 MB or take over 120 s, even with few stops on its sliders.

        Examples
        --------
        >>> import pathlib, tempfile
        >>> import rice_dashboard as rd
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "moments.csv")
        ...     rd.View(view="theory", topic="moments").save(path)
        ...     path.exists()
        True
        """
        from rice_dashboard.export import FORMS, exported
        from rice_dashboard.tabs.registry import usual_sliders

        form = one_of("The file's suffix", Path(path).suffix[1:].lower(), (*FORMS, "html"))
        if form == "html":
            from rice_dashboard.saved_page import saved_page

            keys = usual_sliders(self._scenario) if sliders is None else sliders
            Path(path).write_bytes(saved_page(self._scenario, keys))
            return
        if sliders is not None:
            raise ValueError(
                f"Only a page can have sliders, but the file's suffix is .{form}. Make it .html."
            )
        Path(path).write_bytes(exported(self._scenario, self._content, form))

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        from rice_dashboard.export import exported

        return exported(self._scenario, self._content, "png"), {"width": 720}

    def __repr__(self) -> str:
        return f"View({self.link!r})"
