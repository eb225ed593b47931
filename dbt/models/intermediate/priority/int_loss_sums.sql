{{ config(tags='by_state') }}

{% set groups = ['district', 'county', 'owner', 'route', 'nhs'] %}

with

-- Sums are exact, in millionths of a dollar, so that they do not depend on the order of the rows.
losses as (
    select
        bridge_id,
        hazard,
        total_usd is not null as is_counted,
        if(is_counted, round(replacement_cost_usd)::bigint, null) as replacement_cost_usd,
        if(is_counted, (1e6 * repair_usd)::bigint, null) as repair,
        if(is_counted, (1e6 * counted_detour_usd)::bigint, null) as detour,
        (((repair + detour) / 1e4) ** 2 * (exp(ln_sigma ** 2 - {{ shared_ln_sigma() }} ** 2) - 1))::hugeint as own_variance
    from {{ ref('int_annual_loss') }}
),

with_both as (
    from losses
    union all
    select
        bridge_id, 'both', bool_and(is_counted), max(replacement_cost_usd), sum(repair)::bigint, sum(detour)::bigint,
        sum(own_variance)
    from losses
    group by bridge_id
)

select
    case
        {%- for group in groups %}
        when grouping({{ group }}) = 0 then '{{ group }}'
        {%- endfor %}
        else 'state'
    end as grouped_by,
    state,
    coalesce({{ groups | join(', ') }}, if(grouped_by = 'state', state, null)) as name,
    hazard,
    count(*) as bridge_count,
    count(*) filter (not is_counted) as left_out_count,
    sum(replacement_cost_usd) as replacement_cost_usd,
    sum(repair) as repair,
    sum(detour) as detour,
    sum(own_variance) as own_variance
from with_both
inner join (
    select bridge_id, state, district, county, owner, route, case when is_nhs then 'on' when not is_nhs then 'off' end as nhs
    from {{ ref('bridges') }}
) using (bridge_id)
group by hazard, state, grouping sets (() {%- for group in groups %}, ({{ group }}){% endfor %})
