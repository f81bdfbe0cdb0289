# An invented start-up without large losses; see README.md. Amounts are in CHF million.
format: 1
company: Start-up Re
current_year: 2026
sst_currency: CHF
expected_result: {value: 2.5, rationale: "Business plan 2026, discounted, after all costs."}
result: {cost_ratio: 0.17}
simulation: {years: 1000000, seed: 1}
gate: {rule_set: 2}
attritional: {years: accident}

ie1:
  basis: gross
  observation_period: [2022, 2025]
  segments:
    fire:
      aep_segment: property
      threshold: 2.0
      alpha_initial: 0.8
      alpha_tail: 2.2
      rationale: The market's tail alpha. Its initial alpha of 1.3 would make PR2 far too rare.
    motor:
      aep_segment: casualty
      threshold: 2.0
      alpha_initial: 1.5
      alpha_tail: 2.5
      rationale: Market alphas, as there are no losses to fit.

ie2:
  threshold: 2.0
  alpha_initial: 1.2
  alpha_tail: 2.8
  rationale: Set against the exceedance curve of the scenarios.

scenarios:
  inflation:
    whole: true
    expense_share: {value: 0.05, rationale: Claims handling that the losses do not include.}

challengers:
  selected:
    value: [loss_free_segments, layer_rating]
    rationale: The company has had no large loss, so §6.7.1 does not apply.
  amending_function: max2
  lag_factors: [0.7, 0.9]
  claim_cvs: {property: 3.0}
  calibration:
    priors:
      fire: {alpha_initial: 1.3, alpha_tail: 2.2}
      motor: {frequency: 0.3, alpha_initial: 1.5, alpha_tail: 2.5}
    rationale: From the pricing model. The fire programmes imply their own frequency.

retrocession:
  - name: fire XL
    kind: xol
    segments: [fire]
    attachment: 4
    cover: 16
    premium: 1.2
    reinstatements: [1.0]
  - name: motor QS
    kind: quota_share
    segments: [casualty]
    share: 0.3

mvm:
  urr:
    best_estimate: 6.0
    earning_pattern: [1.0]
  credit_risk: {capital: 0.3}
