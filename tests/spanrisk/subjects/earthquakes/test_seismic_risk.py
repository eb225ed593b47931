"""From curves and soil to rates. On a hazard k₀·x^(−k) the exact rate is k₀·θ^(−k)·exp(k²β²/2)."""

import math
from types import SimpleNamespace

import duckdb
import numpy as np
import polars as pl
import pytest
from support.seismic import HWB17_G, HWB28_G, hazus_class, sites

from analysis.fragility import ground_failure, lognormal
from analysis.fragility.hazus import DAMAGE_STATES
from analysis.fragility.northridge import HAZUS_FACTORS, OWN_CURVE_FACTORS
from analysis.hazard import liquefaction
from analysis.hazard.hazard_curves import LogCurves
from analysis.hazard.regional_hazard import pga_ratio
from analysis.hazard.site_amplification import amplify
from spanrisk.subjects.earthquakes import risk, site_hazard
from spanrisk.subjects.earthquakes.settings import EarthquakeSettings
from warehouse.hazard_layers import OWN_SOIL, ROCK, HazardLayer

LEVELS_G = 0.0025 * 1.5 ** np.arange(20)
OWN_G = np.array([0.2, 0.3, 0.6, 0.9])
OWN = pl.DataFrame(
    {"bridge_id": "VT-1", "damage_state": DAMAGE_STATES, "intensity_measure": "SA(1.0)", "beta": 0.5}
    | {"median_g": OWN_G, "median_low_g": OWN_G / 2, "median_high_g": OWN_G * 1.5}
    | {"median_restrained_g": OWN_G * 1.2, "median_jacketed_g": np.nan, "sample_count": 64}
    | {"governing_component": "seat", "assumed_inputs": "seat_width_m"}
).fill_nan(None)


def exact(median_g, beta=0.6):
    return pytest.approx(1e-5 * median_g**-2 * math.exp(2 * beta**2), rel=1e-3)


def hazard(
    soil=ROCK, measure="SA1P0", kind="curves", axis=LEVELS_G, values=1e-5 * LEVELS_G**-2, longitude=-72.0
):
    table = pl.DataFrame([[longitude, 44.0, *values]], ["lon", "lat", *map(str, axis)], orient="row")
    return HazardLayer("made up", kind, measure, soil, tuple(axis), table)


@pytest.fixture
def run(monkeypatch):
    monkeypatch.setattr(site_hazard, "_refuse_unused_files", lambda *_: None)

    def tables(bridge=None, layer=None, own=None, model="bridge", vs30_m_s=760.0, **soil):
        layer = layer or hazard()
        for module in (risk, site_hazard):
            monkeypatch.setattr(
                module, "hazard_layers", lambda _, wanted: [layer] * (wanted == layer.measure)
            )
        given = {
            "site_soil": sites(agency_vs30_m_s=vs30_m_s, longitude=layer.table["lon"][0]).with_columns(
                **soil
            ),
            "bridge_curves": OWN.clear() if own is None else own,
        }
        given["int_hazus_classes"] = hazus_class() if bridge is None else bridge

        def query(sql):
            if sql == risk.CURRENT_CURVES:
                return given["bridge_curves"]
            with duckdb.connect() as database:
                for name, frame in given.items():
                    database.register(name, frame)
                return database.sql(sql).pl()

        context = SimpleNamespace(
            table=given.get, query=query, settings=lambda _: EarthquakeSettings(model=model)
        )
        given["site_hazard"] = site_hazard.site_hazard.outputs[0].conform(site_hazard.site_hazard(context))
        made = zip(risk.seismic_risk.outputs, risk.seismic_risk(context), strict=True)
        found = {output.name: output.conform(frame) for output, frame in made}
        rates = {
            row["model"]: row for row in pl.concat([found["hazus_rates"], found["bridge_rates"]]).to_dicts()
        }
        chosen = [row for row in rates.values() if row["is_chosen"]]
        assert found["scenario_inputs"]["seismic_model"].drop_nulls().to_list() == [
            row["model"] for row in chosen
        ]
        return SimpleNamespace(
            **rates, chosen=next(iter(chosen), None), site=found["site_rates"].row(0, named=True)
        )

    return tables


