"""Three-vectors as tuples, which a compiled loop keeps in registers."""

from math import sqrt

from trajcat.compiled.jit import inlined
from trajcat.models.arrays import Floats

Vector = tuple[float, float, float]


@inlined
def load(vectors: Floats, i: int) -> Vector:
    return vectors[0, i], vectors[1, i], vectors[2, i]


@inlined
def store(vectors: Floats, i: int, a: Vector) -> None:
    vectors[0, i], vectors[1, i], vectors[2, i] = a


@inlined
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inlined
def norm(a: Vector) -> float:
    return sqrt(dot(a, a))


@inlined
def scaled(k: float, a: Vector) -> Vector:
    return k * a[0], k * a[1], k * a[2]


@inlined
def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@inlined
def combined(j: float, a: Vector, k: float, b: Vector) -> Vector:
    return j * a[0] + k * b[0], j * a[1] + k * b[1], j * a[2] + k * b[2]
