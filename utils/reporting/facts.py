"""The page's numbers, as text. What a run does not have is left out."""

import math
from dataclasses import dataclass
from typing import List, Optional

from .run import Run
from .series import Series
from .tables import find, number

LIGHT_KM_PER_S = 299792.458


@dataclass
class Fact:
    label: str
    value: str
    remark: str = ""


@dataclass
class Listing:
    headings: List[str]
    rows: List[List[str]]
    caption: str = ""


def show(value: float, form: str = ".6g") -> str:
    return format(value, form).replace("-", "−") if math.isfinite(value) else "–"


def duration(seconds: float) -> str:
    if seconds >= 7200:
        return f"{seconds / 3600:.1f} h"
    return f"{seconds / 60:.1f} min" if seconds >= 120 else show(seconds, ".3g") + " s"


def direction(run: Run, path: str) -> str:
    size = number(run.summary, path)
    parts = (show(round(part / size, 3) + 0, "g") for part in find(run.summary, path))
    return f"({', '.join(parts)})"


def headlines(run: Run) -> List[Fact]:
    def at(path: str) -> float:
        return number(run.summary, path)

    def off(kind: str) -> str:
        return show(100 * (at(f"ringdown.{kind}") / at(f"ringdown.exact_{kind}") - 1), "+.2f")

    facts = []

    def add(label: str, value: float, form: str, remark: str, unit: str = "") -> None:
        if math.isfinite(value):
            facts.append(Fact(label, show(value, form) + unit, remark))

    remnant = at("balance.horizon_mass")
    add("Bondi mass", at("bondi_mass_initial"), ".6g", "on the first slice")
    if at("bondi_time") > 0:
        add("Radiated energy", at("radiated_energy"), ".4g", f"up to u = {show(at('bondi_time'))}")
    add("Incoming energy", at("encounter.incoming_energy"), ".6g",
        f"after a first burst of {show(at('encounter.first_burst_energy'), '.3g')}")
    add("Radiated in the encounter", at("encounter.radiated_energy"), ".4g",
        f"from u = {show(at('encounter.since'), '.4g')} on")
    if remnant > 0:
        spin = at("balance.horizon_spin") / remnant ** 2
        add("Horizon mass", remnant, ".6g", f"spin S/M² = {show(spin, '.4f')}"
            + (f" along {direction(run, 'balance.horizon_spin')}" if spin > 5e-4 else ""))
    else:
        add("Energy balance", 100 * at("encounter.energy_error_over_radiated"), "+.2g",
            "of that, by the Bondi mass", "%")
    if math.isfinite(at("balance.energy_error_over_radiated")):
        add("Energy balance", 100 * at("balance.energy_error_over_radiated"), "+.3g",
            "of the radiated energy", "%")
    else:
        add("Energy balance", 100 * at("balance.energy_error"), "+.2g",
            "of the mass; too little was radiated to compare with", "%")
    add("Angular momentum", 100 * at("balance.angular_momentum_error"), ".2f",
        "horizon against fluxes", "%")
    add("Ringdown Mω", at("ringdown.frequency"), ".4f", f"{off('frequency')}% from exact")
    add("Ringdown damping", at("ringdown.damping"), ".4f", f"{off('damping')}% from exact")
    if at("kick") * LIGHT_KM_PER_S > 0.005:
        add("Kick", at("kick") * LIGHT_KM_PER_S, ".4g", f"along {direction(run, 'kick')}", " km/s")
    if find(run.summary, "null_reasons.kick"):
        facts.append(Fact("Kick", "not confirmed", str(find(run.summary, "null_reasons.kick"))))
    if at("bondi_time") > 0:
        add("Waveform", at("physical_units.waveform_seconds"), ".3g",
            f"for {show(at('physical_units.total_solar_masses'))} M☉ at the detector", " s")
        add("Remnant", at("physical_units.final_solar_masses"), ".4g",
            f"{show(at('physical_units.radiated_solar_masses'), '.3g')} M☉ were radiated", " M☉")
        add("Peak luminosity", at("physical_units.peak_luminosity_watts"), ".2e",
            "in all directions", " W")
        add("Ringdown", at("physical_units.ringdown_hz"), ".4g",
            f"decays in {show(1e3 * at('physical_units.ringdown_decay_seconds'), '.3g')} ms", " Hz")
    add("Timelike infinity", at("timelike_infinity.time"), ".7g", "the time at which Scri closes")
    add("Exact error", at("exact_error"), ".2e", "largest in the physical region")
    add("Constraints", at("constraints.total.l2"), ".2e",
        f"rms at t = {show(at('constraints.time'))}")
    if math.isfinite(at("cost.wall_seconds")):
        facts.append(Fact("Wall time", duration(at("cost.wall_seconds")),
                          f"{duration(at('cost.cpu_seconds'))} of CPU"))
    return facts


def horizon_listing(run: Run) -> Optional[Listing]:
    rows = [[str(index), show(table["cctk_time"][0]), show(table["cctk_time"][-1]),
             show(table["m_irreducible"][-1]), show(table["mass"][-1]),
             *(show(round(part, 6) + 0, ".6f") for part in table.vector("spin")[-1])]
            for index, table in run.horizons.items()]
    return Listing(["horizon", "first found", "last found", "irreducible mass", "mass", "spin x",
                    "spin y", "spin z"], rows, "As last found.") if rows else None


def cost_listing(run: Run) -> Optional[Listing]:
    if "mesh" not in run.summary:
        return None
    seconds = number(run.summary, "cost.cpu_seconds") or math.nan
    return Listing(
        ["levels", "leaf blocks", "block cells", "finest spacing", "zone-cycles per CPU second",
         "peak memory"],
        [[*(show(number(run.summary, f"mesh.{key}"))
            for key in ("levels", "leaf_blocks", "block_cells", "finest_spacing")),
          show(number(run.summary, "cost.zone_cycles") / seconds, ",.0f"),
          show(number(run.summary, "cost.peak_memory_bytes") / 1e6, ",.0f") + " MB"]])


def job_listing(run: Run) -> Optional[Listing]:
    keys = ["started", "from_time", "host", "ranks", "version", "commit", "compiler", "flags"]
    rows = [[show(job[key]) if isinstance(job.get(key), float) else str(job.get(key, ""))
             for key in keys] for job in run.record("provenance.json").get("jobs", [])]
    return Listing([key.replace("_", " ") for key in keys], rows) if rows else None


def result_listing(series: Series) -> Optional[Listing]:
    forms = {"finest": ".9g", "extrapolated": ".9g", "error": ".1e", "order": ".2f"}
    rows = [[name.replace("_", " "),
             *(show(number(series.record, f"{name}_{key}"), form) for key, form in forms.items()),
             str(find(series.record, f"{name}_verdict"))]
            for name in series.record.get("results", [])]
    return Listing(["result", "finest run", "extrapolated", "error bar", "order", "verdict"], rows,
                   "The error bars are those of the finest run. For psi4 the values are the peak, "
                   "and the error bar is over the peak.") if rows else None


def member_listing(series: Series) -> Optional[Listing]:
    rows = [[run.directory.name, str(cells), show(number(run.summary, "mesh.finest_spacing")),
             show(number(run.summary, "time")), duration(number(run.summary, "cost.cpu_seconds")),
             run.status] for cells, run in series.members.items()]
    return Listing(["run", "block cells", "finest spacing", "time reached", "CPU time", "status"],
                   rows) if rows else None
