format_version: 2
title: Half done
seeds: 2
settings: {preset: demo, iterations: 3, shape: "2 0 1 / 0 0 1"}
cases:
  - {name: paper, adoption: softmax}
  - {name: camps}
