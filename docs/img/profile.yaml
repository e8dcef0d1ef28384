# The experiment behind profile.svg. docs/reports.md gives the command.
experiments:
  - name: suite
    problems: [paper]
    newton: [0, 1, 2]
    strategies: [paper, adaptive]
    filters: {lambda_below: -1e-12, nonnegative_diagonal: true, min_n: 4}
