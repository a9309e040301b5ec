description: >
  Off-policy evaluation. A new policy over three actions is the target, g is each action's reward,
  and the proposals are the two policies that made the logs. N1 is inverse propensity scoring, and
  N3 is its balanced form, which divides by the mean of the two logging policies.
target: categorical([0.1, 0.2, 0.7])
g: (x == 1) + 0.2*(x == 2) + 0.1*(x == 3)
proposals:
  - categorical([0.5, 0.3, 0.2])
  - categorical([0.1, 0.1, 0.8])
expect:
  - I == 21/100
  - R2 == 844513/72000000
  - R3 == 211/60000
  - N1 == 10051/480000
  - N2 == 3913/320000
  - N3 == 1417/562500
