format: 1
company: Netgross Re
current_year: 2026
sst_currency: EUR
expected_result: 6.0
simulation: {years: 500000, seed: 1}
ie1:
  basis: netgross
  segments:
    property: {aep_segment: property, threshold: 2.5}
ie2: {threshold: 5, alpha_initial: 1.5, alpha_tail: 2.5}
retrocession:
  - {name: risk XL, kind: xol, segments: [property], attachment: 6, cover: 14, share: 0.7}
  - {name: stop loss, kind: stop_loss, segments: [property], attachment: 85, cover: 20}
