"""`kinectgait classify train`, `evaluate` and `predict`."""

from pathlib import Path
from typing import Annotated

import typer

from kinectgait.cli import options as flags
from kinectgait.cli.options import Condition, Manifest, Where
from kinectgait.cli.progress import progress_bar
from kinectgait.studies.classifiers.method import Classifier, FeatureSet, Holdout, Method, Scheme

METHOD = "The method"
ModelFile = Annotated[Path, typer.Option("--model", metavar="FILE", help="The model, a JSON file.")]
FEATURES = typer.Option(
    "--features",
    metavar="KIND",
    help="gait (the whole body's motion), gaussians-left or gaussians-right (one foot's acceleration).",
    rich_help_panel=METHOD,
)
CLASSIFIER = typer.Option(
    "--classifier", metavar="KIND", help="ensemble, bayes, trees, knn or svm.", rich_help_panel=METHOD
)
SCHEME = typer.Option(
    "--scheme",
    metavar="KIND",
    help="all (at once), rest (each against the rest), stepwise or pairs.",
    rich_help_panel=METHOD,
)


def register(app: typer.Typer) -> None:
    group = typer.Typer(no_args_is_help=True, help="Learn to tell conditions apart from labelled walks.")
    for command in (train, evaluate, predict):
        group.command()(command)
    app.add_typer(group, name="classify")


def train(
    manifest: Manifest,
    model: ModelFile,
    features: Annotated[FeatureSet, FEATURES] = Method.features,
    classifier: Annotated[Classifier, CLASSIFIER] = Method.classifier,
    scheme: Annotated[Scheme, SCHEME] = Method.scheme,
    condition: Condition = None,
    where: Where = None,
    site: flags.Site = None,
    rate: flags.Rate = None,
) -> None:
    """Train a model on every walk of a manifest."""
    from kinectgait.analysis.options import Options
    from kinectgait.core.number_file import opening
    from kinectgait.report.terminal import print_lines, print_notices
    from kinectgait.studies.classifiers import training
    from kinectgait.studies.classifiers.model_file import KIND, write_model
    from kinectgait.studies.evaluate import labelled_examples
    from kinectgait.studies.inputs.rows import Selection, read_sheet
    from kinectgait.studies.targets import check_target

    sheet = read_sheet(manifest, Selection(condition=condition, where=where or ()))
    check_target(model, opening(KIND), "--model")
    with progress_bar("Analysing") as progress:
        labelled = labelled_examples(sheet, [features], Options(site=site, rate_hz=rate), progress)
    print_notices(labelled.notices)
    examples = labelled.examples[features]
    trained = training.train(training.gather(examples), Method(features, classifier, scheme))
    write_model(trained, model)
    print_lines([f"Trained on {len(examples)} walks to tell apart: {', '.join(trained.conditions)}."])
    print_lines(["Run classify evaluate to see how often it is right about new people."], "dim")
    print_lines([f"Model: {model}"], "bold")


def evaluate(
    manifest: Manifest,
    out: flags.Out = None,
    holdout: Annotated[
        Holdout, typer.Option(metavar="KIND", help="Hold out whole people, or strides of the same people.")
    ] = Holdout.PEOPLE,
    features: Annotated[FeatureSet | None, FEATURES] = None,
    classifier: Annotated[Classifier | None, CLASSIFIER] = None,
    scheme: Annotated[Scheme | None, SCHEME] = None,
    condition: Condition = None,
    where: Where = None,
    site: flags.Site = None,
    rate: flags.Rate = None,
) -> None:
    """Score the default method and the published ones. Each choice of method narrows the comparison."""
    from kinectgait.analysis.options import Options
    from kinectgait.report.terminal import print_kept, print_lines, print_notices
    from kinectgait.studies.classifiers.method import methods_to_compare
    from kinectgait.studies.evaluate import evaluate_manifest
    from kinectgait.studies.inputs.rows import Selection, read_sheet
    from kinectgait.studies.report.scores import print_scores

    sheet = read_sheet(manifest, Selection(condition=condition, where=where or ()))
    methods = methods_to_compare(features, classifier, scheme)
    with progress_bar("Evaluating") as progress:
        done = evaluate_manifest(sheet, methods, holdout, Options(site=site, rate_hz=rate), out, progress)
    print_scores(done.scores, holdout)
    print_notices(done.notices)
    if done.written:
        print_kept(done.written.kept)
        print_lines([f"Tables: {done.written.folder}"], "bold")


def predict(
    paths: Annotated[list[Path], typer.Argument(metavar="FILES...", help="The walks to classify.")],
    model: ModelFile,
    out: Annotated[Path | None, typer.Option("--out", metavar="FILE", help="The CSV file to write.")] = None,
    height: flags.Height = None,
    fov: flags.Fov = None,
    site: flags.Site = None,
    belt_speed: flags.BeltSpeed = None,
    rate: flags.Rate = None,
) -> None:
    """Name the likeliest of a model's conditions for each walk."""
    from kinectgait.analysis.options import Options
    from kinectgait.core.files import write_text
    from kinectgait.report.terminal import print_lines, print_notices
    from kinectgait.studies import predict as predicting
    from kinectgait.studies.classifiers.model_file import read_model
    from kinectgait.studies.targets import check_target

    options = Options(height_m=height, fov_deg=fov, site=site, belt_speed_m_s=belt_speed, rate_hz=rate)
    trained = read_model(model)
    if out:
        check_target(out, ",".join(predicting.COLUMNS), "--out")
    with progress_bar("Classifying") as progress:
        results = predicting.predict(trained, paths, options, progress)
    if out:
        write_text(out, predicting.predictions_text(trained, results))
    results.require_some()
    print_lines(f"{paths[i]}: {p.condition} ({p.confidence:.0%})" for i, p in results.done.items())
    print_notices([*predicting.cautions(results), *results.notices()])
    if out:
        print_lines([f"Table: {out}"], "bold")
