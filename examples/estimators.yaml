# Compares the estimators on the paper's 147 points: what they cost, how far they
# are from the exact Hessian, and how often their verdicts are wrong.
#
#   nesalab run examples/estimators.yaml --out results/estimators

seed: 1

experiments:
  - name: checked
    problems: [paper]
    newton: [0, 1, 2]
    noise: [0, 1e-8, 1e-5]  # each value is multiplied by 1 + noise·z, with z standard normal
    oracles:
      # Automatic steps.
      - forward
      - central
      - richardson
      - gradient
      # Fixed steps, relative because some Newton points are as large as 1e12.
      - {name: forward, h: [1e-2, 1e-4, 1e-6], relative: true}
      - {name: central, h: [1e-2, 1e-4], relative: true}
      - {name: richardson, h: 1e-2, relative: true}
      - {name: gradient, h: 1e-6, relative: true}
    strategies: [build2/ordered]
    measure: [truth]        # the exact Hessian, without noise

  # The paper's way: take the estimate's word.
  - name: unchecked
    problems: [paper]
    newton: [0, 1, 2]
    noise: [0, 1e-8, 1e-5]
    oracles: [forward, {name: forward, h: [1e-2, 1e-4, 1e-6], relative: true}]
    strategies: [build2/ordered]
    check: false
    measure: [truth]
