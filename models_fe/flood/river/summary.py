"""A crossing's results, from its weighted sites."""

import itertools

import numpy as np
from scipy.special import ndtr

from analysis.arrays import Floats
from analysis.intervals import Z_90
from models_fe.flood.frame.method import MODES
from models_fe.flood.river import embankment, ladder, surveys, weighted
from models_fe.flood.river.posterior import LEAST_RATE, YEARLY, Posterior, armour_lost, as_armoured, weigh
from models_fe.flood.river.records import ALL_MODES
from models_fe.flood.river.response import DEBRIS_CHANCES, Response
from models_fe.flood.river.sites import FOOTING, ROCK, Sites

INTERVAL = (0.05, 0.95)
LEVEL_SCORE_SD = 0.15  # judgement: floods of one flow do not all reach one level
LEVEL_POWERS = (0.0, 0.25, 0.5, 1.0)
LEAST_LEVEL_SHARE = 0.5  # of the effective sites, that weighting by a level's chance must leave

type Results = dict[str, Floats]


def _yearly(chances: Floats) -> Floats:
    return np.einsum("df,dfs->s", YEARLY[..., 0], chances) + LEAST_RATE


def _interval(name: str, values: Floats, weights: Floats, ends: list[Floats] | None = None) -> Results:
    """The mean, and the range of the sites, widened where need be to hold the mean's own sampling error."""
    p, error = weighted.mean(values, weights), Z_90 * weighted.standard_error(values, weights)
    low, high = ends or weighted.quantiles(values, weights, *INTERVAL)
    return {
        name: p,
        f"{name}_low": np.minimum(low, p),
        f"{name}_high": np.minimum(np.maximum(high, p + error), 1),
    }


def _annual(posterior: Posterior, rates: Floats) -> Results:
    weights = posterior.weights
    joint = (posterior.node_weights * weights.ravel()).T.reshape(len(weights), -1)
    ends = weighted.quantiles(posterior.node_rates.T.ravel(), joint, *INTERVAL)
    return _interval("p_failure_annual", rates, weights, ends)


def _alternatives(
    sites: Sites, response: Response, posterior: Posterior, bare: Floats, rates: Floats
) -> Results:
    """The yearly chance with one input changed. The sites and their weights stay, as the past does."""
    weights, kind, first = posterior.weights, response.foundations.kind, np.s_[:: sites.count]
    is_culvert, given = response.levels is None, sites.known["foundation_kind"][first]
    lost = posterior.armour_lost
    left = as_armoured(sites, lost)
    treated = weighted.mean(_yearly(left * posterior.chance(response.treated_margins)), weights)
    p_shallow, p_deep = (
        weighted.mean(1.0 * (kind == FOOTING), weights),
        weighted.mean(1.0 * (kind != FOOTING), weights),
    )
    if_shallow = weighted.mean(rates * (kind == FOOTING), weights) / np.maximum(p_shallow, 1e-300)
    if_deep = weighted.mean(rates * (kind != FOOTING), weights) / np.maximum(p_deep, 1e-300)
    can_survey = np.isnan(given) & (not is_culvert) & (np.minimum(p_shallow, p_deep) > 1e-200)
    can_armour = (given != ROCK) & ~sites.known["is_armoured"][first]
    return {
        "p_failure_annual_riprap": np.where(can_armour, weighted.mean(_yearly(lost * bare), weights), np.nan),
        "p_failure_annual_underpinned": np.where((given != ROCK) & (not is_culvert), treated, np.nan),
        "p_failure_annual_larger_culvert": np.where(is_culvert, treated, np.nan),
        "p_failure_annual_raised_road": weighted.mean(
            _yearly(left * posterior.chance(response.raised.margins)), weights
        ),
        "p_failure_annual_if_shallow": np.where(can_survey, if_shallow, np.nan),
        "p_failure_annual_if_deep": np.where(can_survey, if_deep, np.nan),
        "p_shallow": np.where(is_culvert, np.nan, np.minimum(p_shallow, 1)),
    }


def _overtopping(name: str, scores: Floats, weights: Floats) -> Results:
    """In each flood, and in a year. Only a culvert's scores depend on debris."""
    shown = ladder.REPORTED
    topped = ndtr((ladder.SCORES[shown, None] - scores[:, None]) / LEVEL_SCORE_SD)
    by_flood = topped[0] if len(scores) == 1 else np.einsum("df,dfs->fs", DEBRIS_CHANCES[:, shown], topped)
    clear, *blocked = ndtr(-scores / np.hypot(1, LEVEL_SCORE_SD))
    yearly = clear
    for score, chance, odds in zip(scores[1:], blocked, DEBRIS_CHANCES[1:], strict=False):
        yearly = yearly + np.interp(score, ladder.SCORES, odds) * (chance - clear)
    return {
        name: np.minimum(weighted.mean(by_flood, weights), 1),
        f"{name}_annual": weighted.mean(yearly, weights),
    }


