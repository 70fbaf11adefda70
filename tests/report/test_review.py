"""Levels, targets, members, devices and prices, as the summary, the page and the tables show them."""

import csv
import io

import pytest
from report.studies import LEVELS
from report.test_figures import line
from report.test_page import labels, section, words

from fsopensees.findings.pricing import OtherDesign
from fsopensees.findings.schema import Hinge
from fsopensees.report import assumptions, devices, forces, owner, page_tables, prices, verdict, yielding
from fsopensees.report.figures import figure
from fsopensees.report.tables import table
from fsopensees.storage.review_tables import review_files


@pytest.fixture
def found(findings):
    return findings("review")


def said(findings, label):
    return [text for own, text in verdict.details(findings) if own == label]


def changed(findings, **parts):
    return findings.model_copy(update=parts)


def test_the_verdict_says_which_level_governs_and_what_each_is_held_to(found):
    often, rare = said(found, "Level")
    assert often.startswith(f'"{LEVELS[0]}": largest ratio {found.levels[0].max_ratio:.3f}')
    assert often.endswith(
        "records × 1, mean drifts within 0.67% of the story's height (0.0200 m), with failures"
    )
    assert rare.startswith(f'"{LEVELS[1]}" governs: largest ratio {found.max_ratio:.3f}, NOT met')
    assert rare.endswith(
        "records × 2, drifts within 0.50% of the story's height (0.0150 m), every damper intact"
    )
    assert LEVELS[0] in said(found, "Worst record")[0]


def test_a_peak_is_taken_against_the_limit_of_its_own_level(found):
    """The history that is stored is that of the governing drift, so it has that drift's peak."""
    drifts = table(found, "drifts")
    top = drifts.loc[drifts["ratio"].idxmax()]
    assert (top["level"], top["limit"]) == (LEVELS[1], 0.015)
    assert top["peak"] == pytest.approx(max(map(abs, found.trace.engine)), rel=1e-5)
    assert line(figure(found, "history").axes[0], "Limit").get_ydata()[0] == 0.015


def test_the_peak_at_a_members_limit_is_that_members_force(found):
    member, limits = next(m for m in found.members if m.element == 11), table(found, "limits")
    assert any(response.origin for response in found.responses)
    rows = {row[1].split(",")[0]: row for row in page_tables.responses(found, "member").rows}
    assert list(rows) == ["compression", "tension", "moment"]
    for kind, row in rows.items():
        peaks = limits["peak"][limits.index.get_level_values("kind") == kind]
        assert peaks.max() == pytest.approx(getattr(member, kind), rel=1e-6)
        assert float(row[4].replace(",", "")) == pytest.approx(getattr(member, kind), rel=5e-3)
    assert "1 member moment within 400" in said(found, "Limits")[0]


def test_the_target_is_drawn_with_its_range_and_each_factor_is_listed(found, pages):
    axes = figure(found, "target").axes[0]
    assert list(line(axes, "Mean").get_ydata()) == list(found.scaling.mean)
    assert line(axes, "90.0%").get_ydata() == pytest.approx([0.9 * value for value in found.scaling.target])
    band = axes.patches[0]
    periods = band.get_patch_transform().transform(band.get_path().vertices)[:, 0]
    assert (periods.min(), periods.max()) == pytest.approx((0.2, 0.6))
    for name, factor in found.scaling.factors.items():
        assert f"{name} {factor:.4g}" in section(pages("review"), "Spectra")
    assert "at least 90.0% of site.csv from 0.200 to 0.600 s" in said(found, "Target")[0]
    short = found.scaling.model_copy(update={"least_share": 0.6, "fit": False})
    assert "reaches only 60.0%" in said(changed(found, scaling=short), "Target")[0]


def test_the_makers_table_is_that_of_the_csv_file(found):
    stored = list(csv.DictReader(io.StringIO(review_files(found)["devices.csv"].decode("utf-8-sig"))))
    shown, frame = devices.duties(found), table(found, "devices")
    for column, name in zip(shown.columns[2:], devices.PEAKS, strict=True):
        values = {(row["name"], row["level"]): row for row in stored}
        for place, cell, mark in zip(
            (row[:2] for row in shown.rows), column.cells, column.marks, strict=True
        ):
            assert frame.loc[place, name] == pytest.approx(float(values[place][name]))
            assert float(cell) == pytest.approx(float(values[place][name]), rel=0.02)
            case = shown.key[mark - 1].removeprefix("with ")
            assert f'{case}, level "{place[1]}"' == values[place][f"{name}_case"]
    assert devices.coefficients(found).rows[0][:5] == ("south, north", "2", "600.0", "0.6000", "3.426")


def test_a_rise_new_tension_and_unchecked_columns_are_named(found):
    assert "rises" not in said(found, "Members")[0]
    last, top = min(found.members, key=lambda m: m.compression), max(m.compression for m in found.members)
    worse = last.model_copy(update={"bare": dict.fromkeys(last.bare, 0.0), "checked": False, "couple": True})
    found = changed(found, members=[worse if member is last else member for member in found.members])
    text = said(found, "Members")[0]
    assert text.startswith(f"compression reaches {top:.0f} kN")
    assert f"rises most to {last.compression:.0f} kN in element {last.element} (0 without dampers)" in text
    assert f"NEW tension in 1 member, up to {last.tension:.0f} kN in element {last.element}" in text
    assert ("Members", text) in owner.facts(found)
    assert forces.members(found).rows[-1][-1] == "not checked, new tension, couple"
    assert any(f"axial force in elements {last.element}" in item for item in assumptions.not_checked(found))


