import numpy as np
import polars as pl
import pyarrow.parquet as pq
import pytest
from scipy import stats
from support.cases import CASES
from support.streams import METRE_NORTH, SOUTH, WEST, geojson, line

from analysis.hydrology.peak_flows import RETURN_PERIODS_YEARS, completed, discharge_at, return_period_of
from analysis.hydrology.stream_names import agreement
from spanrisk.subjects.streams.flows import DISCHARGES, crossing_flows
from spanrisk.subjects.streams.matching import nearby_reaches
from spanrisk.subjects.streams.regions import Regions, equation_table
from warehouse.readers.document import Document
from warehouse.readers.files import documents, is_map_file
from warehouse.readers.streams.reaches import read_reaches
from warehouse.states import states

CFS, MI2 = 0.028316847, 2.58998811
REGIONS = Regions(equation_table())
BRIDGE = {
    "state": "VT",
    "longitude": WEST,
    "latitude": SOUTH,
    "feature_crossed": "MILL BROOK",
    "length_m": 10.0,
    "skew_deg": 0,
    "service_under_code": "5",
    "functional_class_code": "09",
}
BROOK = {"comid": 1, "gnis_name": "Mill Brook", "totdasqkm": 10 * MI2, "slope": 0.01}
RIVER = {"comid": 2, "gnis_name": "Winooski River", "totdasqkm": 1000.0}


def flows_of(bridges, *files):
    rows = [BRIDGE | {"bridge_id": f"{number:03}"} | bridge for number, bridge in enumerate(bridges)]
    crossings = pl.DataFrame(rows, schema_overrides={"longitude": pl.Float64, "length_m": pl.Float64})
    reaches = [(f"file {number}", read_reaches(file)) for number, file in enumerate(files)]
    return crossing_flows(crossings, nearby_reaches(crossings, reaches, 250)[0], REGIONS)


def flow_of(bridge, *reaches):
    files = (
        [geojson([row for row, _ in reaches], [line(north_m) for _, north_m in reaches])] if reaches else []
    )
    return flows_of([bridge], *files).row(0, named=True)


@pytest.mark.parametrize(
    ("crossed", "mapped", "verdict"),
    [
        ("WATER S BR HOOSIC RIVER", "South Branch Hoosic River", "same"),
        ("PETERS  BROOK", "Peters Brook", "same"),
        ("IS 83 SBR & JONES FALLS", "Jones Falls", "same"),
        ("NORTH BRANCH OF JONES FA", "North Branch Jones Falls", "same"),
        ("STONEY RUN", "Stony Run", "same"),
        ("SAW MILL CRK", "Sawmill Creek", "same"),
        ("WEST RIVER", "West River", "same"),
        ("WEST RIVER", "North River", "different"),
        ("N FK JOHN DAY R", "John Day River", "other_fork"),
        ("TRIB TO GWYNNS FALLS", "Gwynns Falls", "different"),
        ("BRANCH OF DEEP RUN", "Deep Run", "different"),
        ("WINOOSKI RIVER", "Winooski River Tributary", "different"),
        ("UNNAMED STREAM", None, "both_nameless"),
        ("LIGHT RAIL", "Gwynns Falls", "unknown"),
        (None, "Dog River", "unknown"),
    ],
)
def test_names(crossed, mapped, verdict):
    assert agreement(crossed, mapped) == verdict


def test_at_a_confluence_the_name_outweighs_the_distance():
    found = flow_of({}, (RIVER, 5), (BROOK, 60))
    assert (found["comid"], found["slope"], found["origin"]) == (1, 0.01, "derived")
    assert found["match_distance_m"] == pytest.approx(60, abs=0.1)


@pytest.mark.parametrize(("length_m", "comid"), [(8.0, 1), (110.0, 2)])
def test_with_no_names_the_size_decides(length_m, comid):
    nameless = [({"comid": 1, "totdasqkm": 5.0}, 20), ({"comid": 2, "totdasqkm": 1500.0}, -20)]
    assert (
        flow_of({"feature_crossed": "RIVER" * (comid == 2), "length_m": length_m}, *nameless)["comid"]
        == comid
    )


