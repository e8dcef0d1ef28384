experiments:
  - name: planted
    problems: [{name: planted, n: 8}]
    repeats: 10
