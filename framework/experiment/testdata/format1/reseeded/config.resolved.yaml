# Written by nesalab. To repeat the run: nesalab run THIS-FILE --out FOLDER
seed: 3
experiments:
  - name: sample
    problems:
      - hessian.txt
      - {name: bowl, formula: x1^2 + x2^2 + x3^2 + x1*x3}
      - {name: line, formula: x1^2}
    transforms: [none, shuffle]
    strategies: [build2/ordered, build1/s2lde]
    filters: {min_n: 2}
    measure: [truth, optimum]
root: ..
