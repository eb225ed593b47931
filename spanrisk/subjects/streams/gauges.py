"""The drainage areas of the large rivers, which a bridge's length cannot tell, from USGS's gauges.

validation/stream_inference.py makes the table.
"""

import re
from functools import cache
from importlib.resources import files

import numpy as np
import polars as pl
from scipy.spatial.distance import cdist

from analysis.arrays import Floats
from analysis.hazard.spatial import on_sphere_km
from analysis.hydrology import stream_names
from analysis.hydrology.along_a_stream import nearest_source, places_km

UP_TO_THE_RIVER = re.compile(rf".+?\b({'|'.join(sorted(stream_names.RIVER_WORDS))})\b")
# All are judgement. The table has the gauges of 2,500 km² or more, and a river grows on its way to the sea.
UNGAUGED_KM2, BELOW_A_GAUGE = 4000.0, 2.0
CLOSE_KM, RIVER_KM_A_ROOT_AREA, LONGEST_REACH_KM = 10.0, 2.0, 400.0


def _river_key(text: str) -> str:
    """Without what follows the river's name, such as a channel of it or a railway. Empty for other water."""
    river = UP_TO_THE_RIVER.match(text.upper())
    if not river or stream_names.parse(text).is_minor:
        return ""
    is_a_fork = (
        set(re.findall("[A-Z]+", text.upper()[river.end() :].partition("(")[0])) & stream_names.FORK_WORDS
    )
    return stream_names.parse(text if is_a_fork else river.group()).key


def _river_keys(texts: pl.Series) -> pl.Series:
    return texts.replace_strict({text: _river_key(text) for text in texts.unique()}, return_dtype=pl.String)


@cache
def _gauges() -> pl.DataFrame:
    gauges = pl.read_csv(files("warehouse.data").joinpath("river_gauges.csv.gz").read_bytes())
    return gauges.with_columns(key=_river_keys(gauges["river"]))


def gauged_areas_km2(crossed: pl.Series, longitude: Floats, latitude: Floats) -> Floats:
    """That of the nearest gauge on a river of the same name, or NaN. `crossed` is item 6."""
    gauges = _gauges()
    numbers = {key: number for number, key in enumerate(sorted(set(gauges["key"]) - {""}))}
    own, theirs = (
        names.replace_strict(numbers, default=-1, return_dtype=pl.Int64).to_numpy()
        for names in (_river_keys(crossed), gauges["key"])
    )
    area_km2, *position = (
        gauges.select("drainage_area_km2", "longitude", "latitude").cast(pl.Float64).to_numpy().T
    )
    nearest = nearest_source(
        places_km(longitude, latitude, own), places_km(position[0], position[1], theirs), area_km2
    )
    return np.where(nearest < 0, np.nan, area_km2[nearest])


def largest_areas_km2(crossed: pl.Series, longitude: Floats, latitude: Floats) -> Floats:
    """The most that each crossing can drain, since a larger river would have a gauge.

    A gauge counts if it is close by, or if item 6 may name its river and it is not known to be out of reach.
    """
    gauges = _gauges().sort("drainage_area_km2", descending=True)
    area_km2, rivers = gauges["drainage_area_km2"].to_numpy(), gauges["river"].to_list()
    gauges_km = on_sphere_km(*gauges["longitude", "latitude"].to_numpy().T)
    reach_km = np.minimum(RIVER_KM_A_ROOT_AREA * np.sqrt(area_km2), LONGEST_REACH_KM)

    def largest_km2(text: str, place_km: Floats) -> float:
        distance_km = cdist([place_km], gauges_km)[0]
        for gauge in np.flatnonzero(~(distance_km > reach_km)):
            if distance_km[gauge] <= CLOSE_KM or stream_names.may_name(text, rivers[gauge]):
                return float(BELOW_A_GAUGE * area_km2[gauge])
        return UNGAUGED_KM2

    return np.array(list(map(largest_km2, crossed, on_sphere_km(longitude, latitude))))