def _road(sites: Sites, response: Response, posterior: Posterior) -> Results:
    overflow, weights = response.overflow, posterior.weights
    lost = armour_lost(response, response.fill_margins, response.velocity_m_s)
    treated = embankment.washouts(sites, response, lost)
    washout = treated.pop("as_is")
    overflows = {"raised_road": response.raised.overflow, "larger_culvert": response.larger_overflow}
    return {
        **{
            f"p_washout_annual_{name}": (p * ladder.YEARLY_WEIGHTS).sum(axis=1) for name, p in treated.items()
        },
        **{
            f"p_overtopping_annual_{name}": _overtopping("p", changed.road_scores, weights)["p_annual"]
            for name, changed in overflows.items()
            if changed
        },
        **_overtopping("p_overtopping", overflow.road_scores, weights),
        **_overtopping("p_deck_overtopping", overflow.deck_scores, weights),
        "p_washout": washout[:, ladder.REPORTED],
        "p_washout_annual": (washout * ladder.YEARLY_WEIGHTS).sum(axis=1),
        "road_height_m": weighted.median(overflow.road_m, weights),
    }


def _by_flood(sites: Sites, response: Response, posterior: Posterior, chances: Floats) -> Results:
    weights, shown = posterior.weights, ladder.REPORTED
    erodible = weights * weighted.grouped(np.where(response.foundations.kind == ROCK, 1e-12, 1), weights)
    by_flood = np.einsum("df,dfs->fs", DEBRIS_CHANCES, chances)
    return {
        **_interval("p_failure", np.minimum(by_flood[shown], 1), weights),
        "discharge_m3_s": sites.known["flows_m3_s"][shown, :: sites.count].T,
        "water_above_low_chord_m": weighted.median(response.level_m[shown] - response.height_m, weights),
        "scour_depth_m": weighted.median(
            posterior.scour_factor * response.scour_m[shown], erodible / erodible.sum(axis=1, keepdims=True)
        ),
        "velocity_m_s": weighted.median(response.velocity_m_s[shown], weights),
        "rate_by_flood": ladder.YEARLY_WEIGHTS * weighted.mean(by_flood, weights),
    }


def level_weights(scores: Floats, posterior: Posterior) -> Floats:
    """Water at a level favours the sites that reach it most often. Tempered, if few would then count."""
    reach = weighted.grouped(ndtr(-scores), posterior.weights)

    def tempered(power: Floats | float) -> Floats:
        weights = posterior.weights * reach**power
        return weights / weights.sum(axis=-1, keepdims=True)

    # The power at which their worth falls to the least, along straight lines, so that it has no steps.
    power, before = np.zeros(reach.shape[:-1]), np.ones(reach.shape[:-1])
    for lower, upper in itertools.pairwise(LEVEL_POWERS):
        weights = tempered(upper)
        worth = np.minimum(1 / np.vecdot(weights, weights) / posterior.effective_count, before)
        power += (upper - lower) * np.clip((before - LEAST_LEVEL_SHARE) / (before - worth + 1e-9), 0, 1)
        before = worth
    return tempered(power[..., None])


def _table(sites: Sites, response: Response, posterior: Posterior) -> Results:
    """By debris size and water level. Of the frame's five modes, only the first to come counts."""
    levels = response.levels
    assert levels
    weights = level_weights(levels.scores, posterior)
    chances, undermined = (
        posterior.chance(margins) * as_armoured(sites, armour_lost(response, margins, levels.velocity_m_s))
        for margins in (levels.margins, levels.undermining_margins)
    )
    own = {
        "deck_unseating": levels.is_unseated.astype(float),
        "undermining": np.broadcast_to(undermined, chances.shape),
    }
    by_mode = [own[mode] if mode in own else chances * (levels.modes == n) for n, mode in enumerate(MODES)]
    p, error = weighted.mean(chances, weights), weighted.standard_error(chances, weights)
    counts = (1 / np.vecdot(weights, weights)).T[:, None]
    return {
        "table_any_mode": np.minimum(p, 1),
        "table_by_mode": np.minimum(
            np.stack([weighted.mean(values, weights) for values in by_mode], axis=1), 1
        ),
        # As many plain trials as would be as precise, but no more than a site's nodes can stand for
        "table_effective_count": np.clip(p * (1 - p) / np.maximum(error**2, 1e-30), counts, 4 * counts),
        "table_above_low_chord_m": np.stack(
            [weighted.median(above_m, posterior.weights) for above_m in levels.above_low_chord_m], axis=1
        ),
    }


def summarise(sites: Sites, flood_model: str, response: Response, reserve: float) -> Results:
    posterior = weigh(sites, response, reserve)
    weights, bare = posterior.weights, posterior.chance(response.margins)
    chances = bare * as_armoured(sites, posterior.armour_lost)
    rates = _yearly(chances)
    crossing = np.arange(len(rates)) // sites.count * len(ALL_MODES)
    by_mode = np.bincount(
        (crossing + response.modes).ravel(),
        (YEARLY * weights.ravel() * chances).ravel(),
        len(weights) * len(ALL_MODES),
    )
    results = {
        **_annual(posterior, rates),
        **_alternatives(sites, response, posterior, bare, rates),
        **_by_flood(sites, response, posterior, chances),
        **_road(sites, response, posterior),
        "rate_by_mode": by_mode.reshape(len(weights), -1),
        "opening_height_m": weighted.median(response.height_m, weights),
        "foundation_depth_m": weighted.median(response.foundations.depth_m, weights)
        if response.levels
        else np.full(len(weights), np.nan),
        "channel_slope": weighted.median(response.river.slope, weights),
        "sample_count": np.full(len(weights), sites.count),
        "effective_sample_count": posterior.effective_count,
    }
    results["swings"] = surveys.swings(sites, flood_model, response.foundations.kind, rates, weights, results)
    return results | (_table(sites, response, posterior) if response.levels else {})
