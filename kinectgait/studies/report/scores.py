"""A classifier's scores, for the terminal and as tables."""

from collections.abc import Sequence

from rich import box
from rich.table import Table

from kinectgait.core.errors import printable
from kinectgait.core.tables.csv_out import csv_text
from kinectgait.report.page import number
from kinectgait.report.terminal import console, print_lines
from kinectgait.studies.classifiers.evaluation import Score
from kinectgait.studies.classifiers.method import Holdout, Scheme

METHOD_COLUMNS = ("features", "classifier", "scheme")
TABLE_NAMES = SCORES, CONFUSION = "scores.csv", "confusion.csv"
HOLDOUT_LINES = {
    Holdout.PEOPLE: "Each walk was classified by a model that had seen nothing of that person.",
    Holdout.STRIDES: "30 % of each person's strides (with gait features, walks) were held out, ten times. "
    "That says nothing about a new person.",
}


def print_scores(scores: Sequence[Score], holdout: Holdout) -> None:
    """The first score in full, then the others side by side."""
    first = scores[0]
    print_lines(
        [f"Accuracy {_pct(first.accuracy)} % of {first.tested} ({', '.join(first.method.names)})."], "bold"
    )
    print_lines(
        [f"Always naming the commonest condition gives {_pct(first.chance)} %.", HOLDOUT_LINES[holdout]]
    )
    numbered = [f"{i} {printable(name)}" for i, name in enumerate(first.conditions, 1)]
    columns = [*(f"as {i}" for i in range(1, len(numbered) + 1)), "Sensitivity, %", "Specificity, %"]
    table = _table(["True condition"], columns)
    for name, counts, *shares in zip(
        numbered, first.confusion, first.sensitivity, first.specificity, strict=True
    ):
        table.add_row(name, *map(str, counts), *map(_pct, shares))
    console().print(table, soft_wrap=False)
    if first.pair_accuracy is not None:
        print_lines([f"Each pair on its own walks: {_pct(first.pair_accuracy)} %."])
    if len(scores) > 1:
        console().print(_grid(scores), soft_wrap=False)
        print_lines(
            [
                "Accuracy in % by scheme. Each pair: two conditions on their own walks; chance is 50 %.",
                "The best of many figures flatters its method: confirm it on new people.",
            ],
            "dim",
        )


def score_tables(scores: Sequence[Score]) -> dict[str, str]:
    overall = [
        (*s.method.names, s.tested, s.unanswered, s.accuracy, s.chance, s.pair_accuracy) for s in scores
    ]
    each = [
        (*s.method.names, name, s.sensitivity[i], s.specificity[i], *s.confusion[i])
        for s in scores
        for i, name in enumerate(s.conditions)
    ]
    named = (f"as_{name}" for name in scores[0].conditions)
    return {
        SCORES: csv_text(
            (*METHOD_COLUMNS, "tested", "unanswered", "accuracy", "chance", "pair_accuracy"), overall
        ),
        CONFUSION: csv_text((*METHOD_COLUMNS, "condition", "sensitivity", "specificity", *named), each),
    }


def _grid(scores: Sequence[Score]) -> Table:
    rows: dict[tuple[str, ...], dict[Scheme, Score]] = {}
    for score in scores:
        rows.setdefault(score.method.names[:2], {})[score.method.scheme] = score
    table = _table(["Features", "Classifier"], ["Tested", *(scheme.value for scheme in Scheme), "Each pair"])
    for names, by_scheme in rows.items():
        accuracies = (_pct(by_scheme[scheme].accuracy) if scheme in by_scheme else "" for scheme in Scheme)
        pairs = _pct(by_scheme[Scheme.PAIRS].pair_accuracy) if Scheme.PAIRS in by_scheme else ""
        table.add_row(*names, str(next(iter(by_scheme.values())).tested), *accuracies, pairs)
    return table


def _table(names: Sequence[str], numbers: Sequence[str]) -> Table:
    table = Table(*names, box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for title in numbers:
        table.add_column(title, justify="right")
    return table


def _pct(share: float | None) -> str:
    return number(share, 0, 100)
