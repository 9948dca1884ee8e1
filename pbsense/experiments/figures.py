"""Draw the tables. Needs matplotlib, from the `plots` extra."""

from collections.abc import Mapping, Sequence
from io import BytesIO

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from pbsense.experiments.estimates import Row, where
from pbsense.experiments.funding import PERCENTAGES, SERIES
from pbsense.experiments.hiring import BUDGETS, CONTENDERS, INFLATED

# Okabe and Ito's colours, which stay apart under colour blindness.
PALETTE = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00")
INKS = ("white", "black", "black", "black", "black")
MARKERS = "osD^v"
COLOURS = dict(zip((*CONTENDERS, INFLATED), PALETTE, strict=True))
LABELS = {INFLATED: "greedy, half bid 30% more"}
PANEL_TITLES = {
    "synthetic": "Synthetic sizes",
    "somerville": "Sizes of Somerville's five categories, 2023",
    "uniform": "Costs uniform on [10, 25]",
    "normal": "Costs normal, mean 17, deviation 5",
}


def draw(tables: Mapping[str, Sequence[Row]]) -> dict[str, bytes]:
    hiring = tables["hiring"]
    figures = {
        "funded": _funded(tables["funding"]),
        "utility": _per_slot(hiring, "utility", "Executors' total utility", "payments less true costs"),
        "budget-used": _per_slot(hiring, "spent", "Budget used", "money paid", ("budget", "the slot's budget")),
        "hired": _per_slot(hiring, "hired", "Executors hired", "executors", ("most_at_cost", "best possible")),
        "running-time": _running_time(tables["timing"]),
    }
    return {f"{name}.png": _png(figure) for name, figure in figures.items()}


def _canvas(title: str, panels: int, *, same_scale: bool = True) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(10 if panels > 1 else 7, 4.4), layout="constrained")
    figure.suptitle(f"{title} (means with 95% intervals)")
    axes = list(figure.subplots(1, panels, sharey=same_scale, squeeze=False)[0])
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(axis="y", color="#dddddd")
        panel.set_axisbelow(True)
    return figure, axes


def _column(rows: Sequence[Row], name: str) -> list[float]:
    return [row[name] for row in rows]


def _margins(rows: Sequence[Row], name: str) -> list[float]:
    return [row[f"{name}_high"] - row[name] for row in rows]


def _legend(figure: Figure, panel: Axes, *extra: Line2D) -> None:
    handles = [*panel.get_legend_handles_labels()[0], *extra]
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles), frameon=False, fontsize=9)


def _funded(rows: Sequence[Row]) -> Figure:
    figure, axes = _canvas("Requesters funded by the bulinc rule", len(SERIES), same_scale=False)
    for panel, (series, sizes) in zip(axes, SERIES.items(), strict=True):
        for percent, colour, marker in zip(PERCENTAGES, PALETTE, MARKERS, strict=True):
            line = where(rows, series=series, p=percent / 100)
            panel.plot(sizes, _column(line, "expected"), color=colour, linestyle="--", linewidth=1)
            means, margins = _column(line, "bulinc"), _margins(line, "bulinc")
            panel.errorbar(sizes, means, margins, fmt=marker, color=colour, label=f"p = {percent / 100:.2f}")
        panel.set(title=PANEL_TITLES[series], xlabel="requesters (N)", ylabel="funded", xticks=sizes, ylim=(0, None))
    _legend(figure, axes[0], Line2D([], [], color="black", linestyle="--", linewidth=1, label="the paper's Np"))
    return figure


def _per_slot(rows: Sequence[Row], measure: str, title: str, unit: str, bound: tuple[str, str] | None = None) -> Figure:
    figure, axes = _canvas(title, len(BUDGETS))
    width = 0.85 / len(COLOURS)
    for panel, distribution in zip(axes, BUDGETS, strict=True):
        for place, (name, colour) in enumerate(COLOURS.items()):
            group = where(rows, distribution=distribution, mechanism=name)
            offsets = [slot + (place - (len(COLOURS) - 1) / 2) * width for slot in _column(group, "slot")]
            means, margins = _column(group, measure), _margins(group, measure)
            bars = panel.bar(offsets, means, width, yerr=margins, color=colour, label=LABELS.get(name, name))
            if bound:  # a label above the bar would run into the dashed line
                panel.bar_label(bars, fmt="%.1f", label_type="center", rotation=90, fontsize=9, color=INKS[place])
            else:
                panel.bar_label(bars, fmt="%.0f", fontsize=9, padding=1)
        slots = _column(group, "slot")
        panel.set(title=PANEL_TITLES[distribution], xlabel="slot", xticks=slots)
        if bound:
            column, label = bound
            starts, ends = [slot - 0.45 for slot in slots], [slot + 0.45 for slot in slots]
            panel.hlines(_column(group, column), starts, ends, "black", "dashed", linewidth=1, label=label)
    axes[0].set_ylabel(unit)
    _legend(figure, axes[0])
    return figure


def _running_time(rows: Sequence[Row]) -> Figure:
    figure, (panel,) = _canvas("Running time of one auction", 1)
    for name, marker in zip(CONTENDERS, MARKERS, strict=False):
        line = where(rows, mechanism=name)
        sizes = _column(line, "executors")
        panel.errorbar(sizes, _column(line, "ms"), _margins(line, "ms"), marker=marker, color=COLOURS[name], label=name)
    panel.set(xscale="log", yscale="log", xlabel="executors (log scale)", ylabel="CPU milliseconds (log scale)")
    panel.set_xticks(sizes, [str(size) for size in sizes])
    panel.yaxis.set_major_formatter("{x:g}")
    panel.minorticks_off()
    _legend(figure, panel)
    return figure


def _png(figure: Figure) -> bytes:
    buffer = BytesIO()
    figure.savefig(buffer, format="png", dpi=120, metadata={"Software": None})
    return buffer.getvalue()
