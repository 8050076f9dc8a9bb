"""The reinsurance exhibit, a table at a time."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from itertools import compress
from typing import Any

import numpy as np

from course_lib.core.arrays import Array, Integers, number
from course_lib.core.errors import DataError, listed
from course_lib.core.exhibit import Exhibit
from course_lib.core.triangle import Triangle
from course_lib.methods.steps.checks import require_alike, require_share
from course_lib.methods.steps.columns import every_year, some_years
from course_lib.methods.steps.developed import with_cdf, with_factors, with_latest
from course_lib.methods.steps.large_claims import MEASURES, each_year

KEYS = (*MEASURES, "paid_cdf", "reported_cdf")


@dataclass
class Treaties:
    """The exhibit as it grows. Each of paid, reported and ultimate goes through the same stages."""

    exhibit: Exhibit
    years: tuple[Hashable, ...]
    data: dict[str, Any]
    is_given: bool = False
    """Whether ceded or net amounts are among the data."""
    is_proportional: bool = False
    """Whether their triangle is a fixed share of the gross one along each row."""
    shape: Triangle | None = None
    cdfs: dict[str, tuple[str, str]] = field(default_factory=dict)
    """By side: the measure that a triangle's factors develop, and their column by age."""
    stages: list[str] = field(default_factory=list)
    """Those of "kept", "shared" and "capped" that the treaties call for."""
    claim_years: Integers | None = None
    """The position of each large claim's origin."""
    groups: Integers | None = None
    """Each origin's row in the table of stop-losses, if some share one."""
    stop_loss: str = ""
    """The formula of what a stop-loss pays of {0}."""
    notes: list[str] = field(default_factory=list)

    def has(self, *names: str) -> bool:
        return all(name in self.exhibit.columns for name in names)

    def triangles(
        self, options: dict[str, Any], factors: Any, tail: float, net_factors: Any, net_tail: Any
    ) -> None:
        """Show the triangles, and find the factors of a side whose ultimate is not given."""
        found = {name: v for name, v in self.data.items() if isinstance(v, Triangle)}
        if found:
            require_alike(**found)
            self.shape = next(iter(found.values()))
        for name, triangle in found.items():
            heading = f"{name.replace('_', ' ').capitalize()} claims"
            self.exhibit = self.exhibit.then("", triangle).given(f"{name}_cells", heading, triangle)
        for m in MEASURES[:2]:
            gross, ceded, net = (f"{side}_{m}_cells" for side in ("gross", "ceded", "net"))
            if self.has(gross, ceded) and not self.has(net):
                self.exhibit = self.exhibit.computed(net, f"Net {m} claims", f"{gross} - {ceded}")
            if self.has(gross, net):  # Amounts may be rounded to whole units.
                whole, kept = self.exhibit.grid(gross), self.exhibit.grid(net)
                share = np.nansum(kept, axis=1) / np.nansum(whole, axis=1).clip(1e-300)
                off = np.abs(kept - share[:, None] * whole) > np.minimum(1, 0.002 * whole)
                self.is_proportional = whole.shape[1] > 1 and not off.any()

        tails = {"gross": tail, "net": net_tail}
        for side, selected in (("gross", factors), ("net", net_factors)):
            is_selected = selected is not None or tails[side] not in (None, 1)
            ready = [m for m in ("reported", "paid") if self.has(f"{side}_{m}_cells")]
            sides = ["gross"] if side == "gross" else ["net", "ceded"]
            if not ready or any(f"{s}_{key}" in self.data for s in sides for key in KEYS[2:]):
                if is_selected:
                    raise DataError(
                        f"Factors by age and a tail need a {side} triangle, with no ultimate or "
                        "factors to ultimate beside it. Leave one or the other out."
                    )
                continue
            if side == "net" and self.is_proportional and not is_selected and net_tail is None:
                continue  # A quota share scales the gross ultimate.
            assert self.shape
            if tails[side] is None:
                tails[side] = 1.0
                if selected is None and "gross" in self.cdfs:
                    tails[side] = self.exhibit.values(self.cdfs["gross"][1])[self.shape.ages[0]]
                if tails[side] != 1:
                    self.notes.append(
                        f"The net claims take the gross tail, {tails[side]:.4g}. Under excess "
                        "cover theirs is usually smaller: give it as `net_tail`."
                    )
            name, noun = f"{side}_{ready[0]}_cells", f"{side} {ready[0]} claims"
            self.exhibit, estimate = with_factors(
                self.exhibit, name, self.shape, noun, factors=selected, tail=tails[side], **options
            )
            self.notes += (f"In {noun}: {note}" for note in estimate.notes)
            self.cdfs[side] = ready[0], f"{name}_cdf"

    def terms(self, quota_share: Any, stop_loss: Any, limit: Any, together: Any) -> None:
        """The quota share and the stop-loss, and so the stages."""
        self.stages = ["kept"] * (self.is_given or self.claim_years is not None)
        if quota_share is not None:
            name = "the quota share"
            share = every_year(each_year(quota_share, self.years, name), self.years, name)
            require_share(share, "The quota share")
            if self._is_counted(share):
                self.notes.append("The net amounts already allow for the quota share.")
            else:
                self.notes += [
                    "The quota share applies to what is left after the other cessions. If it comes "
                    "before an excess of loss, divide the retention and limit by the share kept."
                ] * len(self.stages)
                self.stages.append("shared")
                self.exhibit = self.exhibit.then("Quota share", self.years).given(
                    "share", "Share ceded", share, kind="share", also=("quota share",)
                )
        if stop_loss is not None:
            self._stop_loss(stop_loss, limit, [*map(str, together)])
        elif limit is not None or [*together]:
            raise DataError("Give the stop-loss itself: the total above which the reinsurer pays.")
        if not self.stages:
            raise DataError(
                "There is no reinsurance. Give a quota share, a stop-loss, large claims with a "
                "retention, or ceded or net amounts."
            )

    def _is_counted(self, share: Array) -> bool:
        """Whether the given net or ceded amounts are just this quota share of the gross."""
        return any(
            np.allclose(self._given(name), part * self._given(f"gross_{m}"), rtol=0.005)
            for m in MEASURES
            for name, part in ((f"ceded_{m}", share), (f"net_{m}", 1 - share))
            if name in self.data and f"gross_{m}" in self.data
        )

    def _stop_loss(self, stop_loss: Any, limit: Any, together: list[str]) -> None:
        name, labels = "the stop-loss", [*map(str, self.years)]
        points = some_years(each_year(stop_loss, self.years, name), self.years, name)
        rows: list[Hashable] = list(self.years)
        if together:
            inside = np.isin(labels, together)
            own = {*points[inside & ~np.isnan(points)]}
            if inside.sum() != len(together) or len(own) != 1:
                raise DataError(
                    f"The years that share a stop-loss must be among {listed(labels, 12)}, and "
                    "have one amount between them."
                )
            points[inside], label = own.pop(), " + ".join(compress(labels, inside))
            each = [label if shares else year for year, shares in zip(rows, inside, strict=True)]
            rows = list(dict.fromkeys(each))
            self.groups = np.array([rows.index(row) for row in each])
            points = points[[each.index(row) for row in rows]]
        exhibit = self.exhibit.then("Stop-loss", rows, by="treaty" if together else "origin")
        exhibit = exhibit.given("stop", "Stop-loss", np.nan_to_num(points), kind="average")
        self.stop_loss = "max({0} - stop, 0)"
        if limit is not None:
            exhibit = exhibit.given("cover", "Stop-loss limit", number(limit, "The limit", above=0))
            self.stop_loss = f"min({self.stop_loss}, cover)"
        if np.isnan(points).any():
            exhibit = exhibit.given("covered", "In force", 1.0 - np.isnan(points), kind="average")
            self.stop_loss = f"covered * {self.stop_loss}"
        self.exhibit = exhibit
        self.stages.append("capped")

    def _given(self, name: str) -> Array:
        return every_year(self.data[name], self.years, name.replace("_", " "))

    def _name(self, stage: str, m: str) -> tuple[str, str]:
        """A stage's column and its heading. The last stage is the net amount."""
        if stage == self.stages[-1]:
            return "ultimate" if m == "ultimate" else f"net_{m}", f"Net {m}"
        following = self.stages[self.stages.index(stage) + 1]
        return f"{stage}_{m}", f"Before {'quota share' if following == 'shared' else 'stop-loss'}"

    def _side(self, side: str, m: str, name: str, heading: str) -> bool:
        """Add a side's amount if it is given, or is an ultimate with factors. Say if it was."""
        exhibit, key = self.exhibit, f"{side}_{m}"
        if isinstance(triangle := self.data.get(key), Triangle):
            self.exhibit = with_latest(exhibit, name, heading, f"{key}_cells", triangle)
        elif key in self.data:
            self.exhibit = exhibit.given(name, heading, self._given(key))
        elif m == "ultimate":
            given = [base for base in ("reported", "paid") if f"{side}_{base}_cdf" in self.data]
            base, by_age = (given[0], "") if given else self.cdfs.get(side, ("", ""))
            if not base:
                return False
            kept = self._name("kept", base)[0] if "kept" in self.stages else ""
            start = {"gross": f"gross_{base}", "ceded": f"first_{base}", "net": kept}[side]
            if not self.has(start):
                raise DataError(f"There are {side} {base} factors, but no such claims to develop.")
            cdf = f"{side}_to_ultimate", f"{side.capitalize()} factor to ultimate"
            if given:
                exhibit = with_cdf(exhibit, *cdf, self._given(f"{side}_{base}_cdf"))
            else:
                exhibit = with_cdf(exhibit, *cdf, by_age, self.shape)
            self.exhibit = exhibit.computed(name, heading, f"{start} * {cdf[0]}")
        return self.has(name)

    def _from_claims(self, name: str, heading: str, source: str) -> None:
        at, note = self.claim_years, "over the year's large claims"
        assert at is not None
        self.exhibit = self.exhibit.taken(
            name, heading, source, note, where=lambda to, of: at[of.i] == to.i
        )

    def _kept(self, m: str) -> None:
        """What is left after the cessions that are given, or that the large claims make."""
        (name, heading), gross, first = self._name("kept", m), f"gross_{m}", f"first_{m}"
        if self._side("net", m, name, heading):
            if self.has(gross) and f"ceded_{m}" in self.data:
                total = self.exhibit.values(name) + self._given(f"ceded_{m}")
                if not np.allclose(total, self.exhibit.values(gross), rtol=0.005):
                    raise DataError(f"Net and ceded {m} claims do not add to gross. Check them.")
            elif not self.has(gross) and self._side("ceded", m, first, f"Ceded {m}, as given"):
                self.exhibit = self.exhibit.computed(gross, f"Gross {m}", f"{name} + {first}")
        elif self.has(gross):
            if self.has(f"layer_{m}"):
                assert self.claim_years is not None
                claims = self.exhibit.values(f"claim_{m}")
                totals = np.bincount(self.claim_years, claims, len(self.years))
                for i in np.flatnonzero(totals > 1.001 * self.exhibit.values(gross))[:1]:
                    raise DataError(
                        f"The large claims of {self.years[i]} add to more than its gross {m} "
                        "claims, which should include them. Check that the units agree."
                    )
                self._from_claims(first, "Ceded by excess of loss", f"layer_{m}")
            if self.has(first) or self._side("ceded", m, first, f"Ceded {m}, as given"):
                self.exhibit = self.exhibit.computed(name, heading, f"{gross} - {first}")
            elif self.is_proportional:
                base = "reported" if self.has("net_reported_cells") else "paid"
                if self.has(part := self._name("kept", base)[0]):
                    label, share = "Quota share kept", f"{part} / gross_{base}"
                    if not self.has("kept_share"):
                        self.exhibit = self.exhibit.computed(
                            "kept_share", label, share, kind="share"
                        )
                    self.exhibit = self.exhibit.computed(name, heading, f"{gross} * kept_share")
        if not self.has(name, gross):
            return
        kept, whole = self.exhibit.values(name), self.exhibit.values(gross)
        for i in np.flatnonzero((kept < 0) | (kept > whole * (1 + 1e-9)))[:1]:
            said = f"{m.capitalize()} claims of {self.years[i]} are {whole[i]:,.6g} gross, and "
            said += f"{kept[i]:,.6g} net."
            if m != "ultimate" or kept[i] < 0:
                raise DataError(f"{said} Check which amounts are which, and their units.")
            self.notes.append(f"{said} The net should not be the larger: review the factors.")

    def through_treaties(self, m: str) -> None:
        """One table, which takes paid, reported or ultimate claims from gross to net."""
        title, gross = f"{m.capitalize()} claims", f"gross_{m}"
        before, self.exhibit = self.exhibit, self.exhibit.then(title, self.years)
        is_listed = not any(name.startswith("gross") for name in self.data)
        if not self._side("gross", m, gross, f"Gross {m}") and is_listed and self.has(f"claim_{m}"):
            self._from_claims(gross, f"Gross {m}", f"claim_{m}")
        left = gross
        if "kept" in self.stages:
            self._kept(m)
            left = self._name("kept", m)[0]
        if not self.has(left):
            if not self.has(gross):
                self.exhibit = before
            else:
                remedy = "net factors to ultimate, or " * (m == "ultimate")
                self.notes.append(
                    f"Nothing says how much of the {m} claims is ceded, so they have no net "
                    f"figure. Give {remedy}the ceded or net {m} claims, or the large claims' own."
                )
            return
        exhibit = self.exhibit
        if "shared" in self.stages:
            name, heading = self._name("shared", m)
            exhibit = exhibit.computed(name, heading, f"{left} * (1 - share)").slip(
                "shares swapped",
                "The quota share is the part that is ceded. The insurer keeps the rest.",
                **{name: f"{left} * share"},
            )
            left = name
        if (groups := self.groups) is not None:
            exhibit = exhibit.then(title, exhibit.columns["stop"].rows.labels, by="treaty")
            for name in dict.fromkeys([gross, left] if self.has(gross) else [left]):
                exhibit = exhibit.taken(
                    f"{name}_together",
                    exhibit.columns[name].heading,
                    name,
                    "over the treaty's years",
                    where=lambda to, of: groups[of.i] == to.i,
                )
            gross, left = f"{gross}_together", f"{left}_together"
        if "capped" in self.stages:
            name, heading = self._name("capped", m)
            exhibit = exhibit.computed(name, heading, f"{left} - {self.stop_loss.format(left)}")
            advice = "A stop-loss caps paid and reported claims as well as the ultimate."
            exhibit = exhibit.slip(f"{m} claims not capped", advice, **{name: left})
            stop, largest = exhibit.values("stop").max(), exhibit.values(left).max()
            if stop < largest / 100 or (m == "ultimate" and stop > 100 * largest > 0):
                raise DataError(
                    f"The stop-loss is {stop:,.6g}, and {m} claims reach {largest:,.6g}. "
                    "Give it as an amount, in the same units."
                )
            left = name
        if gross in exhibit.columns:
            exhibit = exhibit.computed(f"ceded_{m}", f"Ceded {m}", f"{gross} - {left}")
        self.exhibit = exhibit

    def reserves(self) -> Exhibit:
        """The last table: IBNR is ultimate less reported, and unpaid is ultimate less paid."""
        exhibit, suffix = self.exhibit, "" if self.groups is None else "_together"
        if not any(map(self.has, ("net_paid", "net_reported", "ultimate"))):
            raise DataError(" ".join(self.notes) or "Ceded claims need gross or net ones as well.")
        for side in ("gross", "net"):
            if self.has(f"{side}_paid", f"{side}_reported"):
                over = exhibit.values(f"{side}_paid") > exhibit.values(f"{side}_reported") * 1.001
                if over.any():
                    row = exhibit.columns[f"{side}_paid"].rows.named(int(over.argmax()))
                    raise DataError(
                        f"The {side} paid claims of {row} exceed the reported. Check both."
                    )
        kinds = [("reported", "ibnr", "IBNR", "ibnr"), ("paid", "unpaid", "unpaid", "reserve")]
        kinds = [kind for kind in kinds if self.has("ultimate", f"net_{kind[0]}")]
        if not kinds:
            return exhibit
        rows = exhibit.columns["ultimate"].rows
        exhibit = exhibit.then("Gross of reinsurance", rows.labels, by=rows.by)
        for m, key, words, _ in kinds:
            if self.has("gross_ultimate", f"gross_{m}"):
                formula = f"gross_ultimate{suffix} - gross_{m}{suffix}"
                exhibit = exhibit.computed(f"gross_{key}", f"Gross {words}", formula)
        exhibit = exhibit.then("Net of reinsurance", rows.labels, by=rows.by)
        for m, _, words, name in kinds:
            exhibit = exhibit.computed(name, f"Net {words}", f"ultimate - net_{m}", also=(words,))
        for m, key, words, name in kinds:
            if f"gross_{key}" in exhibit.columns:
                exhibit = exhibit.computed(
                    f"ceded_{key}", f"Ceded {words}", f"gross_{key} - {name}"
                )
                advice = f"Take net {m} claims from the net ultimate, and not gross ones."
                wrong = f"ultimate - gross_{m}{suffix}"
                exhibit = exhibit.slip("gross taken from net", advice, **{name: wrong})
        if len(kinds) == 2:
            advice = "IBNR is the ultimate less reported claims. Less paid claims, it is unpaid."
            exhibit = exhibit.slip("unpaid for IBNR", advice, ibnr="ultimate - net_paid")
        return exhibit
