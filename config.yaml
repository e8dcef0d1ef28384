# The study of Hare and Royer, "Detecting negative eigenvalues of exact and
# approximate Hessian matrices in optimization". `nesalab run` repeats it when
# given no other file. Copy it to start a study of your own; every key is
# described in docs/configuration.md.

# Every random draw derives from this. The shuffled and rotated tables rest on
# one draw, here as in the paper, so they agree with it only in distribution.
seed: 1

experiments:
  - name: exact
    problems: [paper]       # the 49 built-in problems
    newton: [0, 1, 2]       # the start point, and two Newton steps from it
    transforms: [none, shuffle, householder]
    oracles: [exact]
    strategies: [paper]     # build1 and build2, each with ordered, s2lde, l2sde and ide
    filters: paper          # an eigenvalue below -1e-12, and no negative diagonal entry

    # "published" has the paper's figures, which are printed beside ours: its
    # number of matrices, and the share on which each of its strategies is best.
    tables:
      - title: Exact Hessians, all n
        transforms: [none]
        published: {cases: 82, best: [59.8, 50.0, 26.8, 35.4, 58.5, 56.1, 31.7, 41.5]}
      - title: Exact Hessians, n ≥ 4
        transforms: [none]
        min_n: 4
        published: {cases: 60, best: [50.0, 38.3, 13.3, 13.3, 48.3, 46.7, 20.0, 21.7]}
      - title: Exact Hessians, shuffled, all n
        transforms: [shuffle]
      - title: Exact Hessians, shuffled, n ≥ 4
        transforms: [shuffle]
        min_n: 4
        published: {cases: 60, best: [13.3, 46.7, 15.0, 10.0, 21.7, 48.3, 16.7, 15.0]}
      - title: Exact Hessians, rotated, all n
        transforms: [householder]
      - title: Exact Hessians, rotated, n ≥ 4
        transforms: [householder]
        min_n: 4
        published: {cases: 61, best: [11.5, 18.0, 6.6, 16.4, 49.2, 41.0, 9.8, 16.4]}

  - name: differences
    problems: [paper]
    newton: [0, 1, 2]
    transforms: [none, shuffle, householder]
    # A list sweeps. The diagonal is the paper's central formula; its published
    # matrices have the one that "diagonal: forward" gives.
    oracles: [{name: forward, h: [1e-2, 1e-4, 1e-6]}]
    strategies: [paper]
    filters: paper          # applied to the estimated matrix
    check: false            # like the paper, take the estimate's word
    tables:
      - title: Differences, all n
        transforms: [none]
      - title: Differences, n ≥ 4
        transforms: [none]
        min_n: 4
        published: {cases: 171, best: [54.4, 38.0, 10.5, 14.6, 53.2, 47.4, 13.5, 23.4]}
      - title: Differences, n ≥ 4, h = 1e-2
        oracles: [forward:h=1e-2]
        transforms: [none]
        min_n: 4
        published: {cases: 56, best: [55.4, 37.5, 17.9, 19.6, 53.6, 46.4, 16.1, 26.8]}
      - title: Differences, n ≥ 4, h = 1e-4
        oracles: [forward:h=1e-4]
        transforms: [none]
        min_n: 4
        published: {cases: 57, best: [54.4, 40.4, 3.5, 12.3, 52.6, 50.9, 10.5, 22.8]}
      - title: Differences, n ≥ 4, h = 1e-6
        oracles: [forward:h=1e-6]
        transforms: [none]
        min_n: 4
        published: {cases: 58, best: [53.4, 36.2, 10.3, 12.1, 53.4, 44.8, 13.8, 20.7]}
      - title: Differences, shuffled, all n
        transforms: [shuffle]
      - title: Differences, shuffled, n ≥ 4
        transforms: [shuffle]
        min_n: 4
        published: {cases: 171, best: [12.9, 44.4, 12.3, 13.5, 17.5, 46.2, 13.5, 20.5]}
      - title: Differences, shuffled, n ≥ 4, h = 1e-2
        oracles: [forward:h=1e-2]
        transforms: [shuffle]
        min_n: 4
        published: {cases: 56, best: [16.1, 44.6, 19.6, 17.9, 19.6, 46.4, 16.1, 23.2]}
      - title: Differences, shuffled, n ≥ 4, h = 1e-4
        oracles: [forward:h=1e-4]
        transforms: [shuffle]
        min_n: 4
        published: {cases: 57, best: [12.3, 45.6, 5.3, 10.5, 17.5, 47.4, 10.5, 21.1]}
      - title: Differences, shuffled, n ≥ 4, h = 1e-6
        oracles: [forward:h=1e-6]
        transforms: [shuffle]
        min_n: 4
        published: {cases: 58, best: [10.3, 43.1, 12.1, 12.1, 15.5, 44.8, 13.8, 17.2]}
      - title: Differences, rotated, all n
        transforms: [householder]
      - title: Differences, rotated, n ≥ 4
        transforms: [householder]
        min_n: 4
        published: {cases: 177, best: [10.2, 16.4, 5.6, 16.9, 50.8, 36.2, 11.3, 17.5]}
      - title: Differences, rotated, n ≥ 4, h = 1e-2
        oracles: [forward:h=1e-2]
        transforms: [householder]
        min_n: 4
        published: {cases: 55, best: [10.9, 16.4, 5.5, 18.2, 52.7, 34.5, 9.1, 18.2]}
      - title: Differences, rotated, n ≥ 4, h = 1e-4
        oracles: [forward:h=1e-4]
        transforms: [householder]
        min_n: 4
        published: {cases: 61, best: [11.5, 18.0, 6.6, 16.4, 50.8, 36.1, 13.1, 18.0]}
      - title: Differences, rotated, n ≥ 4, h = 1e-6
        oracles: [forward:h=1e-6]
        transforms: [householder]
        min_n: 4
        published: {cases: 61, best: [8.2, 14.8, 4.9, 16.4, 49.2, 37.7, 11.5, 16.4]}

  # The paper's last table: by how many iterations the given order of the
  # variables loses to the best one.
  - name: best-permutation
    problems: [paper]
    newton: [0, 1, 2]
    oracles: [exact, {name: forward, h: [1e-2, 1e-4, 1e-6]}]
    strategies: [build1/ordered, build2/ordered]
    filters: {lambda_below: -1e-12, nonnegative_diagonal: true, min_n: 4, max_n: 8}
    check: false
    measure: [optimum, best_permutation]
    published_excess: [11, 8, 7, 3, 3, 0, 2, 0, 2]
    tables:
      - title: Exact Hessians and differences, 4 ≤ n ≤ 8
