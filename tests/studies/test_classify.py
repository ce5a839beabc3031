import json
from functools import cache

import numpy as np
import pytest
from classifier_checks import examples_of, shuffled, simulated_walks

from kinectgait.core.errors import InputError
from kinectgait.formats.skeleton_csv import skeleton_text
from kinectgait.studies.classifiers.evaluation import evaluate
from kinectgait.studies.classifiers.gaussians import fit_gaussians
from kinectgait.studies.classifiers.method import Classifier, FeatureSet, Method, Scheme
from kinectgait.studies.classifiers.model_file import read_model, write_model
from kinectgait.studies.classifiers.training import gather, train
from tests.support.command import invoke
from tests.support.limps import limping_files
from tests.support.skeleton_files import saved
from tests.support.tables import rows


@cache
def walks():
    return list(simulated_walks(8))


@cache
def examples():
    return examples_of(walks(), [FeatureSet.GAIT])[FeatureSet.GAIT]


def test_simulated_classes_beat_the_study_on_new_people_and_shuffled_labels_do_not():
    assert evaluate(examples(), Method()).accuracy > 0.72
    assert evaluate(examples(), Method(scheme=Scheme.PAIRS, classifier=Classifier.SVM)).pair_accuracy > 0.86
    assert evaluate(shuffled(examples()), Method()).accuracy < 0.45


def test_eight_gaussians_reproduce_a_sum_of_them():
    place = np.linspace(0, 1, 200)
    heights, centres = np.array([9, 4, 12, 6, 3, 8, 15, 5]), np.linspace(0.06, 0.94, 8)
    fitted = fit_gaussians(place, heights @ np.exp(-(((place - centres[:, None]) / 0.04) ** 2)))
    assert fitted[:, 0] == pytest.approx(heights, abs=0.3)
    assert fitted[:, 1] == pytest.approx(centres, abs=0.005)


@pytest.mark.parametrize(("classifier", "scheme"), list(zip(Classifier, [*Scheme, Scheme.ALL], strict=True)))
def test_a_model_file_is_data_and_answers_as_the_model_did(tmp_path, classifier, scheme):
    model, path = (
        train(gather(examples()[4:]), Method(classifier=classifier, scheme=scheme)),
        tmp_path / "m.json",
    )
    write_model(model, path)
    for example in examples()[:4]:
        answer = read_model(path).probabilities(example.features)
        assert answer == pytest.approx(model.probabilities(example.features))
        assert answer.sum() == pytest.approx(1)
    content = json.loads(path.read_bytes())
    for damage in ({"centre": [0]}, {"format_version": 99}, {"questions": []}, {"scheme": "os.system"}):
        path.write_text(json.dumps(content | damage))
        with pytest.raises(InputError):
            read_model(path)


def manifest_of(folder, files):
    return saved(
        folder, [["file", "subject", "condition"], *([p.name, *rest] for p, *rest in files)], "list.csv"
    )


def test_train_evaluate_and_predict_from_the_command_line(tmp_path):
    files = [
        (saved(tmp_path, skeleton_text(skeleton), f"{i}.csv"), person, condition)
        for i, (person, condition, skeleton) in enumerate(walks()[:20])
        if condition in ("normal", "knee")
    ]
    manifest, model, out = manifest_of(tmp_path, files[2:]), tmp_path / "model.json", tmp_path / "answers.csv"
    assert invoke("classify", "train", manifest, "--model", model).code == 0
    scored = invoke("classify", "evaluate", manifest, "--classifier", "bayes", "--scheme", "all").out
    assert "gaussians-right" in scored
    assert "say nothing of real people" in scored
    bad = saved(tmp_path, "no walk", "bad.csv")
    done = invoke("classify", "predict", files[0][0], files[1][0], bad, "--model", model, "--out", out)
    assert [row["condition"] for row in rows(out)] == ["normal", "knee", ""]
    assert "not for patients" in done.out
    before = manifest.read_bytes()
    assert invoke("classify", "train", manifest, "--model", manifest).code == 2
    assert manifest.read_bytes() == before


def test_real_kinect_v2_skeletons_of_a_stride_or_two(shared, tmp_path):
    files = limping_files(shared, tmp_path, ("normal", "high step", "lean"))
    taught, new = files[:18], files[18:]
    model, out = tmp_path / "model.json", tmp_path / "answers.csv"
    assert invoke("classify", "train", manifest_of(tmp_path, taught), "--model", model).code == 0
    invoke("classify", "predict", *(path for path, *_ in new), "--model", model, "--out", out)
    assert sum(row["condition"] == limp for row, (*_, limp) in zip(rows(out), new, strict=True)) >= 7
