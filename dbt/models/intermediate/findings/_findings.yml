sources:
  - name: tables
    tables:
      - name: dated_findings
      - name: findings_problems
      - name: scenario_scores
      - name: flood_lessons
      - name: scenario_records

models:
  - name: int_scenario_floods
    description: One row for each recorded flood and each water crossing, with the chances that its inspection list gave.
  - name: int_flood_risk
    description: Each crossing's yearly chances once its own findings are taken in, and those that its closing level goes by.