def test_a_long_list_of_members_keeps_the_limited_the_raised_and_the_pulled(found):
    plain = found.members[0].model_copy(update={"limits": {}})
    many = [plain.model_copy(update={"element": k, "compression": 5e3 + k, "bare": None}) for k in range(100)]
    rare = [{"limits": {"shear": 1}}, {"tension": 9e3}, {"bare": dict.fromkeys(plain.bare, 0)}]
    many += [plain.model_copy(update={"element": 900 + k, **change}) for k, change in enumerate(rare)]
    shown = [member.element for member in forces.leading(changed(found, members=many))]
    assert len(shown) == 20
    assert {99, 900, 901, 902} <= set(shown)


def test_what_is_now_checked_leaves_the_list_of_what_is_not(findings, found):
    before, after = (" ".join(assumptions.not_checked(f)) for f in (findings("options"), found))
    assert "Accidental torsion" in before
    assert "Accidental torsion" not in after
    assert f'failure of any damper at level "{LEVELS[1]}"' in after
    assert "Compliance with any building code" in after


def test_where_the_frame_yields_each_force_has_its_source(findings):
    done = findings("nonlinear").validation
    text = said(findings("nonlinear"), "Forces")[0]
    assert f"from OpenSees, which ran {done.cases} of {done.total_cases} cases; without them, from" in text
    assert not said(findings("review"), "Forces")


def test_a_history_that_does_not_finish_has_no_ductility_and_no_forces(findings):
    found = findings("nonlinear")
    hinge = Hinge(element=1, action="moment", point=(0, 0), ductility=32925.2)
    bare = changed(found.yielding.bare, ratio=None, hinges=(hinge,))
    found = changed(
        found, yielding=changed(found.yielding, bare=bare), review=changed(found.review, bare_cases=0)
    )
    assert said(found, "Yielding")[0].endswith(
        "without them a history does not finish, so the frame may collapse"
    )
    assert said(found, "Forces")[0].endswith("without them, no history finished")
    assert yielding.histories(found).rows[0][-1] == "did not finish"


def test_the_price_has_its_parts_and_says_when_the_largest_class_binds(findings, found):
    assert not (found.passed or prices.bill(found) or said(found, "Price"))
    found = changed(found, feasible=True)
    rows = dict(prices.bill(found).rows)
    assert (rows["Fitting 3 locations"], rows["Testing 2 sizes"]) == ("60,000", "30,000")
    assert next(owner.key_numbers(found)) == (rows["Total"], "price of the dampers")
    assert not said(found, "Force class")
    binding = found.bill.model_copy(update={"binding": (1,)})
    assert said(changed(found, bill=binding), "Force class")[0].endswith('1,000 kN, binds at "north"')
    used = changed(found, search=findings("infeasible").search)
    assert not said(used, "Force class")
    over = changed(found, bill=binding.model_copy(update={"over": (1,)}), price=None, max_ratio=0.9)
    assert verdict.headline(over) == "Limits NOT met: a device's force is over the largest force class."
    assert said(over, "Price")[0].startswith("none")


def test_other_designs_stand_beside_ours_or_cannot_meet_the_limits(found):
    def rival(name, times, ratio):
        c = tuple(times * value for value in found.design.c)
        return OtherDesign(name=name, c=c, total=sum(c), max_ratio=ratio, price=times * found.price)

    others = [rival("uniform", 1.5, 1.0), rival("by shear", 3, 1.2), rival(prices.UNLIMITED, 0.8, 1.0)]
    found = changed(found, rivals=others, feasible=True)
    assert [row[4] for row in prices.other_designs(found).rows] == [
        "",
        "+50.0%",
        "cannot meet the limits",
        "-20.0%",
    ]
    assert said(found, "Other design")[0].startswith("uniform: needs 2,175.0 kN·s/m and costs")
    assert said(found, "Other design")[1] == "by shear: cannot meet the limits; its best reaches 1.200"
    assert said(found, "Member limits")[0].startswith(f"they cost {0.2 * found.price:,.0f}; without them")
    assert "%" not in " ".join(said(changed(found, feasible=False), "Other design"))


def test_the_opening_page_has_what_an_owner_needs_and_names_stay_text(found, pages):
    opening = pages("review").split("</header>")[0]
    wanted = [
        verdict.headline(found),
        "Do not order",
        *assumptions.not_checked(found),
    ]
    assert [text for text in wanted if text not in words(opening)] == []
    assert '<figure id="building">' in opening
    assert f"{found.price:,.0f}" not in words(opening)  # it fails
    assert "<i>" not in pages("review")
    assert {f'Level "{name}"' for name in LEVELS} <= set(labels(pages("review"), "levels"))
