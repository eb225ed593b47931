models:
  - name: int_seismic_rates
    description: One row for each bridge, with its rates under the model that ranks it, as it is and if retrofitted.
    config: {materialized: view}
  - name: int_annual_rates
    description: One row for each bridge and model, with the rates of its four damage states side by side.
  - name: int_study_rates
    description: One row for each bridge, archetype's model and damage state.
  - name: int_annual_loss
    description: The rows of bridge_annual_loss, without their ranks.
  - name: int_loss_sums
    description: Each state's rows of loss_totals, as exact sums.
  - name: int_priority
    description: The rows of bridge_priority, without their ranks, and with their reasons in parts.
  - name: int_ranks
    description: One row for each bridge, with all of its ranks. It is narrow, since a change in one state repeats it for all.
  - name: int_seismic_priority
    description: One row for each bridge, with its earthquake rates and reasons, and any archetype's rate beside them.
    config: {materialized: view}
  - name: int_flood_priority
    description: One row for each water crossing, with its yearly chance of flood damage and the reasons.
    config: {materialized: view}