@pytest.mark.parametrize(
    ("model", "median_g", "beta"),
    [("bridge", 0.6, 0.5), ("hazus_adjusted", 0.45 * 1.15 * 1.25, 0.6), ("hazus", 0.45, 0.6)],
)
def test_the_setting_chooses_the_model_and_the_others_stand_beside_it(run, model, median_g, beta):
    found = run(hazus_class(counted_retrofit="full"), own=OWN, model=model)
    assert (found.chosen["model"], found.chosen["extensive_rate"]) == (model, exact(median_g, beta))
    assert (found.hazus["extensive_rate"], found.hazus["extensive_rate_high"]) == (exact(0.45), None)


def test_own_curves_carry_their_interval_treatments_and_governing_part(run):
    found = run(own=OWN).bridge
    parts = [
        found[f"extensive_{part}"] for part in ("rate_low", "rate_high", "rate_restrained", "rate_jacketed")
    ]
    doubt = 1.645 * math.hypot(0.2, 0.5 * math.log(OWN_CURVE_FACTORS[2]))  # it takes none of the calibration
    strong_g, weak_g = (
        0.6 * math.exp(side * math.hypot(doubt, math.log(own))) for side, own in ((1, 1.5), (-1, 2))
    )
    assert parts == [exact(strong_g, 0.5), exact(weak_g, 0.5), exact(0.72, 0.5), None]
    assert (found["extensive_governing_component"], found["assumed_inputs"]) == ("seat", "seat_width_m")


def test_a_bridge_falls_back_when_it_lacks_a_curve_or_the_agency_gives_its_class(run):
    assert run(own=OWN.head(3)).chosen["model"] == "hazus_adjusted"
    assert run(hazus_class(is_class_given=True), own=OWN).chosen["model"] == "hazus_adjusted"


def test_a_cautious_curve_replaces_a_strong_class(run):
    found = run(hazus_class(HWB28_G, HWB17_G, cautious_class="HWB12"))
    assert (found.chosen["extensive_rate"], found.hazus["extensive_rate"]) == (exact(0.45), exact(1.2))


def test_soil_amplifies_rock_alone_and_an_unknown_soil_has_an_interval(run):
    for longitude, factor in ((-112.0, (1000 / 760) ** -1.05), (-72.0, (790 / 760) ** -0.557)):
        assert run(layer=hazard(longitude=longitude), vs30_m_s=1000.0).hazus["slight_rate"] == exact(
            0.25 / factor
        )
    for soil in (OWN_SOIL, "D"):
        found = run(layer=hazard(soil), vs30_m_s=None).hazus
        assert (found["slight_rate"], found["assumed_inputs"]) == (exact(0.25), "")
    unknown, middling = run(vs30_m_s=None).hazus, run(vs30_m_s=360.0).hazus
    assert "a spread of soils" in unknown["assumed_inputs"]
    assert (
        unknown["slight_rate_low"]
        < middling["slight_rate"]
        < unknown["slight_rate"]
        < unknown["slight_rate_high"]
    )


def test_a_grid_s_soil_is_in_doubt_and_a_measured_one_is_not(run):
    """Between 360 m/s × exp(±0.3), the West's factor at 0.2 g has a log deviation of 0.208, by hand."""
    west = hazard(longitude=-112.0)
    measured, mapped = (
        run(layer=west, vs30_m_s=360.0, origin=pl.lit(origin)).hazus for origin in ("agency", "derived")
    )
    assert measured["slight_rate_high"] is None
    assert mapped["slight_rate_high"] / mapped["slight_rate_low"] == pytest.approx(
        math.exp(4 * 1.645 * 0.208), rel=0.15
    )


