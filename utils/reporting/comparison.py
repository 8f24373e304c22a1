"""A run against a reference table of the strain or of Psi4: its numbers and its figures."""

from dataclasses import dataclass
from typing import List, Optional

import numpy as np

from .alignment import Alignment, Span, align
from .drawing import BLUE, GREY, RED, Chart, legend, line, panels, plain
from .facts import Listing
from .memory import memory
from .reference import Reference
from .run import Mode, Run, signal
from .tables import Array, largest, number
from .waves import REFERENCE_STYLE

# In total masses, from the first waves' arrival at Scri until the initial burst has passed.
BURST = 50


@dataclass
class Comparison:
    reference: Reference
    mode: Mode
    alignment: Alignment
    remarks: List[str]

    @property
    def label(self) -> str:
        scaled = self.reference.in_masses
        name = (("r h/M" if scaled else "r h") if self.reference.is_strain else
                ("r M Ψ₄" if scaled else "r Ψ₄"))
        return f"{name}, mode ({self.mode[0]}, {self.mode[1]})"

    @property
    def time_label(self) -> str:
        return "the reference's time" + (" / M" if self.reference.in_masses else "")

    def phase_difference(self) -> Array:
        phase = np.unwrap(np.angle(self.alignment.ours / self.alignment.theirs))
        strongest = phase[np.argmax(np.abs(self.alignment.theirs))]
        return phase - 2 * np.pi * np.round(strongest / (2 * np.pi))

    def amplitude_difference(self) -> Array:
        return np.abs(self.alignment.ours / self.alignment.theirs) - 1

    def numbers(self) -> List[List[str]]:
        found = self.alignment
        ours, theirs = found.ours, found.theirs
        rows = [["span", f"{found.time[0]:.6g} to {found.time[-1]:.6g}"],
                ["shift in time", f"{found.shift:.3f}"], ["mismatch", f"{found.mismatch:.2e}"],
                ["largest difference, over the peak",
                 f"{np.abs(ours - theirs).max() / largest(theirs):.2e}"]]
        if has_memory(self.mode, self.reference):
            own, other = (ours[-1] - ours[0]).real, (theirs[-1] - theirs[0]).real
            return rows + [["gain over the span",
                            f"{own:.4g} against {other:.4g} ({100 * (own / other - 1):+.2f}%)"]]
        own, other = largest(ours), largest(theirs)
        rows.append(["peak", f"{own:.5g} against {other:.5g} ({100 * (own / other - 1):+.2f}%)"])
        if self.mode[1] != 0:
            rows += [["turn in phase", f"{found.phase:.4f} rad"],
                     ["largest difference in phase",
                      f"{np.abs(self.phase_difference()).max():.3g} rad"],
                     ["largest difference in amplitude",
                      f"{100 * np.abs(self.amplitude_difference()).max():.3g}%"]]
        return rows


def terminal_lines(title: str, numbers: List[List[str]], remarks: List[str]) -> List[str]:
    return [title, *(f"  {name:34} {value}" for name, value in numbers),
            *(f"  {remark}" for remark in remarks)]


def has_memory(mode: Mode, reference: Reference) -> bool:
    return mode[1] == 0 and reference.is_strain and not reference.lacks_memory


def own_waveform(run: Run, mode: Mode, reference: Reference,
                 in_first_frame: bool = False) -> Reference:
    """The quantity that the reference holds, in its units."""
    time, values = (run.strain(mode, in_first_frame) if reference.is_strain else
                    (run.modes[mode].time, signal(run.modes[mode])))
    unit = run.total_mass if reference.in_masses else 1
    if len(time) < 2 or not np.isfinite(values).all() or not unit > 0:
        raise ValueError("the run's waveform is too short, is not finite or has no mass")
    if reference.is_strain and reference.lacks_memory:
        strain = {other: run.strain(other, in_first_frame)[1] for other in run.modes}
        values = values - memory(time, strain, mode)
    return Reference("", time / unit, values * (1 / unit if reference.is_strain else unit))


def after_the_burst(run: Run, ours: Reference, in_masses: bool) -> Reference:
    """All of it, if the merger comes sooner."""
    scris = run.summary.get("scris") or [{}]
    start = (number(scris[0], "radius") / 2 + BURST * run.total_mass) / (
        run.total_mass if in_masses else 1)
    if not start < ours.time[np.argmax(np.abs(ours.values))]:
        return ours
    return Reference("", ours.time[ours.time >= start], ours.values[ours.time >= start])


def remarks_on_span(time: Array, span: Optional[Span]) -> List[str]:
    step = time[1] - time[0]
    if span and (time[0] > span[0] + step or time[-1] < span[1] - step):
        return [f"The two do not cover all of the span from {span[0]:g} to {span[1]:g}."]
    return []


def compare(run: Run, mode: Mode, reference: Reference, span: Optional[Span],
            earlier: List[Comparison]) -> Comparison:
    """Memory has no feature to align by, so it takes the shift of the first other comparison."""
    ours = own_waveform(run, mode, reference)
    if span is None and mode[1] != 0:
        ours = after_the_burst(run, ours, reference.in_masses)
    remembers = has_memory(mode, reference)
    shifts = [other.alignment.shift for other in earlier
              if remembers and other.reference.in_masses == reference.in_masses]
    found = align(ours, reference, span, mode[1] != 0, remembers, shifts[0] if shifts else None)
    remarks = remarks_on_span(found.time, span)
    if reference.is_strain and not run.has_remnant_frame:
        remarks.append("The run has no strain in the remnant's frame; this one keeps the first "
                       "cut's supertranslation, and may drift.")
    return Comparison(reference, mode, found, remarks)


def listing(comparison: Comparison) -> Listing:
    return Listing([comparison.label, comparison.reference.name], comparison.numbers(), " ".join(
        ["The mismatch is 1 − Re⟨a, b⟩/(|a| |b|) in white noise over the span, once aligned.",
         *comparison.remarks]))


def overlay(comparison: Comparison) -> Chart:
    found = comparison.alignment
    figure, (axes,) = panels()
    line(axes, found.time, found.ours.real, color=BLUE, label="nullforest, at Scri")
    line(axes, found.time, found.theirs.real, label=plain(comparison.reference.name),
         **REFERENCE_STYLE)
    axes.set(xlabel=comparison.time_label, ylabel=comparison.label)
    legend(axes)
    return Chart(figure, "The real parts of the run and of the reference, aligned.")


def differences(comparison: Comparison) -> Chart:
    """The reference itself is not drawn, so that the figure can be passed on without it."""
    found, turns = comparison.alignment, comparison.mode[1] != 0
    figure, all_axes = panels(1, 1 + turns, 3.2 + 1.6 * turns, sharex=True)
    line(all_axes[0], found.time, found.ours.real, color=BLUE, label="nullforest, at Scri")
    line(all_axes[0], found.time, 10 * (found.ours - found.theirs).real, color=GREY, linewidth=0.9,
         label="ten times its difference from the reference")
    all_axes[0].set(ylabel=comparison.label)
    if turns:
        line(all_axes[1], found.time, comparison.phase_difference(), color=BLUE,
             label="of the phase, in radians")
        line(all_axes[1], found.time, comparison.amplitude_difference(), color=RED,
             label="of the amplitude, relative")
        all_axes[1].set(ylabel="difference")
    all_axes[-1].set(xlabel=comparison.time_label)
    for axes in all_axes:
        legend(axes)
    return Chart(figure, f"The run less the reference. The mismatch is {found.mismatch:.2e}.")
