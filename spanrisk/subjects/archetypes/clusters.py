"""Groups bridges into archetypes: the papers' own, and clusters fitted to this inventory."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import polars as pl

from analysis.arrays import Bools, Floats
from analysis.fragility import clustering
from analysis.fragility.clustering import Prototypes
from spanrisk.pipeline.plots import Plot
from spanrisk.pipeline.settings import Sampling
from spanrisk.pipeline.step import Context, Output, columns, step
from spanrisk.pipeline.versions import hash_of
from spanrisk.subjects.archetype_tables import ARCH_SURVEYED, CENTRES, arches_with_surveys
from spanrisk.subjects.archetypes.settings import ArchClustering, FloodClustering

FLOOD_SIZES, FLOOD_KINDS = ["span_m", "length_m"], ["material", "structure_type"]
ARCH_SIZES = ["span_m", "width_m"]
# The report's distance: its γ, and the standard deviations of the 2022 Vermont bridges that it clustered.
# They are fixed so that a bridge's published archetype does not depend on which other bridges are loaded.
REPORT_GAMMA, REPORT_SCALE_M = 5.0, (16.0, 66.5)
NEAREST_ARCHES = 3

MEMBERS = Output(
    "archetype_members",
    "Each bridge's nearest archetype in each set, and an arch's next two.",
    columns(
        study=str, archetype_set=str, archetype=str, bridge_id=str, nearness=int, distance=float, kind=str
    ),
    is_kept=True,
)
SCORES = Output(
    "cluster_scores",
    "The BIC or explained variance of each number of clusters.",
    columns(study=str, cluster_count=int, criterion=str, score=float),
    is_kept=True,
    plot=Plot("line", "select cluster_count, score as bic, study from self where criterion = 'bic'"),
)

type Frames = tuple[pl.DataFrame, pl.DataFrame, pl.DataFrame]


@dataclass(frozen=True)
class Space:
    """The columns that a study clusters on."""

    study: str
    sizes: list[str]
    kinds: list[str]
    gamma: float = 0.0

    @property
    def kind(self) -> pl.Expr:
        return pl.concat_str([pl.lit(""), *self.kinds], separator="/")

    def arrays(self, rows: pl.DataFrame) -> tuple[Floats, clustering.Labels]:
        kinds = rows[self.kinds].to_numpy().astype(str) if self.kinds else clustering.no_categories(len(rows))
        return rows[self.sizes].cast(pl.Float64).to_numpy(), kinds

    def distances(self, bridges: pl.DataFrame, centres: pl.DataFrame, scale: Floats) -> Floats:
        return Prototypes(*self.arrays(centres), scale, self.gamma).distances(*self.arrays(bridges))

    def members(
        self,
        bridges: pl.DataFrame,
        centres: pl.DataFrame,
        distances: Floats,
        count: int,
        stays: Bools | bool = False,
    ) -> pl.DataFrame:
        """Each bridge's nearest few, after any that it `stays` with."""
        order = np.argsort(np.where(stays, -1, distances), axis=1, kind="stable")
        return pl.concat(
            bridges.select(
                "bridge_id",
                kind=self.kind,
                study=pl.lit(self.study),
                archetype_set=pl.lit(centres["archetype_set"][0]),
                archetype=centres["archetype"].gather(order[:, rank]),
                nearness=pl.lit(rank + 1),
                distance=distances[np.arange(len(order)), order[:, rank]],
            )
            for rank in range(min(count, len(centres)))
        )


def flood_names(centres: pl.DataFrame) -> list[str]:
    """From the type and the rank by span, so that a name survives a different start: steel_girder_2."""
    stems = [f"{material}_{kind}" for material, kind in centres[FLOOD_KINDS].iter_rows()]
    totals = Counter(stems)
    return [
        f"{stem}_{stems[: n + 1].count(stem)}" if totals[stem] > 1 else stem for n, stem in enumerate(stems)
    ]


