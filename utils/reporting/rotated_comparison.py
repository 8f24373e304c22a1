"""A run against all five modes with l = 2 of a reference, whose axes may lie any way."""

from dataclasses import dataclass
from typing import List, Optional

import numpy as np
from scipy.optimize import minimize
from scipy.spatial.transform import Rotation

from .alignment import FEWEST_POINTS, MOST_POINTS, Span, mismatch
from .comparison import after_the_burst, own_waveform, remarks_on_span
from .drawing import BLUE, Chart, legend, line, panels
from .facts import Listing
from .harmonics import wigner_matrix
from .reference import Reference
from .run import Run
from .tables import Array
from .waves import REFERENCE_STYLE

ORDERS = range(-2, 3)
# Of the run's duration: how far the shift may lie from the one that makes the peaks meet
REACH = 0.02


@dataclass
class RotatedComparison:
    time: Array  # the reference's
    ours: Array  # as [m, time], turned, and less their means
    theirs: Array
    shift: float
    rotation: Rotation
    remarks: List[str]

    def numbers(self) -> List[List[str]]:
        own, other = (np.linalg.norm(modes, axis=0).max() for modes in (self.ours, self.theirs))
        return [["span", f"{self.time[0]:.6g} to {self.time[-1]:.6g}"],
                ["shift in time", f"{self.shift:.3f}"],
                ["rotation, as a vector",
                 " ".join(f"{part:.4f}" for part in self.rotation.as_rotvec()) + " rad"],
                ["mismatch", f"{mismatch(self.ours, self.theirs):.2e}"],
                ["peak", f"{own:.5g} against {other:.5g} ({100 * (own / other - 1):+.2f}%)"]]


def whole_quadrupole(references: List[Reference]) -> List[Reference]:
    """The first five that hold l = 2 of one quantity, from m = -2 up; none if there are fewer."""
    for first in references:
        alike = {other.mode: other for other in reversed(references)
                 if (other.is_strain, other.in_masses) == (first.is_strain, first.in_masses)}
        if all((2, order) in alike for order in ORDERS):
            return [alike[2, order] for order in ORDERS]
    return []


def sampled(modes: List[Reference], time: Array) -> Array:
    """Less their means, since memory has no fixed zero and a rotation spreads it over all m."""
    values = np.array([mode.at(time) for mode in modes])
    return np.asarray(values - values.mean(axis=1, keepdims=True))


def peak_time(modes: List[Reference]) -> float:
    time = modes[0].time
    return float(time[np.nanargmax(np.linalg.norm([mode.at(time) for mode in modes], axis=0))])


def compare(run: Run, references: List[Reference], span: Optional[Span]) -> RotatedComparison:
    # In the frame of a kicked remnant the inspiral lies off the origin, which mixes its modes.
    ours = [own_waveform(run, (2, order), other, in_first_frame=True)
            for order, other in zip(ORDERS, references)]
    own_time = (ours[-1] if span else after_the_burst(run, ours[-1], references[0].in_masses)).time
    guess, reach = peak_time(ours) - peak_time(references), REACH * np.ptp(ours[0].time)
    first, last = span or (-np.inf, np.inf)
    first = max(first, own_time[0] - guess + reach, *(other.time[0] for other in references))
    last = min(last, own_time[-1] - guess - reach, *(other.time[-1] for other in references))
    count = round((last - first) / np.median(np.diff(references[0].time))) + 1
    if count < FEWEST_POINTS:
        raise ValueError("the run and the references have too little signal in common")
    time = np.linspace(first, last, min(count, MOST_POINTS))
    theirs, at_guess = sampled(references, time), sampled(ours, time + guess)

    def cost(unknowns: Array, sign: int) -> float:
        modes = sampled(ours, time + guess + unknowns[3]) if len(unknowns) > 3 else at_guess
        return mismatch(sign * wigner_matrix(2, unknowns[:3]) @ modes, theirs)

    # Codes differ in the strain's sign, which no rotation undoes once the plane precesses. A half
    # turn about the orbit's axis is nearly a symmetry, so there are several minima.
    fits = []
    for sign in (1, -1):
        start = min((minimize(cost, turn, sign) for turn in Rotation.create_group("T").as_rotvec()),
                    key=lambda fit: float(fit.fun)).x
        fits.append((minimize(cost, [*start, 0], sign, method="L-BFGS-B", tol=1e-14,
                              bounds=[(None, None)] * 3 + [(-reach, reach)]), sign))
    # Without precession both signs do as well.
    best, sign = fits[1] if fits[1][0].fun < 0.9 * fits[0][0].fun else fits[0]
    shift = guess + best.x[3]
    remarks = remarks_on_span(time, span)
    if sign < 0:
        remarks.append("The run's sign was changed to suit the references; as it stands the "
                       f"mismatch is {fits[0][0].fun:.2e}. A quarter turn of the spins in the "
                       "orbit's plane looks much like the opposite sign.")
    turned = sign * wigner_matrix(2, best.x[:3]) @ sampled(ours, time + shift)
    return RotatedComparison(time, turned, theirs, shift, Rotation.from_rotvec(best.x[:3]), remarks)


def listing(found: RotatedComparison) -> Listing:
    return Listing(["all of l = 2", "the five references"], found.numbers(), " ".join(
        ["The mismatch is 1 − Re⟨a, b⟩/(|a| |b|) in white noise, summed over the modes, at the "
         "best rotation and shift.", *found.remarks]))


def overlay(found: RotatedComparison) -> Chart:
    figure, all_axes = panels(1, 5, height=7, sharex=True)
    for axes, order, ours, theirs in zip(all_axes[::-1], ORDERS, found.ours, found.theirs):
        line(axes, found.time, ours.real, color=BLUE, label="nullforest, at Scri")
        line(axes, found.time, theirs.real, label="reference", **REFERENCE_STYLE)
        axes.set(ylabel=f"(2, {order})".replace("-", "−"))
    all_axes[-1].set(xlabel="the reference's time")
    legend(all_axes[0], loc="upper left", ncol=2)
    return Chart(figure, "The real parts of all modes with l = 2, less their means, on the "
                 "reference's axes and each on its own scale.")