@pytest.mark.parametrize(
    ("bridge", "reach", "north_m", "status"),
    [
        ({}, RIVER, 10, "doubtful"),
        ({"feature_crossed": "TRIB TO MILL BROOK"}, BROOK, 30, "doubtful"),
        ({}, BROOK | {"gnis_name": None}, 200, "doubtful"),
        ({}, BROOK, 200, "matched"),
        ({}, BROOK, 400, "none"),
        ({"longitude": None}, BROOK, 0, "none"),
    ],
)
def test_a_doubtful_reach_gives_nothing(bridge, reach, north_m, status):
    found = flow_of(bridge, (reach, north_m))
    assert found["match"] == status
    if status != "matched":
        assert (found["comid"], found["slope"], found["origin"]) == (None, None, "assumed")


def test_the_order_of_sources():
    olson_100yr = 10**2.3502 * 10**0.807 * CFS
    by_area = flow_of({}, (BROOK, 0))
    assert (by_area["basis"], by_area["discharge_100yr_m3_s"]) == ("equations", pytest.approx(olson_100yr))
    assert by_area["ln_sigma"] == pytest.approx(0.233 * np.log(10))
    gauged = BROOK | {"q2_cfs": 400, "q100_cfs": 1200}
    by_reach = flow_of({}, (gauged, 0))
    assert (by_reach["basis"], by_reach["discharge_100yr_m3_s"]) == ("reach", pytest.approx(1200 * CFS))
    by_agency = flow_of({"discharge_100yr_m3_s": 50.0}, (gauged, 0))
    assert (by_agency["origin"], by_agency["discharge_100yr_m3_s"]) == ("agency", pytest.approx(50))
    # One flood takes the region's growth from there.
    assert by_agency["discharge_2yr_m3_s"] == pytest.approx(50 / olson_100yr * 10**1.721 * 10**0.854 * CFS)
    assert by_agency["ln_sigma"] < by_reach["ln_sigma"] < by_area["ln_sigma"] < flow_of({})["ln_sigma"]


def test_the_full_equations_serve_where_their_inputs_are_given():
    found = flow_of({"drainage_area_km2": 10 * MI2, "wetland_pct": 5.0, "precipitation_mm": 50 * 25.4})
    by_hand = 10 ** (-1.5952 + 0.796 - 0.0106 * 5) * 50**2.375 * CFS
    assert (found["area_origin"], found["discharge_100yr_m3_s"]) == ("agency", pytest.approx(by_hand))


def test_flows_that_fall_or_are_absurd_for_the_area_are_passed_over():
    assert flow_of({"discharge_10yr_m3_s": 50.0, "discharge_100yr_m3_s": 40.0})["basis"] == "inferred"
    assert flow_of({}, (BROOK | {"q2_cfs": 1, "q100_cfs": 4}, 0))["basis"] == "equations"
    assert flow_of({"drainage_area_km2": 2.0}, (BROOK, 0))["match"] == "doubtful"


def test_files_join_by_comid_and_the_later_wins():
    flows = geojson([{"feature_id": "1", "rf_10_0_17c": 700, "slope": 0.02}], [None])
    found = flows_of([{}], geojson([BROOK], [line()]), flows).row(0, named=True)
    assert [found[name] for name in ("drainage_area_km2", "slope", "discharge_10yr_m3_s")] == pytest.approx(
        [10 * MI2, 0.02, 700 * CFS]
    )


@pytest.mark.parametrize(
    "name",
    [
        "nhdplus-hr.gpkg",
        "lines-and-table",
        "multicurve.gpkg",
        "curved-lake-beside-flowlines.gpkg",
        "shapefile.zip",
    ],
)
def test_flowlines_as_they_are_published(name):
    bridge = {"latitude": 44.1, "feature_crossed": "ALDER RIVER", "length_m": 45.0}
    found = flows_of([bridge], *documents(CASES / "streams" / name, is_map_file))
    assert found.select("drainage_area_km2", "is_forecast").row(0) == (300, name != "nhdplus-hr.gpkg")


