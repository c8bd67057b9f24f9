"""An experiment's statistics against the number of candidates."""

from __future__ import annotations

import io
import math
from collections.abc import Sequence
from pathlib import Path

from ..errors import import_extra
from ..files import write_atomically
from .summary import Estimate

_PANELS = {
    "condorcet_winner": "Condorcet winner",
    "single_undefeated": "One undefeated candidate",
    "sv_tie": "Tie under SV",
    "rules_differ": "SV and SSV differ",
    "sv_steps_p90": "Steps under SV, 90th percentile",
    "sv_undecided": "Undecided under SV",
    "ssv_steps_p90": "Steps under SSV, 90th percentile",
    "ssv_undecided": "Undecided under SSV",
}


def plot(estimates: Sequence[Estimate], path: Path) -> None:
    """A hollow marker shows a point that rests on undecided elections; its band allows for them."""
    import_extra("matplotlib", "plot", "Plotting")
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 12), layout="constrained")
    series = list(dict.fromkeys((e.model, e.voters) for e in estimates))
    models = list(dict.fromkeys(model for model, _ in series))
    electorates = list(dict.fromkeys(voters for _, voters in series if voters))
    sizes = sorted({e.candidates for e in estimates})
    for axes, (measure, title) in zip(figure.subplots(4, 2).flat, _PANELS.items(), strict=True):
        for model, voters in series:
            points = sorted(
                (
                    e
                    for e in estimates
                    if (e.model, e.voters, e.measure) == (model, voters, measure)
                ),
                key=lambda e: e.candidates,
            )
            xs = [e.candidates for e in points]
            ys = [math.nan if e.value is None else e.value for e in points]
            highs = [math.nan if e.high is None else e.high for e in points]
            color, marker = f"C{models.index(model)}", "osD^vP*X"[models.index(model) % 8]
            dashes = ("-", "--", ":", "-.")[electorates.index(voters) % 4] if voters else "-"
            label = f"{model}, {voters} voters" if voters else model
            axes.plot(
                xs, ys, color=color, marker=marker, markersize=5, linestyle=dashes, label=label
            )
            axes.fill_between(
                xs, [e.low for e in points], highs, color=color, alpha=0.08, linewidth=0
            )
            unsure = [y if e.undecided else math.nan for e, y in zip(points, ys, strict=True)]
            axes.plot(
                xs,
                unsure,
                color=color,
                marker=marker,
                markersize=5,
                linestyle="",
                markerfacecolor="white",
            )
        axes.set(title=title, xscale="log", xlabel="candidates")
        axes.set_xticks(sizes, list(map(str, sizes)))
        if "steps" in measure:
            axes.set_yscale("symlog", linthresh=10)
        axes.set_ylim(bottom=0)
        axes.minorticks_off()
        axes.grid(alpha=0.25)
    figure.legend(
        *figure.axes[0].get_legend_handles_labels(),
        loc="outside lower center",
        ncols=3,
        title=(
            "Bands: 95% intervals, allowing for undecided elections. Hollow points: some"
            " were undecided."
        ),
    )
    content = io.BytesIO()
    figure.savefig(content, format="png", dpi=90)
    write_atomically(path, content.getvalue())
