"""The body's surface as tapered capsules, and each depth point's distance from it."""

from dataclasses import dataclass

import numpy as np

from kinectgait.core.arrays import Floats, Ints, dot, unit
from kinectgait.tracking.body import Body, Limb, Sphere, joint_of


@dataclass(frozen=True, eq=False)
class Match:
    """Each point's nearest capsule."""

    capsule: Ints  # (frames, n)
    along: Floats  # (frames, n), from 0 at the capsule's first end to 1 at its second
    outward: Floats  # (frames, n, 3), unit
    outside_m: Floats  # (frames, n); NaN where there is no point
    facing: Floats  # (frames, n): 1 where the surface faces the camera, 0 on its outline


@dataclass(frozen=True, eq=False)
class Capsules:
    """Spheres attached to the joints, and capsules that each join two of them."""

    shares: Floats  # (spheres, joints): a sphere moves with this mix of joints
    centres_m: Floats  # (frames, spheres, 3)
    radii_m: Floats  # (spheres,)
    ends: Ints  # (capsules, 2)
    spheres: list[Sphere]  # the left side's, then the right's

    @classmethod
    def of(
        cls, body: Body, limbs: tuple[Limb, ...], joints: list[int], position_m: Floats, left: Floats
    ) -> "Capsules":
        spheres = [(side, i, sphere) for side in range(2) for i, limb in enumerate(limbs) for sphere in limb]
        first = np.array([n for n, (_, i, sphere) in enumerate(spheres) if sphere is not limbs[i][-1]])
        start, end = np.array(
            [[joint_of(part, side) for part in (one.start, one.end)] for side, _, one in spheres]
        ).T
        share, front_m, inward_m = np.array(
            [(one.share, one.front_m, one.inward_m * (2 * side - 1)) for side, _, one in spheres]
        ).T[..., None]
        shares = (1 - share) * (start[:, None] == joints) + share * (end[:, None] == joints)
        front = unit(np.cross(position_m[:, end] - position_m[:, start], left[:, None]))
        centres_m = shares @ position_m[:, joints] + body.scale * (front * front_m + left[:, None] * inward_m)
        radii_m = np.array([body.radius_m(sphere) for _, _, sphere in spheres])
        ends = np.stack([first, first + 1], 1)
        return cls(shares, centres_m, radii_m, ends, [sphere for _, _, sphere in spheres])

    def match(self, points_m: Floats, origin_m: Floats) -> Match:
        """The correspondences: each point's nearest capsule, and its signed distance from the surface."""
        centre_m = self.centres_m.mean(1, keepdims=True)  # single precision is enough about here
        spheres = (self.centres_m - centre_m).astype(np.float32)
        points = np.nan_to_num(points_m - centre_m.astype(np.float32), copy=False)
        start = spheres[:, self.ends[:, 0]]
        axis = spheres[:, self.ends[:, 1]] - start
        first_m, second_m = self.radii_m[self.ends].T.astype(np.float32)[..., None]
        length_m2 = dot(axis, axis)[..., None] + 1e-6
        across = np.ascontiguousarray(np.swapaxes(points, 1, 2))
        projection = axis @ across - dot(axis, start)[..., None]
        along = np.clip(projection / length_m2, 0, 1)
        gap_m2 = dot(points, points)[:, None] - 2 * start @ across + dot(start, start)[..., None]
        gap_m2 += along * (along * length_m2 - 2 * projection)
        outside_m = np.sqrt(abs(gap_m2)) - first_m - along * (second_m - first_m)
        capsule = outside_m.argmin(1)

        frame, point = np.indices(capsule.shape, sparse=True)
        along, outside_m = along[frame, capsule, point], outside_m[frame, capsule, point]
        outward = points - start[frame, capsule] - along[..., None] * axis[frame, capsule]
        gap_m = np.sqrt(dot(outward, outward)) + 1e-6
        outward /= gap_m[..., None]
        # The camera sees only the near side, so a point behind the axis means that the limb lies behind it.
        view = unit(centre_m - origin_m[:, None]).astype(np.float32)
        behind = dot(outward, view)
        far_side = (behind > 0) & (outside_m < 0)
        outward -= 2 * (behind * far_side)[..., None] * view
        outside_m = outside_m - 2 * gap_m * behind**2 * far_side
        outside_m = np.where(np.isnan(points_m[..., 0]), np.nan, outside_m)
        return Match(capsule, along, outward, outside_m, abs(behind))

    def normal_equations(self, matched: Match, sqrt_w: Floats) -> tuple[Floats, Floats]:
        """The Hessian and gradient over the joints. `sqrt_w` is the square root of each point's weight."""
        first, second = self.shares.astype(np.float32)[self.ends.T]
        shares = first[matched.capsule] + matched.along[..., None] * (second - first)[matched.capsule]
        sqrt_w, joints = sqrt_w.astype(np.float32), shares.shape[-1]
        jacobian = np.einsum("tni,tnj->tnij", matched.outward * -sqrt_w[..., None], shares)
        jacobian = jacobian.reshape(*sqrt_w.shape, -1)
        across = np.swapaxes(jacobian, 1, 2)
        by_joint = np.arange(3 * joints).reshape(3, joints).T.ravel()
        gradient = across @ (np.nan_to_num(matched.outside_m) * sqrt_w)[..., None]
        return (across @ jacobian)[:, by_joint[:, None], by_joint], gradient[:, by_joint, 0]
