with

sums as (
    from {{ ref('int_loss_sums') }}
    union all by name
    select 'all' as grouped_by, hazard, sum(columns(* exclude (grouped_by, state, name, hazard))) as '\0'
    from {{ ref('int_loss_sums') }}
    where grouped_by = 'state'
    group by hazard
),

totals as (
    select
        grouped_by,
        state,
        name,
        hazard,
        bridge_count::bigint as bridge_count,
        left_out_count::bigint as left_out_count,
        replacement_cost_usd::double as replacement_cost_usd,
        repair / 1e6 as repair_usd,
        detour / 1e6 as detour_usd,
        own_variance / 1e4 as own_variance
    from sums
),

spreads as (
    select
        *,
        repair_usd + detour_usd as total_usd,
        {{ shared_ln_sigma() }} ** 2 + ln(1 + coalesce(own_variance / nullif(total_usd, 0) ** 2, 0)) as ln_variance
    from totals
)

select
    * exclude (own_variance, ln_variance),
    {{ lognormal_bound('total_usd', 'ln_variance', -1) }} as total_low_usd,
    {{ lognormal_bound('total_usd', 'ln_variance', 1) }} as total_high_usd,
    (select price_year from {{ source('tables', 'settings_costs') }}) as price_year
from spreads