def _fitted(
    context: Context,
    space: Space,
    bridges: pl.DataFrame,
    choice: object,
    fit: Callable[..., tuple[Prototypes, dict[int, float]]],
    nearest: int,
) -> Frames:
    """Clusters are fitted once. Later bridges join the nearest, and known bridges stay where they are."""
    key = hash_of([choice, space.gamma, context.facts])
    centres, earlier, scores = (
        context.kept(output).filter(study=space.study) for output in (CENTRES, MEMBERS, SCORES)
    )
    centres, earlier = centres.filter(fit_key=key), earlier.filter(archetype_set="fitted", nearness=1)
    complete = bridges.drop_nulls(space.sizes)
    if centres.is_empty() and complete.is_empty():
        return centres, earlier.clear(), scores.clear()
    if centres.is_empty():
        found, scored = fit(*space.arrays(complete))
        features = dict(zip(space.sizes + space.kinds, [*found.numbers.T, *found.categories.T], strict=True))
        centres = pl.DataFrame(features).sort(space.sizes)
        names = flood_names(centres) if space.kinds else [f"arch_{n + 1:02}" for n in range(len(centres))]
        labels = {
            "study": space.study,
            "archetype_set": "fitted",
            "fit_key": key,
            "scale": found.scale.tolist(),
        }
        centres = centres.with_columns(
            archetype=pl.Series(names), **{k: pl.lit(v) for k, v in labels.items()}
        )
        criterion = "bic" if space.kinds else "explained_variance"
        scores = pl.DataFrame(
            [(space.study, k, criterion, s) for k, s in scored.items()], SCORES.schema, orient="row"
        )
        earlier = earlier.clear()

    distances = space.distances(bridges, centres, centres["scale"][0].to_numpy())
    # A bridge that was replaced by another kind of structure is a new bridge.
    known = bridges.select("bridge_id", kind=space.kind).join(
        earlier.select("bridge_id", "kind", "archetype"), ["bridge_id", "kind"], "left", maintain_order="left"
    )
    stays = np.column_stack([known["archetype"].eq_missing(name) for name in centres["archetype"]])
    return centres, space.members(bridges, centres, distances, nearest, stays), scores


def _flood(context: Context) -> list[Frames]:
    settings = context.settings(FloodClustering)
    bridges = context.query(
        "select bridge_id, mean_span_m as span_m, length_m, material, structure_type "
        "from int_flood_crossings where is_in_flood_study order by bridge_id"
    )
    centres = context.query(
        "select 'flood' as study, 'published' as archetype_set, mean_span_m as span_m, * "
        "from published_flood_archetypes order by archetype"
    )
    space = Space("flood", FLOOD_SIZES, FLOOD_KINDS, REPORT_GAMMA)
    distances = space.distances(bridges, centres, np.array(REPORT_SCALE_M))
    # The culvert table is about overtopping and the others are about collapse, so neither can stand in.
    is_culvert, for_culverts = (
        (rows["structure_type"] == "culvert").to_numpy() for rows in (bridges, centres)
    )
    distances[is_culvert[:, None] != for_culverts] = np.inf
    count = settings.clusters if isinstance(settings.clusters, int) else None
    return [
        (centres, space.members(bridges, centres, distances, 1), pl.DataFrame()),
        _fitted(
            context,
            Space("flood", FLOOD_SIZES, FLOOD_KINDS, settings.gamma),
            bridges,
            settings.clusters,
            lambda sizes, kinds: clustering.k_prototypes(sizes, kinds, count, settings.gamma, context.seed),
            nearest=1,
        ),
    ]


def _arches(context: Context) -> list[Frames]:
    choice, bridges = context.settings(ArchClustering).clusters, arches_with_surveys(context)
    centres = context.query(
        "select 'arch' as study, 'published' as archetype_set, total_length_m as length_m, "
        "* replace (archetype::varchar as archetype) "
        "from published_arch_archetypes order by archetype::integer"
    )
    space = Space("arch", ARCH_SIZES + ARCH_SURVEYED, [])
    distances = space.distances(bridges, centres, clustering.spread(space.arrays(centres)[0]))
    count = choice if isinstance(choice, int) else None
    return [
        (centres, space.members(bridges, centres, distances, NEAREST_ARCHES), pl.DataFrame()),
        _fitted(
            context,
            Space("arch", ARCH_SIZES, []),
            bridges,
            choice,
            lambda sizes, _: clustering.k_means(sizes, count, context.seed),
            nearest=NEAREST_ARCHES,
        ),
    ]


def _girders(context: Context) -> Frames:
    """These archetypes are fixed, and a bridge belongs to one by the ranges in a seed."""
    labels = "'girder' as study, 'published' as archetype_set"
    centres = context.query(
        f"select {labels}, archetype, max_span_m as span_m, length_m, deck_width_m as width_m "
        "from girder_archetypes"
    )
    return centres, context.query(f"select {labels}, 1 as nearness, * from int_girders"), pl.DataFrame()


@step(
    CENTRES,
    MEMBERS,
    SCORES,
    reads=[
        "int_flood_crossings",
        "int_arches",
        "int_girders",
        "girder_archetypes",
        "int_site_matches",
        "published_flood_archetypes",
        "published_arch_archetypes",
    ],
    settings=[FloodClustering, ArchClustering, Sampling],
    facts=lambda build: build.inputs.clustering_round,
)
def archetypes(context: Context) -> list[pl.DataFrame]:
    parts = zip(*_flood(context), *_arches(context), _girders(context), strict=True)
    return [
        pl.concat([output.schema.to_frame(), *frames], how="diagonal_relaxed")
        for output, frames in zip((CENTRES, MEMBERS, SCORES), parts, strict=True)
    ]
