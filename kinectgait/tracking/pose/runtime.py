"""Loading the pose networks, from the package or a MediaPipe Tasks bundle, and running them with LiteRT."""

import os
import struct
import threading
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from ai_edge_litert.interpreter import Interpreter

from kinectgait.core.arrays import Floats
from kinectgait.core.errors import InputError

FOLDER = Path(__file__).parent / "models"  # filled by scripts/models.py when the package is built
BUNDLED = ("pose_detection.tflite", "pose_landmark_full.tflite")
IN_TASK = ("pose_detector.tflite", "pose_landmarks_detector.tflite")
MAX_NETWORK_BYTES = 500_000_000  # the heaviest published one has 28 MB
# Field numbers in TensorFlow Lite's schema.fbs.
MODEL_SUBGRAPHS, GRAPH_OUTPUTS, GRAPH_OPERATORS, OPERATOR_INPUTS, OPERATOR_OUTPUTS = 2, 2, 3, 1, 2
_silencing = threading.Lock()


def not_a_pose_model(path: Path) -> InputError:
    return InputError(
        f"{path} is not a MediaPipe pose landmarker. "
        "Give a file such as pose_landmarker_heavy.task, or leave out --pose-model."
    )


def read_networks(task_file: Path | None) -> tuple[bytes, bytes]:
    """The detector and the landmark network. As bytes, since LiteRT cannot open every Windows path."""
    try:
        if task_file is None:
            return (FOLDER / BUNDLED[0]).read_bytes(), (FOLDER / BUNDLED[1]).read_bytes()
        with zipfile.ZipFile(task_file) as bundle:
            if any(bundle.getinfo(name).file_size > MAX_NETWORK_BYTES for name in IN_TASK):
                raise not_a_pose_model(task_file)
            return bundle.read(IN_TASK[0]), bundle.read(IN_TASK[1])
    except OSError as error:
        advice = "Check its path." if task_file else "Install kinectgait again."
        raise InputError(
            f"Cannot read the pose model {error.filename}: {error.strerror}. {advice}"
        ) from error
    except (zipfile.BadZipFile, zlib.error, KeyError, RuntimeError) as error:
        raise not_a_pose_model(task_file or FOLDER) from error


class Network:
    """One LiteRT model, for one thread at a time. Raises `ValueError` or `RuntimeError` for a bad file."""

    def __init__(self, content: bytes) -> None:
        with _silenced():
            self._interpreter = Interpreter(model_content=content, num_threads=1)
            self._interpreter.allocate_tensors()
        given = self._interpreter.get_input_details()[0]
        self._input, self.side_px = given["index"], int(given["shape"][1])
        self._outputs = [output["index"] for output in self._interpreter.get_output_details()]

    def run(self, picture: Floats) -> list[Floats]:
        self._interpreter.set_tensor(self._input, picture[None])
        self._interpreter.invoke()
        return [self._interpreter.get_tensor(index)[0] for index in self._outputs]


def with_outputs(content: bytes, kept: Sequence[int]) -> bytes:
    """The network without the operators that only its other outputs need.

    Two lists of the FlatBuffer are shortened in place. LiteRT's own schema classes take half a second.
    """
    data = bytearray(content)
    graph = _tables(data, _field(data, _target(data, 0), MODEL_SUBGRAPHS))[0]
    outputs_at, operators_at = _field(data, graph, GRAPH_OUTPUTS), _field(data, graph, GRAPH_OPERATORS)
    outputs = [_integers(data, outputs_at)[index] for index in kept]
    needed, operators = set(outputs), list[int]()
    for operator in reversed(_tables(data, operators_at)):
        if needed.intersection(_integers(data, _field(data, operator, OPERATOR_OUTPUTS))):
            needed.update(_integers(data, _field(data, operator, OPERATOR_INPUTS)))
            operators.insert(0, operator)
    offsets = [operator - (operators_at + 4 + 4 * i) for i, operator in enumerate(operators)]
    for at, values in ((outputs_at, outputs), (operators_at, offsets)):
        struct.pack_into(f"<{len(values) + 1}i", data, at, len(values), *values)
    return bytes(data)


def _target(data: bytearray, at: int) -> int:
    return at + int(struct.unpack_from("<I", data, at)[0])


def _field(data: bytearray, table: int, number: int) -> int:
    layout = table - struct.unpack_from("<i", data, table)[0]
    return _target(data, table + struct.unpack_from("<H", data, layout + 4 + 2 * number)[0])


def _integers(data: bytearray, at: int) -> list[int]:
    return list(np.frombuffer(data, "<i4", struct.unpack_from("<I", data, at)[0], at + 4).tolist())


def _tables(data: bytearray, at: int) -> list[int]:
    return [at + 4 + 4 * i + offset for i, offset in enumerate(_integers(data, at))]


@contextmanager
def _silenced() -> Iterator[None]:
    """Mute standard error: LiteRT's C++ logs its start-up there, and no setting stops it."""
    with _silencing, Path(os.devnull).open("wb") as nowhere:
        kept = os.dup(2)
        os.dup2(nowhere.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(kept, 2)
            os.close(kept)
