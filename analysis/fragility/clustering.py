"""Archetypes: k-prototypes with BIC (Zhang and others 2024, 2.2) and k-means with an elbow (Kamath 2018)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.cluster import vq

from analysis.arrays import Floats, Ints
from analysis.seeding import stream

type Labels = NDArray[np.str_]

MOST_FITTED_ROWS = 600  # k-prototypes is fitted to a sample
STARTS, FINAL_STARTS, MOST_ROUNDS = 10, 50, 100
BIC_COUNTS = range(2, 11)
ELBOW_COUNTS = range(1, 21)
EXPLAINED_SHARE = 0.9


@dataclass(frozen=True)
class Prototypes:
    """Cluster centres, with the scale and weight that define distance to them."""

    numbers: Floats
    categories: Labels
    scale: Floats
    gamma: float = 0.0

    def distances(self, numbers: Floats, categories: Labels) -> Floats:
        """Equation 2.2-a, rows by prototypes. An unknown number (NaN) takes no part."""
        squares, mismatches = np.zeros((2, len(self.numbers), len(numbers)))
        for values, centres, scale in zip(numbers.T, self.numbers.T, self.scale, strict=True):
            squares += np.fmax(((values - centres[:, None]) / scale) ** 2, 0)
        for labels, modes in zip(categories.T, self.categories.T, strict=True):
            for mode in np.unique(modes):
                mismatches[modes == mode] += labels != mode
        return (squares + self.gamma * mismatches).T


def no_categories(count: int) -> Labels:
    return np.empty((count, 0), dtype=str)


def spread(numbers: Floats) -> Floats:
    deviation = numbers.std(axis=0)
    return np.where(deviation > 0, deviation, 1.0)


def bic(squared_distances: Floats, members: Ints, dimension: int) -> float:
    """Equations 2.2-c and d, with nᵢ log nᵢ as the first term. Larger is better.

    A cluster's variance divides by nᵢ − K, so a split with a cluster that small has no BIC (NaN).
    """
    sizes, sums = np.bincount(members), np.bincount(members, squared_distances)
    total, clusters = len(members), len(sizes)
    if (sizes <= clusters).any() or (sums == 0).any():
        return np.nan
    log_variance = np.log(sums / (sizes - clusters))
    terms = sizes * (np.log(sizes / total) - dimension / 2 * np.log(2 * np.pi) - log_variance / 2)
    return float((terms - (sizes - clusters) / 2).sum() - clusters / 2 * np.log(total))


def _dense_and_unlike(marks: Floats, count: int) -> list[int]:
    """Cao and others (2009): rows whose categories are common, and unlike those of the rows before them."""
    density, chosen = marks @ marks.mean(axis=0), list[int]()
    while len(chosen) < count:
        mismatches = np.abs(marks - marks[chosen, None]).sum(axis=2).min(axis=0) if chosen else 1
        chosen.append(int((density * mismatches).argmax()))
    return chosen


def _k_prototypes(space: Prototypes, count: int, starts: int, seed: int) -> Prototypes:
    """Huang's (1998) alternation of nearest centres with means and modes, from every start at once.

    A start has Cao's categories and random numbers. A category is a column for each of its values.
    """
    scaled, random = space.numbers / space.scale, stream(seed, "k-prototypes", count)
    vocabularies = [np.unique(column) for column in space.categories.T]
    marks = [np.equal.outer(c, words) for c, words in zip(space.categories.T, vocabularies, strict=True)]
    rows = np.hstack([scaled, *marks])
    ends = np.cumsum([scaled.shape[1], *map(len, vocabularies)])
    weights = np.where(np.arange(ends[-1]) < ends[0], 1, space.gamma / 2)  # a mismatch differs in two columns

    def distances(centres: Floats) -> Floats:
        """By start, centre and row."""
        squares = (centres**2 @ weights)[..., None] - 2 * (centres * weights) @ rows.T + rows**2 @ weights
        return np.maximum(squares, 0)

    centres = np.tile(rows[_dense_and_unlike(rows[:, ends[0] :], count)], (starts, 1, 1))
    centres[..., : ends[0]] = random.normal(scaled.mean(axis=0), scaled.std(axis=0), (starts, count, ends[0]))
    for _ in range(MOST_ROUNDS):
        found = distances(centres)
        is_member = found.argmin(axis=1)[:, None] == np.arange(count)[:, None]
        sizes = is_member.sum(axis=2, keepdims=True)
        sums, *tallies = np.split(is_member.astype(float) @ rows, ends[:-1], axis=2)
        modes = (np.eye(tally.shape[2])[tally.argmax(axis=2)] for tally in tallies)
        farthest = rows[found.min(axis=1).argmax(axis=1), None]  # where an empty cluster starts again
        moved = np.where(sizes, np.concatenate([sums / np.maximum(sizes, 1), *modes], axis=2), farthest)
        if np.array_equal(moved, centres):
            break
        centres = moved
    numbers, *chosen = np.split(
        centres[distances(centres).min(axis=1).sum(axis=1).argmin()], ends[:-1], axis=1
    )
    categories = [words[mark.argmax(axis=1)] for words, mark in zip(vocabularies, chosen, strict=True)]
    return Prototypes(numbers * space.scale, np.column_stack(categories), space.scale, space.gamma)


def k_prototypes(
    numbers: Floats, categories: Labels, count: int | None, gamma: float, seed: int
) -> tuple[Prototypes, dict[int, float]]:
    """`count` clusters, or as many as have the best BIC, and each count's BIC. Few bridges give fewer."""
    sample = np.sort(stream(seed, "k-prototypes").permutation(len(numbers))[:MOST_FITTED_ROWS])
    space = Prototypes(numbers[sample], categories[sample], spread(numbers), gamma)
    distinct = len({(*n, *c) for n, c in zip(space.numbers.tolist(), space.categories.tolist(), strict=True)})
    chosen = count and min(count, distinct)
    fits, scores = {}, {}
    for k in sorted({min(k, distinct) for k in (*BIC_COUNTS, count or 2)}):
        fits[k] = _k_prototypes(space, k, FINAL_STARTS if chosen in (k, None) else STARTS, seed)
        distances = fits[k].distances(numbers, categories)
        scores[k] = bic(
            distances.min(axis=1), distances.argmin(axis=1), numbers.shape[1] + categories.shape[1]
        )
    return fits[chosen or max(scores, key=lambda k: np.nan_to_num(scores[k], nan=-np.inf))], scores


