title: Half done
seeds: 2
settings: {preset: demo, iterations: 4}
vary: {radius: [0.3, 1]}