@pytest.mark.parametrize(
    ("fields", "is_forecast"),
    [
        ({}, True),
        ({"FLOWDIR": "With Digitized", "high_water_threshold": 80}, True),
        ({"comid": None}, False),
        ({"comid": 60000900000002}, False),
        ({"comid": 19020190000003, "high_water_threshold": 80}, True),  # NOAA's own ids in Alaska are long
        ({"FLOWDIR": "Uninitialized"}, False),
        ({"high_water_threshold": "0.0"}, False),
    ],
)
def test_which_reaches_noaa_can_list(fields, is_forecast):
    assert flow_of({}, (BROOK | fields, 0))["is_forecast"] is is_forecast


def test_a_side_channel_does_not_drain_the_rivers_basin():
    side = {"comid": 1, "Divergence": 2, "TotDASqKM": 200.0, "DivDASqKM": 2.0}
    brook = {"feature_crossed": "UNNAMED BROOK"}
    assert flow_of(brook, (side, 0))["drainage_area_km2"] == 2
    assert flow_of(brook, (side | {"Divergence": 0}, 0))["drainage_area_km2"] == 2  # farther down it
    for routed_km2 in (0, None):
        assert flow_of(brook, (side | {"DivDASqKM": routed_km2, "slope": 0.01}, 0))["basis"] == "inferred"
    braid = flow_of({"feature_crossed": "DOG RIVER", "length_m": 90.0}, (side | {"name": "Dog River"}, 0))
    assert braid["match"] == "doubtful"


def test_every_state_and_every_bridge_gets_a_rising_curve():
    lengths = (None, 0.0, 6.0, 30.0, 9000.0)
    bridges = [
        {"state": s, "length_m": m, "feature_crossed": None} for s in states()["state"] for m in lengths
    ]
    flows = flows_of(bridges)
    assert (np.diff(flows.select(DISCHARGES).to_numpy()) > 0).all()
    assert (flows["drainage_area_km2"] > 0).all()
    assert set(flows["origin"]) == {"assumed"}


def test_a_pinched_opening_takes_its_neighbours_flood():
    wide = [{"length_m": 30.0, "latitude": SOUTH + km * 1000 * METRE_NORTH} for km in (1, 2)]
    others = [bridge | {"feature_crossed": "COLD BROOK"} for bridge in wide]
    alone, among_others, pinched = (
        flows_of([{}, *near])["discharge_10yr_m3_s"][0] for near in ([], others, wide)
    )
    assert among_others == pytest.approx(alone)
    assert pinched > 1.5 * alone


def test_another_state_moves_no_flow_where_many_bridges_share_a_position():
    crowded = [{"latitude": SOUTH + n % 3 * 900 * METRE_NORTH, "length_m": 5.0 + n} for n in range(21)]
    others = [{"state": "NH", "longitude": WEST + n / 100} for n in range(200)]
    assert flows_of(crowded + others)[DISCHARGES].head(21).equals(flows_of(crowded)[DISCHARGES])


def test_a_lognormal_curve_is_extended_and_inverted_exactly():
    def exact(years):
        return stats.lognorm(0.5, scale=20).isf(1 / np.array(years, dtype=float))

    curve = completed(exact([[2, 5, 25, 50]]), (2, 5, 25, 50), np.ones((1, 5)))
    assert curve[0] == pytest.approx(exact(RETURN_PERIODS_YEARS))
    assert discharge_at(curve, 2000) == pytest.approx(exact([2000]))
    assert return_period_of(curve, exact([1.25])) == pytest.approx([1.25])


def test_noaas_100_year_flood_follows_from_its_smaller_ones(shared_data):
    years = (2, 5, 10, 25, 50, 100)
    table = pq.read_table(shared_data / "streams/nwm_flows.parquet", columns=[f"f{t}year" for t in years])
    flows = pl.DataFrame(table).cast(pl.Float64, strict=False).filter(pl.col("f2year") > 10).to_numpy()
    curves = completed(flows[:, :-1], years[:-1], np.ones((len(flows), 5)))
    assert np.quantile(abs(curves[:, 3] / flows[:, -1] - 1), 0.9) < 0.01


