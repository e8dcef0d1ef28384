# The dynamic strategies against the paper's best and against the optimum: the
# fewest iterations that any order could take. See docs/strategies.md.
seed: 1

experiments:
  - name: built-in
    problems: [paper]
    newton: [0, 1, 2]
    transforms: [none, shuffle]
    strategies: &strategies
      [adaptive, pivot, grow, portfolio, submatrices, build1/s2lde, build2/ordered]
    filters: {lambda_below: -1e-12, nonnegative_diagonal: true, min_n: 4}
    measure: [optimum]
    tables:
      - {title: "Built-in problems, n ≥ 4", transforms: [none]}
      - {title: "Built-in problems, shuffled, n ≥ 4", transforms: [shuffle]}

  - name: generated
    problems:
      - {name: planted, n: 20, k: [3, 5]}
      - {name: banded, n: 40, width: [1, 3]}
      - {name: spectrum, n: 12}
    repeats: 20             # a fresh matrix each time
    strategies: *strategies
    filters: paper
    measure: [optimum]
    tables:
      - {title: A planted block, instances: [planted*]}
      - {title: Banded, instances: [banded*]}
      - {title: One negative eigenvalue, instances: [spectrum*]}