def test_an_unknown_soil_s_rate_is_near_the_mean_over_its_soils(run):
    middles_of_tenths = [0.126, 0.385, 0.674, 1.036, 1.645]
    each = [
        run(vs30_m_s=360 * math.exp(0.4 * side * z)).hazus["extensive_rate"]
        for z in middles_of_tenths
        for side in (-1, 1)
    ]
    assert run(vs30_m_s=None).hazus["extensive_rate"] == pytest.approx(np.mean(each), rel=0.3)


def test_a_map_alone_gives_a_marked_rate_whichever_soil_its_pga_is_for(run):
    rock = hazard(measure="PGA", kind="map", axis=[2475.0], values=[0.2])
    on_soil = hazard("Vs30 260 m/s", "PGA", "map", [2475.0], amplify("PGA", np.array([0.2]), 260.0, east=1))
    found = run(layer=rock, vs30_m_s=260.0).hazus
    assert found["derived_from"] == "a PGA map"
    assert "derived" in found["assumed_inputs"]
    assert found["slight_rate_high"] > 10 * found["slight_rate_low"] > 0
    assert run(layer=on_soil).hazus["slight_rate"] == pytest.approx(found["slight_rate"], rel=0.01)


def test_a_curve_of_zeros_is_named_as_such(run):
    found = run(layer=hazard(values=0 * LEVELS_G))
    assert (found.hazus["slight_rate"], found.site["has_empty_hazard"]) == (None, True)


def test_a_bridge_without_a_class_still_has_its_liquefaction(run):
    found = run(hazus_class().clear(), vs30_m_s=200.0)
    assert found.chosen is None
    assert found.site["liquefaction_rate"] > run(vs30_m_s=400.0).site["liquefaction_rate"] > 0


def test_the_calibration_and_cascadia_s_long_shaking_move_the_rank_s_rate_and_not_hazus_s(run):
    for longitude, left in ((-72.0, 1), (-123.5, 0.83)):
        found = run(hazus_class(california_likeness=1.0), hazard(longitude=longitude))
        assert found.chosen["complete_rate"] == exact(0.7 * HAZUS_FACTORS[3] * left)
        assert found.chosen["complete_rate_high"] == exact(
            0.7 * HAZUS_FACTORS[3] * left * math.exp(-1.645 * 0.2)
        )
        assert found.hazus["complete_rate"] == exact(0.7)


def test_liquefaction_adds_its_damage_where_the_shaking_has_spared_the_bridge(run):
    """Against a sum over 4,000 earthquakes, whose PGA has the ratio to Sa(1.0) that the product takes."""
    found, site = run(layer=hazard(OWN_SOIL), vs30_m_s=200.0).chosen, sites(agency_vs30_m_s=200.0)
    ground, ratio = liquefaction.Ground.of(site), pga_ratio("SA1P0", np.array([-72.0]), np.array([44.0]))
    few = liquefaction.over_the_years(ground, LogCurves.of(LEVELS_G, 1e-5 * LEVELS_G[None] ** -2), ratio)
    sa1_g = np.geomspace(0.01, 50, 4000)
    pga_g = sa1_g * few.pga_g[0, 0] / few.sa1_g[0, 0]
    liquefies = liquefaction.in_earthquake(ground, 94.67 * 1.2 * sa1_g, 1.1 * pga_g, 12)
    foundations = ground_failure.Foundations(ground.vs30_m_s, *np.array([[True], [True], [False]]))
    stands = 1 - lognormal.exceedance(sa1_g, 0.45, 0.6)
    added = -np.gradient(1e-5 * sa1_g**-2) @ (liquefies * foundations.exceedance(pga_g, 6.5)[:, 2] * stands)
    assert found["extensive_rate"] * found["extensive_liquefaction_share"] == pytest.approx(added, rel=0.1)
    assert found["extensive_rate"] * (1 - found["extensive_liquefaction_share"]) == exact(0.45)