def test_the_patapsco_file_reads_whole(shared_data):
    path = shared_data / "streams/nhdplus_patapsco.gpkg"
    reaches = read_reaches(Document(path.name, path.read_bytes()))
    assert (len(reaches), reaches["comid"].n_unique()) == (707, 707)
    assert reaches["slope"].min() > 0.00001


def along(*bridges):
    """Each is some metres north of the first, on one river."""
    river = {"feature_crossed": "DOG RIVER", "length_m": 40.0}
    rows = [river | {"latitude": SOUTH + metres * METRE_NORTH} | bridge for metres, bridge in bridges]
    names = {name for row in rows for name in row} - set(BRIDGE)
    return flows_of([dict.fromkeys(names) | row for row in rows])


def test_twins_share_one_flow_whatever_their_lengths():
    for name in ("DOG RIVER", "UNNAMED BROOK"):
        twins = along((0, {"feature_crossed": name}), (30, {"feature_crossed": name, "length_m": 90.0}))
        assert twins.select(*DISCHARGES, "drainage_area_km2").n_unique() == 1


def test_the_agencys_flow_serves_the_twin_and_is_scaled_to_a_neighbour_by_area():
    given = {"discharge_100yr_m3_s": 300.0, "drainage_area_km2": 200.0}
    found = along(
        (0, given),
        (30, {}),
        (3000, {"drainage_area_km2": 300.0}),
        (40_000, {}),
        (60, {"feature_crossed": "MAD RIVER"}),
    )

    # Olson's exponent of the area is 0.807 in the 100-year flood.
    assert found["discharge_100yr_m3_s"][:3].to_list() == pytest.approx([300, 300, 300 * 1.5**0.807])
    assert found["basis"].to_list() == ["agency", "neighbour", "neighbour", "inferred", "inferred"]
    assert found["agency_flow_ratio"][3:].to_list() == [1, 1]


def test_a_great_river_has_its_gauged_area_and_its_tributary_does_not():
    at_portland = {"state": "OR", "longitude": -122.549, "latitude": 45.593, "length_m": 2270.0}
    names = ("COLUMBIA RIVER", "TRIB TO COLUMBIA RIVER", "COLUMBIA RIVER")
    found = flows_of(
        [at_portland | {"feature_crossed": name} for name in names[:2]]
        + [at_portland | {"feature_crossed": names[2], "length_m": 8.0, "latitude": 45.9}]
    )

    assert found["basis"].to_list() == ["gauge", "inferred", "inferred"]
    assert found["drainage_area_km2"][0] == pytest.approx(241_000 * MI2, rel=0.001)  # USGS 14144700


CAMBRIDGE = {"state": "MD", "longitude": -76.05, "latitude": 38.58, "length_m": 2640.0}
CAMDEN = {"state": "NJ", "longitude": -75.13, "latitude": 39.8, "length_m": 2000.0}


@pytest.mark.parametrize("place", [CAMBRIDGE, CAMBRIDGE | {"longitude": None}], ids=["placed", "unplaced"])
def test_a_long_bridge_over_an_estuary_is_not_given_a_great_river(place):
    found = flow_of(place | {"feature_crossed": "CHOPTANK RIVER"})

    # Maryland's equations on 4,000 km², which grow more slowly past 1,000 mi², at the top of their interval
    ten_year, hundred_year = (REGIONS.table.filter(state="MD", return_period_years=n) for n in (10, 100))
    cfs = 10 ** ten_year["intercept"][0] * 1000 ** ten_year["area"][0] * (4000 / MI2 / 1000) ** 0.55
    top = 10 ** (1.645 * hundred_year["standard_error_log10"][0])
    assert (found["drainage_area_km2"], found["area_origin"]) == (4000, "assumed")
    assert found["discharge_10yr_m3_s"] == pytest.approx(CFS * cfs * top)