def _left_over(rows: Floats, centres: Floats) -> float:
    return float((vq.vq(rows, centres)[1] ** 2).sum())


def _k_means(rows: Floats, count: int, seed: int) -> Floats:
    """The best of several starts, each by k-means++."""
    random = stream(seed, "k-means", count)
    starts = (vq.kmeans2(rows, count, iter=1, minit="++", rng=random)[0] for _ in range(STARTS))
    return min((vq.kmeans(rows, start)[0] for start in starts), key=lambda found: _left_over(rows, found))


def k_means(numbers: Floats, count: int | None, seed: int) -> tuple[Prototypes, dict[int, float]]:
    """`count` clusters, or the fewest that explain 90% of the variance, and the share each count explains."""
    scale = spread(numbers)
    scaled, distinct = numbers / scale, len(np.unique(numbers, axis=0))
    total = ((scaled - scaled.mean(axis=0)) ** 2).sum()
    counts = sorted({min(k, distinct) for k in (*ELBOW_COUNTS, count or 1)})
    fits = {k: _k_means(scaled, k, seed) for k in counts}
    explained = {k: 1 - _left_over(scaled, fit) / total if distinct > 1 else 1.0 for k, fit in fits.items()}
    elbow = next((k for k, share in explained.items() if share >= EXPLAINED_SHARE), max(fits))
    centres = fits[min(count, distinct) if count else elbow]
    return Prototypes(centres * scale, no_categories(len(centres)), scale), explained