@pytest.mark.parametrize(
    ("crossed", "area_km2"),
    [
        *((name, 2 * 6780 * MI2) for name in ("I-676 SB  I-95 & DEL RIV", "DEL. R  R.AVE CON NJ TR.")),
        ("COOPER RIVER  DELANCO ST", 4000),
    ],
)
def test_a_great_river_by_a_short_name_may_drain_twice_what_its_gauge_does(crossed, area_km2):
    """USGS 01463500, on the Delaware at Trenton, drains 6,780 mi²."""
    found = flow_of(CAMDEN | {"feature_crossed": crossed})
    assert found["drainage_area_km2"] == pytest.approx(area_km2, rel=0.001)


def test_the_owner_s_flood_is_not_bounded_by_the_gauges():
    found = flow_of(CAMBRIDGE | {"feature_crossed": "CHOPTANK RIVER", "discharge_100yr_m3_s": 9000.0})
    assert found["discharge_100yr_m3_s"] == pytest.approx(9000)
    assert found["drainage_area_km2"] > 4000


def test_two_channels_of_a_river_divide_its_flood():
    # I-205 crosses the Columbia on either side of Government Island.
    road = {"state": "OR", "longitude": -122.549, "latitude": 45.593, "functional_class_code": "11"}
    lengths_m = {
        "COLUMBIA RIVER": 3200.0,
        "COLUMBIA RIVER NO CHANN": 2266.0,
        "COLUMBIA R./SO. CHANNEL": 950.0,
    }
    found = flows_of([road | {"feature_crossed": name, "length_m": m} for name, m in lengths_m.items()])

    whole, north, south = found["discharge_10yr_m3_s"]
    assert south < north < whole == pytest.approx(north + south, rel=0.25)
    assert found["origin"].to_list() == ["derived", "assumed", "assumed"]


@pytest.mark.parametrize(
    ("crossed", "length_m"),
    [
        *((f"WILLAMETTE RIVER {part}", 57.0) for part in ("OVERFLO", "O/FLOW", "SLOUGH", "ARM", "BY-PASS")),
        ("WILLAMETTE R.  E.CHANNEL", 57.0),
        ("WILLAMETTE RIVER", 20.0),
    ],
)
def test_a_side_channel_beside_the_main_bridge_does_not_take_the_rivers_flood(crossed, length_m):
    at_salem = {
        "state": "OR",
        "longitude": -123.043,
        "latitude": 44.944,
        "feature_crossed": "WILLAMETTE RIVER",
    }
    river, side = flows_of(
        [at_salem | {"length_m": 600.0}, at_salem | {"feature_crossed": crossed, "length_m": length_m}]
    )["discharge_100yr_m3_s"]

    assert side < river / 4


def test_an_overflow_takes_the_flood_of_its_own_reach_and_not_of_the_rivers():
    overflow, reach = {"feature_crossed": "DOG RIVER OVERFLOW"}, {"comid": 1, "totdasqkm": 120.0}
    alone, by_river, by_own = (
        flow_of(overflow, *reaches)
        for reaches in ([], [(reach, 0)], [(reach | {"is_side_channel": "true"}, 0)])
    )

    assert (by_river["comid"], by_river["basis"], by_own["basis"]) == (1, "inferred", "equations")
    assert by_river["discharge_10yr_m3_s"] == pytest.approx(alone["discharge_10yr_m3_s"])


def test_an_area_that_the_twin_or_the_bridge_contradicts_is_named_and_used():
    areas = {0: 200.0, 30: 600.0, 50_000: 0.5, 100_000: 250.0}
    found = along(*((metres, {"drainage_area_km2": area}) for metres, area in areas.items()))

    assert found["drainage_area_km2"].to_list() == list(areas.values())
    twin, _, tiny, sound = found["contradiction"]
    assert ("beside it" in twin, "100-year flood" in tiny, sound) == (True, True, None)
